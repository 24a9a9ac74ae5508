import { clip } from "../../core/text.ts";
import { addressOf, businessesIn, isA, type Thing, textIn, textsOf, thingsOf } from "./json-ld.ts";
import { exceptionsOf, weeklyHours } from "./json-ld-hours.ts";
import { type Labels, labelsFor, spellDate } from "./labels.ts";

const FOR_SALE = /^(?:Product\w*|IndividualProduct|MenuItem|Service|Course|Book)$/;
const NOTICES: Record<string, string> = {
  OutOfStock: "Sold out",
  SoldOut: "Sold out",
  Discontinued: "No longer sold",
  PreOrder: "To pre-order",
  EventCancelled: "Cancelled",
  EventPostponed: "Postponed",
};

/** What a page's JSON-LD says, as plain Markdown blocks. An article's text counts only where the page shows none. */
export function describeThings(things: Thing[], language: string | null, pageIsEmpty: boolean): string[] {
  const labels = labelsFor(language);
  const businesses = businessesIn(things);
  const describe = (thing: Thing): string | string[] => {
    const name = textIn(thing.name);
    if (businesses.includes(thing)) return business(thing, labels);
    if (isA(thing, /Event$|^(?:Festival|CourseInstance)$/)) return event(thing, labels);
    if (isA(thing, /^Menu(?:Section)?$/)) return name && `## ${name}`;
    if (isA(thing, /^Question$/)) return lines(name, textIn(thingsOf(thing.acceptedAnswer)[0]?.text));
    if (isA(thing, /^Offer$/) && thing.itemOffered)
      return item({ name: thing.itemOffered, offers: thing }, labels);
    if (isA(thing, FOR_SALE)) return item(thing, labels);
    if (!pageIsEmpty || !(thing.description || thing.articleBody)) return [];
    return lines(name || textIn(thing.headline), textIn(thing.articleBody ?? thing.description));
  };
  return [...new Set(things.flatMap(describe))].filter(Boolean);
}

/** The addresses that a restaurant gives for its menus. */
export function menusNamedBy(things: Thing[]): string[] {
  return things
    .flatMap(({ hasMenu, menu }) => [hasMenu, menu].flat())
    .map((menu) => (typeof menu === "string" ? menu : textIn(thingsOf(menu)[0]?.url)))
    .filter((address) => /^(?:https?:)?\/\S*$/.test(address));
}

const lines = (...parts: string[]): string => parts.filter(Boolean).join("\n");
const sentences = (...parts: string[]): string =>
  parts.flatMap((part) => (part ? (/[.!?…]$/.test(part) ? part : `${part}.`) : [])).join(" ");
const labelled = (label: string, text: string): string => text && `${label}: ${text}`;
const summary = ({ description }: Thing): string => clip(textIn(description), 600);

function business(thing: Thing, labels: Labels): string[] {
  return [
    sentences(textIn(thing.name), summary(thing), textsOf(thing.servesCuisine).join(", ")),
    lines(
      labelled(labels.address, addressOf(thing)),
      labelled(labels.phone, textIn(thing.telephone)),
      textIn(thing.email).replace(/^mailto:/, ""),
    ),
    labelled(labels.hours, weeklyHours(thing, labels)),
    lines(...exceptionsOf(thing, labels).map(({ text }) => text)),
  ];
}

function event(thing: Thing, labels: Labels): string {
  const [start, end] = [textIn(thing.startDate), textIn(thing.endDate)];
  const sameDay = start.slice(0, 10) === end.slice(0, 10);
  const until = sameDay ? end !== start && end.slice(11, 16) : spellDate(end, labels);
  const when = [spellDate(start, labels), until].filter(Boolean).join(sameDay ? "–" : " – ");
  const where = [textIn(thing.location), ...thingsOf(thing.location).map(addressOf)]
    .filter(Boolean)
    .join(", ");
  const status = NOTICES[textIn(thing.eventStatus)] ?? "";
  const heading = [textIn(thing.name), when].filter(Boolean).join(": ");
  return sentences(heading, status, offers(thing, labels), where, summary(thing));
}

function item(thing: Thing, labels: Labels): string {
  const [name, price] = [textIn(thing.name), offers(thing, labels)];
  const diets = textsOf(thing.suitableForDiet).map((diet) =>
    diet.replace(/Diet$/, "").replace(/\B(?=[A-Z])/g, "-"),
  );
  if (!name || !(price || thing.description || isA(thing, /^MenuItem$/))) return "";
  return sentences(price ? `${name}: ${price}` : name, summary(thing), diets.join(", "));
}

function offers(thing: Thing, labels: Labels): string {
  const all = thingsOf(thing.offers);
  const described = all.map((offer) => {
    const { price, lowPrice, highPrice, priceCurrency } = {
      ...thingsOf(offer.priceSpecification)[0],
      ...offer,
    };
    const amounts = new Set(textsOf(price ?? [lowPrice, highPrice]));
    const cost = [...amounts].map((amount) => money(amount, textIn(priceCurrency), labels)).join("–");
    const notice = NOTICES[textIn(offer.availability)];
    return [all.length > 1 && textIn(offer.name), cost, notice && `(${notice})`].filter(Boolean).join(" ");
  });
  return [...new Set(described)].filter(Boolean).join(", ");
}

function money(amount: string, currency: string, { language }: Labels): string {
  const value = Number(amount.replace(/,(?=\d\d?$)/, "."));
  if (Number.isNaN(value) || !/^[A-Z]{3}$/i.test(currency)) return `${amount} ${currency}`.trim();
  const whole = Number.isInteger(value) && { maximumFractionDigits: 0 };
  const format = new Intl.NumberFormat(language, {
    style: "currency",
    currency,
    currencyDisplay: "narrowSymbol",
    ...whole,
  });
  return format.format(value).replace(/\s/g, " ");
}
