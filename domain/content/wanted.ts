import { dayIn } from "./details/dates.ts";
import { before, LETTERS, pattern, spanOf, WORD_END, WORD_START, whole } from "./details/detail.ts";
import { isClaim, mentionsIn, tidied } from "./details/find.ts";

export type WantedKind = "price" | "date" | "time" | "link" | "phone" | "address" | "hours";

/** In the order in which they are tried, so that "opening times" are no times. */
const NAMES: [WantedKind, string][] = [
  [
    "hours",
    "opening (?:hours|times)|hours|öffnungszeiten|horarios?|horaires(?: d'ouverture)?|orari(?: di apertura)?|horários?|openingstijden",
  ],
  [
    "price",
    "prices?|pricing|costs?|how much (?:it|they) (?:is|are|costs?)|what it costs|preise?n?|precios?|prix|tarifs?|prezz[oi]|preços?|prijs|prijzen",
  ],
  ["date", "dates?|when it is|when it's on|datum|termine?n?|fechas?|datas?"],
  [
    "time",
    "(?:start(?:ing)? )?times?|what time it (?:is|starts)|uhrzeit|hora|heure|ora(?:rio)?|tijd(?:stip)?",
  ],
  ["link", "(?:booking |sign-?up |web )?links?|url|website|web address|buchungslink|enlace|lien|ligação"],
  [
    "phone",
    "(?:tele)?phone(?: number)?|number|telefon(?:nummer)?|(?:número de )?(?:teléfono|telefone)|(?:numéro de )?téléphone|(?:numero di )?telefono|telefoonnummer",
  ],
  ["address", "address|adresse|anschrift|dirección|indirizzo|morada|endereço|adres"],
];

const ARTICLE =
  "(?:(?:the|our|its|their|a(?= link| booking| phone)|de[mnr]|die|das|unsere[mnr]?|el|l[aeo]s?|nuestr[oa]s?|notre|nos|il|i|gli|nostr[oai]|[oa]s?|noss[oa]s?|de|het|onze|ons) |l['’])";
const ADJECTIVE =
  "(?:(?:next|current|exact|usual|nächste[mnr]?|próxim[oa]|prochaine?|prossim[oa]|volgende) )";
const ITEM = `${ARTICLE}{0,2}${ADJECTIVE}?(?:${NAMES.map(([, names]) => names).join("|")})${WORD_END}`;
const AND = "(?:and|und|y|et|e|en|&)";
const ASKS =
  "with|w/?|includ(?:e|ing)|incl\\.?|put(?: in)?|add|mention(?:ing)?|give|say|show|list|(?:don['’]?t|do not) forget|mit|inkl\\.?|nenne?|erwähne|schreibe?|con|pon|incluye|añade|indica|avec|mets|mettez|ajoutez?|indiquez?|metti|includi|aggiungi|com|inclu[ai]|coloca|põe|met|zet|vermeld|noem";
const PARTICLE = "in it|in there|in|on it|too|as well|please|dazu|rein|bitte|erbij|erin|por favor";
/** The list must end its clause: "with price drop" and "add time to your day" ask for nothing. */
const CLAUSE_END = `(?= ?(?:[.,;:!?)\\n]|$)| (?:${AND}|[-–—]|for|of|on|from|so|but|für|para|pour|per|voor|d[eu]l?|van) )`;

const INSTRUCTION = pattern(
  `(?:[,;] ?| [-–—] | )?(?:${WORD_START}${AND} )?(?:(?:please|bitte|make sure (?:to|you)|remember to) )?${WORD_START}(?:${ASKS}) (?<list>${ITEM}(?:(?:,|,? ${AND}) ${ITEM}){0,6})(?: (?:${PARTICLE})${WORD_END}){0,2}${CLAUSE_END}`,
  "g",
);
const REFUSED = pattern(`${whole("don['’]?t|do not|never|not|no|no need to|nicht|ne|non|não|niet")} ?$`);
/** Alone and with no article, these are turns of speech: "better with time", "made with dates". */
const ALSO_A_PHRASE = /^(?:time|the times|a date|dates|hours|number|tijd|ora|hora)$/i;
const OF = /^ (?:of|for|von|für|de|du|di|van) /i;
const KINDS = NAMES.map(([kind, names]) => [kind, pattern(whole(names), "g")] as const);

const STREET = pattern(
  [
    String.raw`\d{1,5}[a-z]?,? (?:[${LETTERS}'.]{1,20} ){1,3}(?:street|st|road|rd|avenue|ave|lane|ln|drive|square|boulevard|blvd|terrace|parade|crescent|way)\b`,
    String.raw`(?:stra(?:ße|sse)|str\.|weg|platz|gasse|allee|straat|laan|plein|gracht|kade|markt) \d`,
    String.raw`\d{1,4}(?: bis)?,? (?:rue|avenue|boulevard|quai|allée|chemin|impasse|place d[eu]) `,
    String.raw`${WORD_START}(?:calle|c/|avenida|av\.|plaza|paseo|via|viale|piazza|corso|rua|praça|largo|travessa) [${LETTERS}' ]{2,40},? (?:n[º°.]{1,2} ?)?\d`,
  ].join("|"),
);
const POSTCODE = /\b[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|\b[A-Z]{2} \d{5}\b/;

/** What the person asks to have put in without giving it, and the brief without that instruction. */
export function wantedIn(brief: string): { kinds: WantedKind[]; rest: string } {
  const kinds = new Set<WantedKind>();
  let given: Set<WantedKind> | undefined;
  let rest = "";
  let copied = 0;
  for (const match of brief.matchAll(INSTRUCTION)) {
    const span = spanOf(match);
    let list = match.groups?.list ?? "";
    if (REFUSED.test(before(brief, span)) || ALSO_A_PHRASE.test(list)) continue;
    given ??= kindsIn(brief);
    const asked = KINDS.flatMap(([kind, names]) => {
      const at = list.search(names);
      list = list.replace(names, (name) => " ".repeat(name.length));
      return at < 0 || given?.has(kind) ? [] : { kind, at };
    });
    if (asked.length === 0) continue;
    for (const { kind } of asked.sort((a, b) => a.at - b.at)) kinds.add(kind);
    rest += brief.slice(copied, span.start);
    // "Mention the price of the class" is about the class.
    copied = span.end + (span.start === 0 ? (OF.exec(brief.slice(span.end))?.[0].length ?? 0) : 0);
  }
  if (kinds.size === 0) return { kinds: [], rest: brief };
  const tidy = (rest + brief.slice(copied)).replace(/ ?\(\)|(?<=[.!?])[.!]$/g, "").replace(/^[\s.,;:]+/, "");
  return { kinds: [...kinds], rest: tidy.trim() };
}

/** Whether a text holds such a detail. */
export function gives(text: string, kind: WantedKind): boolean {
  return kindsIn(text).has(kind);
}

function kindsIn(written: string): Set<WantedKind> {
  const text = tidied(written);
  const kinds = mentionsIn(text).flatMap((mention): WantedKind[] => {
    const { kind, of, hours, role, needs } = mention;
    if (kind === "price") return ["price"];
    if (kind === "time" && needs.length > 0) return hours && role ? ["time", "hours"] : ["time"];
    // The days in opening hours are the date of nothing.
    if (kind === "date")
      return of === "relative" || (needs.length > 0 && (dayIn(mention) || (!hours && of !== "month")))
        ? ["date"]
        : [];
    return (kind === "link" || kind === "phone") && isClaim(mention) ? [kind] : [];
  });
  return new Set(STREET.test(text) || POSTCODE.test(text) ? [...kinds, "address"] : kinds);
}
