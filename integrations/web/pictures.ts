import { clip, oneLine } from "../../core/text.ts";
import { absolute } from "./document.ts";

export interface Picture {
  url: string;
  alt: string;
}

const MAX_PICTURES = 40;

/** Where lazy loaders keep the address that their script would move into place. */
const LAZY = ["data-src", "data-lazy-src", "data-original", "data-lazy", "data-bg", "data-background-image"];
const SETS = ["data-srcset", "data-lazy-srcset", "srcset"];
const PLACEHOLDER =
  /^data:|(?:^|[/_-])(?:placeholder|spacer|blank|pixel|transparent|loading|lazy|1x1)\.\w+$/i;

export function picturesIn(document: Document, base: string): Picture[] {
  const pictures = new Map<string, string>();
  for (const element of document.querySelectorAll("img, [data-bg], [data-background-image]")) {
    const reference = referencesOf(element).find((each) => each && !PLACEHOLDER.test(each));
    const url = reference && absolute(reference.replace(/^url\(["']?|["']?\)$/g, ""), base);
    const alt = clip(oneLine(element.getAttribute("alt") ?? ""), 300);
    if (url && !pictures.get(url)) pictures.set(url, alt);
  }
  return [...pictures].slice(0, MAX_PICTURES).map(([url, alt]) => ({ url, alt }));
}

/** The best first. */
function referencesOf(element: Element): (string | undefined)[] {
  const read = (from: Element, name: string): string | undefined => from.getAttribute(name)?.trim();
  const sets = (from: Element): (string | undefined)[] =>
    SETS.map((name) => largestOf(read(from, name) ?? ""));
  const isCounter = /^[01]$/.test(read(element, "width") ?? "");
  return [
    ...LAZY.map((name) => read(element, name)),
    ...sets(element),
    isCounter ? undefined : read(element, "src"),
    ...[...(element.closest("picture")?.querySelectorAll("source") ?? [])].flatMap(sets),
  ];
}

/** An address in a `srcset` may itself hold commas, so only one at its end or after its size parts two. */
function largestOf(set: string): string | undefined {
  const candidates = [...set.matchAll(/([^\s,]\S*?)(?:,(?=\s)|,?$|\s+(?:([\d.]+)[wx])?\s*,?)/g)];
  return candidates.toSorted((a, b) => Number(b[2] ?? 1) - Number(a[2] ?? 1))[0]?.[1];
}
