import { cleanText, oneLine } from "../../core/text.ts";
import { parse } from "./document.ts";
import { withoutFurniture } from "./furniture.ts";
import { hasPrice, isBarePrice, NAMES_A_PRICE } from "./prices.ts";
import { withinTimeLimit } from "./time-limit.ts";

const MAX_STATEMENTS = 3000;
const MAX_CHARACTERS = 600;
const MAX_CARD_LINES = 12;

const BLOCK =
  /^(?:address|article|blockquote|br|caption|dd|details|div|dl|figcaption|figure|footer|header|hr|li|main|ol|p|pre|section|summary|table|tr|ul)$/;

/** What a page says, a sentence or a row at a time, without its furniture. */
export function statementsIn(html: string, url: string): string[] {
  return withinTimeLimit(url, () => {
    const root = withoutFurniture(parse(html, url));
    labelPrices(root);
    return statementsOf(textOf(root, repeatedIn(root)));
  });
}

/** A plain figure would be taken for a counter, but its class or its column can say that it is a price. */
function labelPrices(root: Element): void {
  const cells = [...root.querySelectorAll("table")].flatMap((table) => {
    const [head, ...rows] = [...table.querySelectorAll("tr")].map((row) => [...row.children]);
    const isPriced = (head ?? []).map(
      ({ textContent }) => NAMES_A_PRICE.test(textContent ?? "") && !/\d/.test(textContent ?? ""),
    );
    return rows.flatMap((row) => row.filter((_, column) => isPriced[column]));
  });
  for (const element of [
    ...cells,
    ...root.querySelectorAll('.price, [class$="-price"], [class$="_price"], [itemprop="price"]'),
  ]) {
    const figure = element.textContent?.trim() ?? "";
    const hasSign = /\p{Sc}/u.test(
      `${element.previousSibling?.textContent?.slice(-2)}${element.nextSibling?.textContent?.slice(0, 2)}`,
    );
    if (/^\d{1,6}(?:[.,]\d)?$/.test(figure) && !hasSign) element.textContent = ` price ${figure}`;
  }
}

/** Words such as "Vegan" or "In stock", which cannot be an item's name. */
function repeatedIn(root: Element): Set<string> {
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  for (const element of root.querySelectorAll("*")) {
    if (element.firstElementChild) continue;
    const text = oneLine(element.textContent ?? "");
    (seen.has(text) ? repeated : seen).add(text);
  }
  return repeated;
}

function textOf(node: Node, repeated: Set<string>): string {
  if (node.nodeType === 3) return (node.textContent ?? "").replace(/\s+/g, " ");
  if (node.nodeType !== 1) return "";
  const name = (node as Element).localName;
  const inner = [...node.childNodes].map((child) => textOf(child, repeated)).join("");
  if (/^(?:h[1-6]|dt)$/.test(name)) return `\n${isBarePrice(oneLine(inner)) ? "" : "# "}${oneLine(inner)}\n`;
  // An item's name and its price belong together, however they are boxed.
  if (name === "tr" && inner.length < MAX_CHARACTERS) return `\n${oneLine(inner.replaceAll("\n# ", " "))}\n`;
  const isSmall = inner.length < 3 * MAX_CHARACTERS;
  const isItem = isSmall && /^(?:a|button|label)$/.test(name) && hasPrice(inner) && !isBarePrice(inner);
  if (BLOCK.test(name) || isItem) return `\n${isSmall ? asCard(inner, repeated) : inner}\n`;
  if (isCents(node)) return `.${inner} `;
  const next = node.nextSibling;
  return /^(?:td|th)$/.test(name) || (next?.nodeType === 1 && !isCents(next)) ? `${inner} ` : inner;
}

const isCents = (node: Node): boolean =>
  node.nodeName === "SUP" &&
  /^\d\d$/.test(node.textContent ?? "") &&
  /\d$/.test(node.previousSibling?.textContent ?? "");

const isHeading = (line: string): boolean => line.startsWith("# ");

/** A price, or the hours in a list of days. */
const isFigure = (line: string): boolean =>
  isBarePrice(line) || /^\d[\d:.h apm]{0,8}[-–—] ?\d\d?(?:[:.h]\d\d|h| ?[ap]m)[ apm]{0,3}$/i.test(line);

const linesOf = (text: string): string[] =>
  text
    .split("\n")
    .map((line) => oneLine(line).slice(0, 20 * MAX_CHARACTERS))
    .filter((line) => /[\p{L}\p{N}]/u.test(line));

/** An old price and a new one, side by side, count as one. */
const hasOneFigure = (lines: string[]): boolean =>
  lines.length <= MAX_CARD_LINES &&
  lines.filter((line, at) => isFigure(line) && !isFigure(lines[at - 1] ?? "")).length === 1;

function joinedTo(name: string, lines: string[]): string[] {
  const joined = [name, ...lines.filter(isFigure)].join(" ");
  return lines.filter((line) => !isFigure(line)).map((line) => (line === name ? joined : line));
}

/** In a box with one price, that is the price of its heading or else of its first line, wherever it stands. */
function asCard(text: string, repeated: Set<string>): string {
  const lines = linesOf(text);
  const headings = lines.filter(isHeading);
  if (headings.length > 1 || !hasOneFigure(lines)) return text;
  const name = headings[0] ?? lines.find((line) => !isFigure(line) && !repeated.has(line));
  return name ? joinedTo(name, lines).join("\n") : text;
}

/** Plain text as statements. A figure that stands alone is joined to its heading, or else to the line above it. */
export function statementsOf(text: string): string[] {
  const sections: string[][] = [[]];
  for (const line of linesOf(cleanText(text)).slice(0, 4 * MAX_STATEMENTS)) {
    if (isHeading(line)) sections.push([]);
    sections.at(-1)?.push(line);
  }
  const statements: string[] = [];
  for (const lines of sections) {
    const [first = ""] = lines;
    for (const line of isHeading(first) && hasOneFigure(lines) ? joinedTo(first, lines) : lines) {
      if (statements.length >= MAX_STATEMENTS) break;
      if (isFigure(line) && statements.length > 0) statements.push(cut(`${statements.pop()} ${line}`));
      else statements.push(...line.replace(/^# /, "").split(SENTENCE_END).map(cut));
    }
  }
  return [...new Set(statements)].slice(0, MAX_STATEMENTS);
}

// The full stop of "1. März" ends none.
const SENTENCE_END = /(?<=\p{L}{3}[.!?]|\d[.!?])(?<!(?:^| )\d\d?\.) (?=\p{Lu})/u;

const cut = (statement: string): string => statement.slice(0, MAX_CHARACTERS).toWellFormed();
