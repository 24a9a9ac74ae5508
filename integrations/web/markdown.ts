import Turndown from "turndown";
import { oneLine } from "../../core/text.ts";
import { hasPrice, isBarePrice } from "./prices.ts";

const MAX_ITEM = 300;

function isLayout(node: HTMLElement): boolean {
  if (!/^T[RDH]$/.test(node.nodeName)) return false;
  const row = node.nodeName === "TR" ? node : node.parentElement;
  return Boolean(row?.querySelector("table, h1, h2, p + p + p"));
}

/** A box with a name and one price stays one line, wherever in it the price stands. */
function isPricedItem(node: HTMLElement): boolean {
  if (node.nodeName !== "DIV" || node.children.length < 2 || node.children.length > 4) return false;
  const priced = Array.from(node.children, ({ textContent }) => oneLine(textContent ?? ""));
  if (priced.join().length > MAX_ITEM || priced.filter(hasPrice).length !== 1) return false;
  return priced.some(isBarePrice) && !node.querySelector("h1, h2, h3, h4, h5, h6, table");
}

/** Site builders also cut spans in the middle of a word. */
function endsAWord({ textContent, nextSibling: next }: HTMLElement): boolean {
  return (
    next?.nodeName === "SPAN" && !/^\p{L}\p{Ll}$/u.test(`${textContent?.slice(-1)}${next.textContent?.[0]}`)
  );
}

const turndown = new Turndown({ headingStyle: "atx", codeBlockStyle: "fenced", bulletListMarker: "-" })
  .addRule("cell", { filter: ["td", "th"], replacement: (content) => ` ${oneLine(content)} |` })
  .addRule("row", { filter: "tr", replacement: (content) => `\n|${content}\n` })
  // A table that only lays the page out has no rows to keep.
  .addRule("layout", { filter: isLayout, replacement: (content) => `\n\n${content}\n\n` })
  .addRule("term", { filter: "dt", replacement: (content) => `\n${oneLine(content).replace(/:$/, "")}:` })
  .addRule("definition", {
    filter: "dd",
    replacement: (content, node) =>
      ` ${oneLine(content)}${node.nextElementSibling?.nodeName === "DD" ? "," : "\n"}`,
  })
  .addRule("summary", {
    filter: ["summary", "caption"],
    replacement: (content) => `\n\n${content.trim()}\n\n`,
  })
  .addRule("section", { filter: ["thead", "tbody", "tfoot"], replacement: (content) => content })
  .addRule("image", { filter: "img", replacement: () => "" })
  // A dish and its price are often two elements with nothing between them.
  .addRule("span", {
    filter: "span",
    replacement: (content, node) => (endsAWord(node) ? `${content} ` : content),
  })
  .addRule("item", { filter: isPricedItem, replacement: (content) => `\n\n${oneLine(content)}\n\n` })
  // Brackets cannot span a heading and its paragraphs.
  .addRule("card", {
    filter: (node) => node.nodeName === "A" && Boolean(node.querySelector("h1, h2, h3, h4, h5, p, div")),
    replacement: (content, node) => {
      const [text, href] = [content.trim(), node.getAttribute("href")];
      if (!text || !href) return content;
      return /^#|\n/.test(text) ? `\n\n${text}\n\n${href}\n\n` : `\n\n[${text}](${href})\n\n`;
    },
  })
  .remove(["script", "style", "title"]);

// The text is read by models and checked for figures, never rendered, so backslashes would only get in the way.
turndown.escape = (text) => text;

export function toMarkdown(html: string): string {
  return turndown
    .turndown(html)
    .replace(/\[\s*\]\([^)[\s]*\)/g, "")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
