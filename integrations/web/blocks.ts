import { toMarkdown } from "./markdown.ts";
import { hasPrice } from "./prices.ts";

/** A heading, paragraph, list or table, as Markdown. */
export interface Block {
  text: string;
  /** `frame` is the header, footer and sidebar around the body; `data` was read from JSON-LD. */
  kind: "body" | "frame" | "data";
}

const NEVER_CONTENT = `script, style, noscript, template, svg, iframe, canvas, select, textarea, dialog,
  [hidden]:not([role="tabpanel"], [role="region"], [hidden="until-found"]), [role="dialog"],
  #comments, .comments-area, .comment-list`;
// These can also be a dish to order, a box of cookies, or a wrapper around the whole page.
const CONTROLS = `nav, [role="navigation"], button:not([aria-expanded]),
  [id*="cookie-" i], [class*="cookie-banner" i], [class*="consent" i]`;
const FRAME = `header, footer, aside, [role="banner"], [role="contentinfo"], [role="complementary"],
  #header, #footer, #sidebar, .footer, .site-header, .site-footer`;
const MAIN = 'main, [role="main"]';

// A character for private use, which marks where the frame begins and ends.
const EDGE = "\u{F0000}";
const LINK = /\[[^\]]*\]\(http[^)]*\)/g;

export function removeControls(document: Document): void {
  for (const element of document.body.querySelectorAll(NEVER_CONTENT)) element.remove();
  for (const element of document.body.querySelectorAll(CONTROLS))
    if (!hasPrice(element.textContent ?? "") && !element.querySelector(`${MAIN}, h1, address`))
      element.remove();
}

/** All that the page says, in its own order. */
export function blocksOf(document: Document): Block[] {
  const main = [...document.querySelectorAll(MAIN)].find(({ textContent }) => textContent?.trim());
  const frames = [...document.body.querySelectorAll(FRAME)].filter(
    (element) => !element.parentElement?.closest(`article, li, ${FRAME}`) && !element.querySelector("h1"),
  );
  const edge = (): Element => Object.assign(document.createElement("p"), { textContent: EDGE });
  for (const element of main ? [main] : frames) {
    element.before(edge());
    element.after(edge());
  }
  return toMarkdown(document.body.innerHTML)
    .split(EDGE)
    .flatMap((part, at) => blocksIn(part, (at % 2 === 1) === Boolean(main) ? "body" : "frame"))
    .filter(
      ({ text, kind }) =>
        kind === "body" || /[\p{L}\p{N}]/u.test(text.replace(LINK, "")) || /\]\(http.*maps/.test(text),
    );
}

export function blocksIn(markdown: string, kind: Block["kind"]): Block[] {
  return markdown.split(/\n{2,}/).flatMap((text) => (text.trim() ? { text: text.trimEnd(), kind } : []));
}
