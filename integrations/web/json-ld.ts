import { clip, oneLine } from "../../core/text.ts";

/** An object of schema.org's vocabulary. Any property may hold anything, once or as a list. */
export type Thing = Record<string, unknown>;

const MAX_THINGS = 2000;
const MAX_DEPTH = 12;

/** Every object in the page's JSON-LD, outer ones first, with references to others by `@id` filled in. */
export function thingsIn(document: Document): Thing[] {
  const things: Thing[] = [];
  const scratch = document.createElement("div");
  // Publishing systems leave tags and entities in these strings.
  const plain = (text: string): string => {
    if (!/<\/?[a-z]|&#?\w+;/i.test(text)) return text;
    scratch.innerHTML = clip(text, 5000).replace(/<(?=\/p|br|\/li)/gi, " <");
    return scratch.textContent ?? "";
  };
  const collect = (value: unknown, depth: number): unknown => {
    if (typeof value === "string") return plain(value);
    if (depth > MAX_DEPTH || things.length >= MAX_THINGS) return null;
    if (Array.isArray(value)) return value.map((item) => collect(item, depth + 1));
    if (!isThing(value)) return value;
    things.push(value);
    for (const [name, item] of Object.entries(value)) value[name] = collect(item, depth + 1);
    return value;
  };
  for (const script of document.querySelectorAll('script[type*="ld+json" i]'))
    collect(parseLeniently(script.textContent ?? ""), 0);
  const isReference = (thing: Thing): boolean => "@id" in thing && Object.keys(thing).length === 1;
  const whole = things.filter((thing) => !isReference(thing));
  const byId = new Map(whole.map((thing) => [thing["@id"], thing]));
  for (const reference of things.filter(isReference)) Object.assign(reference, byId.get(reference["@id"]));
  return whole;
}

/** Hand-written blocks come wrapped in comments, with line breaks in strings and commas left over. */
function parseLeniently(source: string): unknown {
  const bare = source
    .replace(/(?:\/\/|\/\*)?\s?(?:<!\[CDATA\[|\]\]>)(?:\s?\*\/)?|<!--|-->/g, "")
    .replace(/\s+/g, " ")
    .replace(/("(?:[^"\\]|\\.)*"?)|, ?(?=[}\]])|; ?$/g, "$1");
  try {
    return JSON.parse(bare);
  } catch {
    // One broken block does not spoil the page.
    return null;
  }
}

const isThing = (value: unknown): value is Thing =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function thingsOf(value: unknown): Thing[] {
  return [value].flat().filter(isThing);
}

/** A thing stands for its name, and a term of the vocabulary comes without its address. */
export function textsOf(value: unknown): string[] {
  return [value].flat().flatMap((item) => {
    const [text] = [isThing(item) ? (item["@value"] ?? item.name ?? item["@id"]) : item].flat();
    if (typeof text !== "string" && typeof text !== "number") return [];
    return clip(oneLine(String(text)).replace(/^https?:\/\/schema\.org\//, ""), 5000) || [];
  });
}

export function textIn(value: unknown): string {
  return textsOf(value)[0] ?? "";
}

export function isA(thing: Thing, type: RegExp): boolean {
  return textsOf(thing["@type"]).some((name) => type.test(name));
}

export function addressOf({ address }: Thing): string {
  const [postal] = thingsOf(address);
  if (!postal) return textIn(address);
  const { streetAddress, addressLocality, addressRegion, postalCode, addressCountry } = postal;
  const [town, region, code] = [textIn(addressLocality), textIn(addressRegion), textIn(postalCode)];
  const codeFirst = !region && /^\d/.test(code);
  const place = codeFirst ? [`${code} ${town}`] : region ? [town, `${region} ${code}`] : [`${town} ${code}`];
  const parts = [...textsOf(streetAddress), ...place].flatMap((part) => part.trim() || []);
  return parts.length > 0 ? [...parts, ...textsOf(addressCountry)].join(", ") : "";
}

/** The businesses that the page speaks for. An event's venue or a product's maker is someone else. */
export function businessesIn(things: Thing[]): Thing[] {
  const others = things.flatMap((thing) =>
    isA(thing, /Event$|Festival|^(?:Product|JobPosting|Review|Course\w*)$/)
      ? ["location", "performer", "brand", "manufacturer", "jobLocation", "author"].flatMap((role) =>
          thingsOf(thing[role]),
        )
      : [],
  );
  const facts = [
    "address",
    "telephone",
    "openingHours",
    "openingHoursSpecification",
    "specialOpeningHoursSpecification",
  ];
  return things.filter(
    (thing) =>
      facts.some((name) => thing[name]) &&
      !others.includes(thing) &&
      !isA(thing, /^(?:Person|PostalAddress)$/),
  );
}
