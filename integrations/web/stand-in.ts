import { Unavailable } from "../../core/errors.ts";
import { isSameSite } from "./address.ts";
import type { Page } from "./content.ts";
import { hasPrice } from "./prices.ts";

// A stand-in answers 200 in place of the page: a browser check, an error, or a shell that only scripts would fill.

const STAND_IN =
  /checking (?:your|if the site)|just a moment|verify(?:ing)? (?:that )?you are (?:a )?human|enable javascript|captcha|attention required|access denied|ddos|under maintenance|maintenance mode|temporarily unavailable|service unavailable|be (?:right )?back (?:soon|shortly)|too many requests|database connection|bad gateway|page not found|request is being verified|not a robot|account has been suspended|einen moment|ihre?n? browser|ein mensch|wartungs(?:arbeiten|modus)|un instant|votre navigateur|êtes (?:un )?humain|en maintenance|un momento|[st]u navegador|(?:ser|essere) h?umano|en mantenimiento|in manutenzione|em manutenção|even geduld|in onderhoud|проверка браузера|не робот|технические работы|しばらくお待ち|メンテナンス中/i;

/** What the makers of browser checks leave in the markup, in whatever language they show. */
const CHALLENGE =
  /_cf_chl_|cf-browser-verification|id=["']?challenge-(?:form|running|stage)|sgcaptcha|_Incapsula_Resource|captcha-delivery\.com|px-captcha|anubis_challenge|awsWaf|sucuri_cloudproxy|ddos-guard|cf-turnstile/i;
const NOT_FOUND =
  /^\W*(?:(?:error|fehler|erreur) )?404\b(?! \p{L}+ (?:st|street|road|ave))|page not found|seite nicht gefunden|page (?:introuvable|non trouvée)|p[aá]gina n(?:o|ão|on) (?:encontrada|trovata)|pagina niet gevonden/iu;
const LOADING =
  /^[^\p{L}\d]*(?:(?:loading|please wait|laden|wird geladen|chargement|cargando|caricamento|carregando)[^\p{L}\d]*)?$/iu;
const NEEDS_SCRIPTS =
  /^(?=.*(?:enabl|requir|need|turn|a[ck]tiv|habilit|abilit|inschakel)).{0,120}javascript.{0,120}$/i;

const SHORT = 700;
const CHECK = "It showed a browser check or an error in place of the page.";
export const EMPTY = "It came back empty: it may be drawn by scripts, which I do not run.";

export function unreadable(url: string, why: string): Unavailable {
  return new Unavailable(`${url} could not be read. ${why}`, "stand_in");
}

/** Why what a watched page says is not the page itself, if it is not. */
export function standInReason(statements: string[]): string | null {
  const text = statements.join(" ");
  if (!text) return "It came back empty.";
  return text.length < SHORT && !hasPrice(text) && STAND_IN.test(text) ? CHECK : null;
}

/** A real page may well say "back soon" or "captcha", but it has a menu, and says so under a heading of its own. */
export function refuseStandIn(page: Page, html: string): void {
  const { url, title } = page;
  const text = bodyOf(page);
  if (text.length > SHORT || hasPrice(text)) return;
  const headings = [title, ...(text.match(/^# .*/gm) ?? [])];
  if (headings.some((heading) => NOT_FOUND.test(heading)))
    throw new Unavailable(`${url} says that it was not found.`, "page_not_found");
  const isCheck = hasMenu(page)
    ? text.length < SHORT / 2 && headings.some((heading) => heading.length < 50 && STAND_IN.test(heading))
    : STAND_IN.test(title) ||
      (CHALLENGE.test(html) && !hasData(page)) ||
      (STAND_IN.test(text.replace(/recaptcha/gi, "")) && !isShell(page));
  if (isCheck) throw unreadable(url, CHECK);
  if (isShell(page) && !hasData(page) && ownLinks(page) === 0 && page.images.length < 2)
    throw unreadable(url, EMPTY);
}

/** It shows nothing of its own until its scripts have run. */
export function isShell(page: Page): boolean {
  const text = bodyOf(page);
  return LOADING.test(text) || NEEDS_SCRIPTS.test(text);
}

/** Little is left of a page, and that leads nowhere: more likely a stand-in in unknown words than a redesign. */
export function hasCollapsed(page: Page, lengthBefore: number): boolean {
  const text = bodyOf(page);
  const shrunk =
    page.markdown.length < Math.min(lengthBefore / 3, SHORT / 2) && !hasPrice(text) && !hasData(page);
  return shrunk && (ownLinks(page) === 0 || isShell(page));
}

export const hasData = ({ blocks }: Page): boolean => blocks.some(({ kind }) => kind === "data");
const hasMenu = (page: Page): boolean => ownLinks(page) >= 3;

function ownLinks({ url, links }: Page): number {
  return new Set(links.flatMap((link) => (link.url !== url && isSameSite(link.url, url) ? link.url : [])))
    .size;
}

function bodyOf({ blocks }: Page): string {
  return blocks
    .flatMap(({ text, kind }) => (kind === "body" ? text.replace(/\]\([^)\s]*\)/g, "") : []))
    .join("\n");
}
