import { identityOf, isSameSite } from "./address.ts";
import type { Link } from "./content.ts";
import type { Page } from "./page.ts";

/** An address that may be worth reading. The lowest rank is read first. */
export interface Lead {
  url: string;
  rank: number;
  /** How many links away from the home page or the sitemap it is. */
  depth: number;
}

export const RANK = { wanted: 1, menu: 2, fromHome: 3, other: 4, last: 100 };

const MAX_DEPTH = 4;
const MAX_URL = 1000;
const MAX_LINKS = 1000;
const MAX_OF_A_SECTION = 100;
const MAX_OF_A_SERIES = 3;
const LINKS_FOR_A_MENU = 12;

const PRICE_LIST =
  /men[uú]|carte|carta|karte|kaart|speise|cardápio|ementa|pric|preis|pre[cç]|prezz|prijs|tarif|listino|drinks|food|wine|lunch|dinner|brunch/i;
/** What a post draws on, most useful first. */
const WANTED = [
  /about|story|who-we|[uü]ber|propos|nosotros|chi-siamo|sobre|over-ons/i,
  /menu|carte|speise|product|produi?[ck]t|servi[cz]|leistung|shop|pric|preis|tarif|offer/i,
  /conta[ckt]t|kontakt|visit|hours|location|find-us/i,
];
// Whole words, or "accountancy" and "à la carte" would go too.
const UNWANTED =
  /(?:^|[/_-])(?:log-?(?:in|out)|sign-?(?:in|up|out)|(?:my-)?account|cart|basket|checkout|wishlist|privacy|terms|cookie-policy|datenschutz\w*|agb|wp-admin|wp-json|cdn-cgi)(?:$|[/._-])|\/(?:legal|feed|search)\/?$/i;
const FILE =
  /\.(?:jpe?g|png|gif|webp|avif|svg|ico|zip|gz|xml|rss|json|css|js|mp[34]|mov|ics|vcf|docx?|xlsx?|pptx?)$/i;
/** A link that does something, or shows the same things in another order. */
const ACTION =
  /^(?:add[-_]to.*|action|replytocom|share|print|s|q|sort.*|order.*|filter.*|.*ical.*|.*nonce)$/i;
/** Calendars, archives and numbered pages go on for ever. */
const SERIES =
  /\/(?:19|20)\d\d(?:[/-]\d\d?){0,2}\/?$|\/(?:page|seite|calendar|kalender|agenda)\/\d+|\/(?:tag|author)\/|[?&][^=]*(?:date|day|week|month|year|paged|offset|start)[^=]*=|[?&]page=\d/i;

export const keyOf = (url: string): string =>
  identityOf(url)
    .join(" ")
    .replace(/\/index\.(?:html?|php)(?= )/, "");

export const isPdfAddress = (url: string): boolean => /\.pdf$/i.test(new URL(url).pathname);

/** The address under which the site lies: on a shared host or in one language of several, that is a folder. */
export function rootOf({ url, links }: Page): string {
  const { origin, pathname } = new URL(url);
  const paths = links.flatMap((link) => (isSameSite(link.url, url) ? `${new URL(link.url).pathname}/` : []));
  const folder = `${pathname.replace(/\/(?:[^/]*\.\w+)?$/, "")}/`;
  const inside = paths.filter((path) => path.startsWith(folder));
  return `${origin}${inside.length >= paths.length * 0.6 ? folder : "/"}`;
}

export function leadsFromHome(home: Page, root: string): Lead[] {
  const links = usable(home.links, root).filter(({ url }) => keyOf(url) !== keyOf(home.url));
  const marked = links.filter(({ inMenu }) => inMenu);
  const menu = marked.length > 1 ? marked : links.slice(0, LINKS_FOR_A_MENU);
  // The first of each kind, so that twenty product pages do not crowd out the contact page.
  const wanted = WANTED.flatMap((kind) => [...menu, ...links].find((link) => kind.test(wordsOf(link))) ?? []);
  const ranked = (chosen: Link[], rank: number): Lead[] => chosen.map(({ url }) => ({ url, rank, depth: 1 }));
  return [
    ...ranked([...wanted, ...links.filter(isPriceList)], RANK.wanted),
    ...ranked(menu, RANK.menu),
    ...ranked(links, RANK.fromHome),
  ];
}

export function leadsFromPage({ links }: Page, { depth }: Lead, root: string): Lead[] {
  if (depth >= MAX_DEPTH) return [];
  return usable(links, root).map((link) => ({
    url: link.url,
    rank: isPriceList(link) && depth === 1 ? RANK.wanted : RANK.other + depth - 1,
    depth: depth + 1,
  }));
}

/** The shortest addresses are the main pages. */
export function leadsFromSitemap(urls: string[], root: string): Lead[] {
  const steps = (url: string): number => url.replace(/\/$/, "").split("/").length - root.split("/").length;
  const count = sectionCounter();
  const links = urls
    .toSorted((a, b) => steps(a) - steps(b))
    .filter((url) => URL.canParse(url) && count(url) <= MAX_OF_A_SECTION)
    .map((url) => ({ url, text: "", inMenu: false }));
  return usable(links, root).map(({ url }) => ({
    url,
    rank: RANK.other + Math.max(steps(url), 0),
    depth: 1,
  }));
}

/** Those that are new. Each further one of a section ranks lower, so that no shop or blog takes all the room. */
export function admit(leads: Lead[], earlier: string[]): Lead[] {
  const seen = new Set(earlier.map(keyOf));
  const count = sectionCounter();
  earlier.forEach(count);
  return leads.flatMap((lead) => {
    if (seen.has(keyOf(lead.url))) return [];
    seen.add(keyOf(lead.url));
    const place = count(lead.url);
    if (lead.rank <= RANK.menu) return lead;
    if (SERIES.test(lead.url) && place > MAX_OF_A_SERIES) return [];
    const isMinor = SERIES.test(lead.url) || isPdfAddress(lead.url);
    return { ...lead, rank: lead.rank + (isMinor ? 5 : 0) + (sectionOf(lead.url) ? place / 10 : 0) };
  });
}

/** Gives each address its place among those of its section so far. */
function sectionCounter(): (url: string) => number {
  const sizes = new Map<string, number>();
  return (url) => {
    const section = sectionOf(url);
    const size = (sizes.get(section) ?? 0) + 1;
    sizes.set(section, size);
    return size;
  };
}

/** Empty for a page at the top of the site. */
function sectionOf(url: string): string {
  const { pathname, search } = new URL(url);
  const [, first = "", second] = pathname.split("/");
  if (SERIES.test(url)) return `series ${first.replace(/\d+/g, "")}`;
  return second || search ? `/${first}` : "";
}

const wordsOf = ({ url, text }: Link): string => `${new URL(url).pathname} ${text}`;
const isPriceList = (link: Link): boolean =>
  (isPdfAddress(link.url) || /\bpdf\b/i.test(link.text)) && PRICE_LIST.test(wordsOf(link));

/** Site builders keep a menu's PDF on a host of their own. */
function usable(links: Link[], root: string): Link[] {
  const folder = new URL(root).pathname;
  const isUsable = (link: Link): boolean => {
    if (link.url.length > MAX_URL || !URL.canParse(link.url)) return false;
    const { pathname, searchParams } = new URL(link.url);
    if (UNWANTED.test(pathname) || FILE.test(pathname)) return false;
    if ([...searchParams.keys()].some((name) => ACTION.test(name))) return false;
    return isPriceList(link) || (isSameSite(link.url, root) && `${pathname}/`.startsWith(folder));
  };
  return links.filter(isUsable).slice(0, MAX_LINKS);
}
