import { CURRENCIES } from "../../core/currencies.ts";

/** On a page these are more often words beside a counter, as in "Ron 3 days ago". */
const ALSO_WORDS = ["ron", "ils", "crc"];
const spelt = (names: string[]): string =>
  names.filter((name) => /^\p{L}+$/u.test(name) && !ALSO_WORDS.includes(name)).join("|");

const LEADING = spelt(["euro", ...CURRENCIES.flatMap(({ leading }) => leading)]);
const WORD = spelt(CURRENCIES.flatMap(({ names }) => names));
const LABEL = "price|preis|prix|precio|preço|prezzo|prijs|pris|cena|цена";
const AMOUNT = String.raw`(?<!\d)(?:\d{1,3}(?:[.,' ]\d{3}(?!\d)){1,4}|\d{1,12})(?:[.,]\d\d?)?(?!\d)`;
const UNIT = String.raw`m?s|se[ck]\p{L}*|[kmg]b|k?m|[ap]m|h|uhr|uur|stars?|out of|°[cf]?`;

const AMOUNTS = new RegExp(AMOUNT, "g");
const PRICES = new RegExp(
  [
    String.raw`(?:\p{Sc}|(?<!\p{L})(?:${LEADING})\.?|(?<!\p{L})(?:${LABEL})[ :()\p{Sc}]{1,6}) ?${AMOUNT}(?:[-–/]${AMOUNT})?`,
    // A sign that a figure follows is that figure's, as in "No. 8 $20".
    String.raw`${AMOUNT}(?:\p{Sc}(?!\d)| \p{Sc}(?! ?\d)| ?[%円元원]|[.,:][-–](?!\d)| ?(?:${WORD})(?!\p{L})(?!\.? ?\d))`,
    String.raw`(?<![\d.,])\d\dp(?!\p{L}|\.m)`,
    // Two decimals and no currency, unless it is a time, a measure or a rating.
    String.raw`(?<![\d.,:]|\b(?:klo?\.?|godz\.?|rated|rating:?) )\d{1,6}[.,]\d\d(?![\d:]|[.,]\d| ?(?:${UNIT})(?!\p{L})| ?\/ ?5| \(\d)`,
  ].join("|"),
  "giu",
);
const BESIDE_A_PRICE = new RegExp(
  String.raw`(?<!\p{L})(?:${WORD}|${LABEL}|from|only|now|was|regular|sale|original|current|is|each|ab|dès|desde|(?:per |\/ ?)\p{L}+)(?!\p{L})`,
  "giu",
);

export const NAMES_A_PRICE = new RegExp(String.raw`\p{Sc}|(?<!\p{L})(?:${LABEL})`, "iu");

export const hasPrice = (text: string): boolean => text.search(PRICES) >= 0;

/** Prices and percentages, each the same however it is written: "€1,200.50" and "1.200,5 €" agree. */
export function pricesIn(text: string): string[] {
  const amounts = (text.match(PRICES) ?? []).flatMap((price) => price.match(AMOUNTS) ?? []);
  return amounts.map((amount) => {
    const [, whole = "", cents = "0"] = /^(.*?)(?:[.,](\d\d?))?$/.exec(amount) ?? [];
    return String(Number(`${whole.replace(/\D/g, "")}.${cents}`));
  });
}

/** A price that does not say what it is the price of. */
export function isBarePrice(line: string): boolean {
  return (
    line.length <= 100 &&
    hasPrice(line) &&
    !/\p{L}/u.test(line.replace(PRICES, " ").replace(BESIDE_A_PRICE, ""))
  );
}
