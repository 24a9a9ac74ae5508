import { parseHTML } from "linkedom";
import * as parse5 from "parse5";
import { Invalid } from "../../core/errors.ts";

type Parsed = parse5.DefaultTreeAdapterTypes.Element;

const MAX_DEPTH = 250;
const MAX_ELEMENTS = 40_000;

const { isElementNode, isTextNode } = parse5.defaultTreeAdapter;

/** parse5 builds the tree that a browser would, and linkedom gives it the DOM's methods. */
export function parse(html: string, url: string): Document {
  const { document } = parseHTML("<!doctype html><html></html>");
  const copy = (from: Parsed, to: Element): Element => {
    for (const { name, value } of from.attrs) to.setAttribute(name, value);
    for (const node of from.tagName === "noscript" ? markupIn(from, url) : from.childNodes) {
      if (isElementNode(node)) to.appendChild(copy(node, document.createElement(node.tagName)));
      else if (isTextNode(node)) to.appendChild(document.createTextNode(node.value));
    }
    return to;
  };
  const root = parse5.parse(html, { treeAdapter: withinLimits(url) }).childNodes.find(isElementNode);
  if (root) copy(root, document.documentElement);
  return document;
}

/** To a browser that runs scripts a `noscript` holds only text, but lazily loaded pictures are named in it. */
function markupIn({ childNodes }: Parsed, url: string): Parsed["childNodes"] {
  const options = { treeAdapter: withinLimits(url), scriptingEnabled: false };
  return childNodes.flatMap((node) =>
    isTextNode(node) ? parse5.parseFragment(node.value, options).childNodes : node,
  );
}

/** Parsing and the later steps take more than linear time, so the tree is measured as it grows. */
function withinLimits(url: string): typeof parse5.defaultTreeAdapter {
  let [depth, elements] = [0, 0];
  const check = (): void => {
    if (depth <= MAX_DEPTH && elements <= MAX_ELEMENTS) return;
    throw new Invalid(
      `${url} is too complex to read: over ${MAX_ELEMENTS} elements, or nested over ${MAX_DEPTH} deep.`,
      "page_too_complex",
    );
  };
  return {
    ...parse5.defaultTreeAdapter,
    createElement(...element) {
      elements += 1;
      check();
      return parse5.defaultTreeAdapter.createElement(...element);
    },
    onItemPush() {
      depth += 1;
      check();
    },
    onItemPop() {
      depth -= 1;
    },
  };
}

export function absolute(reference: string, base: string): string | undefined {
  const url = URL.canParse(reference, base) ? new URL(reference, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}
