import { isProbablyReaderable, Readability } from "@mozilla/readability";
import { cleanJson, clip, oneLine } from "../../core/text.ts";
import { type Block, blocksIn, blocksOf, removeControls } from "./blocks.ts";
import { type Details, detailsOf } from "./details.ts";
import { absolute, parse } from "./document.ts";
import { thingsIn } from "./json-ld.ts";
import { describeThings, menusNamedBy } from "./json-ld-text.ts";
import { toMarkdown } from "./markdown.ts";
import { type Picture, picturesIn } from "./pictures.ts";
import { hasPrice } from "./prices.ts";
import { withinTimeLimit } from "./time-limit.ts";

export interface Link {
  url: string;
  text: string;
  inMenu: boolean;
}

export interface Content {
  title: string;
  blocks: Block[];
  description: string | null;
  language: string | null;
  links: Link[];
  images: Picture[];
  details: Details;
  /** Where a browser would go on to by itself. */
  forward?: string;
}

export type Page = Content & { url: string; markdown: string };

/** Of a business's own page all is kept. Of someone else's, only the article is, if it has one. */
export type Keep = "all" | "article";

const MENU = 'nav, header, [role="navigation"], [role="banner"], #menu, #nav, .menu, .nav, .navbar';
const SMALL_REMAINDER = 500;

export function extractContent(html: string, url: string, keep: Keep): Content {
  return withinTimeLimit(url, () => cleanJson(contentOf(html, url, keep)));
}

function contentOf(html: string, url: string, keep: Keep): Content {
  const document = parse(html, url);
  const attribute = (selector: string, name: string): string =>
    oneLine(document.querySelector(selector)?.getAttribute(name) ?? "");
  const base = absolute(attribute("base", "href"), url) ?? url;
  const description =
    attribute('meta[name="description" i]', "content") ||
    attribute('meta[property="og:description"]', "content");
  const language =
    clip(attribute("html", "lang") || attribute('meta[property="og:locale"]', "content"), 20) || null;
  const forward =
    /url\s*=\s*["']?([^"']+)/i.exec(attribute('meta[http-equiv="refresh" i]', "content"))?.[1] ??
    attribute("frameset > frame:last-of-type", "src");
  const things = thingsIn(document);
  const menus = menusNamedBy(things).flatMap((menu) => absolute(menu, base) ?? []);
  const links = [
    ...linksIn(document, base),
    ...menus.map((menu) => ({ url: menu, text: "Menu", inMenu: true })),
  ];
  const images = picturesIn(document, base);
  const heading = document.querySelector("head > title, body > title, h1")?.textContent;

  const article = keep === "article" ? new Readability(parse(document.toString(), url)).parse() : null;
  removeControls(document);
  const isArticle = article?.content && isWholeStory(document, oneLine(article.textContent ?? ""));
  const said = isArticle ? blocksIn(toMarkdown(article.content ?? ""), "body") : blocksOf(document);
  const data = describeThings(things, language, said.length === 0);
  return {
    title: clip(oneLine(article?.title || heading || "") || new URL(url).host, 300),
    blocks: [...said, ...data.map((text): Block => ({ text, kind: "data" }))],
    description: description ? clip(description, 1000) : null,
    language,
    links,
    images,
    details: keep === "all" ? detailsOf(said, things, language, url) : {},
    forward: forward ? absolute(forward, base) : undefined,
  };
}

/** Readability drops price lists. And where little is left beside an article, that little is the phone number. */
function isWholeStory(document: Document, article: string): boolean {
  const rest = oneLine(document.body.textContent ?? "").length - article.length;
  const kept = article.replaceAll(" ", "");
  const losesPrices = [...document.querySelectorAll("tr, dd, main li, main p")].some(
    (row) =>
      hasPrice(row.textContent ?? "") &&
      !row.closest("aside, footer, a") &&
      !kept.includes((row.textContent ?? "").replace(/\s/g, "")),
  );
  return rest > SMALL_REMAINDER && !losesPrices && isProbablyReaderable(document);
}

/** Makes every link absolute in the document too. A PDF that is shown inside the page counts as linked. */
function linksIn(document: Document, base: string): Link[] {
  const embedded = ["iframe[src", "embed[src", "object[data"].map((start) => `${start}*=".pdf" i]`);
  return [...document.querySelectorAll(`a[href], area[href], ${embedded.join()}`)].flatMap((element) => {
    const [reference = ""] = ["href", "src", "data"].flatMap(
      (name) => element.getAttribute(name)?.trim() ?? [],
    );
    const url = absolute(reference, base);
    if (url) element.setAttribute("href", url);
    else if (!/^(?:tel|mailto):/i.test(reference)) element.removeAttribute("href");
    if (!url) return [];
    const text =
      oneLine(element.textContent ?? "") || (element.querySelector("img")?.getAttribute("alt") ?? "");
    const inMenu = Boolean(element.closest(MENU)) && !element.closest("article");
    return { url: url.replace(/#.*/, ""), text: clip(text, 200), inMenu };
  });
}
