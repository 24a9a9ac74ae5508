import { oneLine } from "../../core/text.ts";

export interface Address {
  text: string;
  country?: string;
  /** The state or province, as its postal code or its name. */
  region?: string;
}

const US_STATES =
  "A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]";
const US_STATE_NAMES =
  "Alabama|Alaska|Arizona|Arkansas|California|Colorado|Connecticut|Delaware|Florida|Georgia|Hawaii|Idaho|Illinois|Indiana|Iowa|Kansas|Kentucky|Louisiana|Maine|Maryland|Massachusetts|Michigan|Minnesota|Mississippi|Missouri|Montana|Nebraska|Nevada|New (?:Hampshire|Jersey|Mexico|York)|(?:North|South) (?:Carolina|Dakota)|Ohio|Oklahoma|Oregon|Pennsylvania|Rhode Island|Tennessee|Texas|Utah|Vermont|(?:West )?Virginia|Washington|Wisconsin|Wyoming";
const TOWN = String.raw`\p{Lu}[\p{L}'’-]+(?: (?:(?:am|an der|im|de|del|la|sur|di|do|da) )?(?!Tel|Phone|Fon|Mail|Open)\p{Lu}[\p{L}'’-]+){0,2}`;

/** Postcodes whose shape tells the country. A group is the state. */
const POSTCODES = Object.entries({
  GB: String.raw`[A-PR-UWYZ][A-HK-Y]?\d[A-Z\d]? \d[ABD-HJLNP-UW-Z]{2}`,
  CA: String.raw`(?:([A-Z]{2}),? +)?[ABCEGHJ-NPRSTVXY]\d[A-Z] ?\d[A-Z]\d`,
  US: String.raw`(?<=\p{Ll},? )(${US_STATES}|${US_STATE_NAMES}),? \d{5}(?:-\d{4})?`,
  AU: String.raw`(NSW|VIC|QLD|WA|SA|TAS|ACT|NT),? \d{4}`,
  IE: String.raw`(?:[AC-FHKNPRTV-Y]\d\d|D6W) (?=\d*[A-Z])[AC-FHKNPRTV-Y\d]{4}`,
  NL: String.raw`[1-9]\d{3} ?(?!AD|BC|AM|PM)[A-Z]{2},? ${TOWN}`,
  PT: String.raw`[1-9]\d{3}-\d{3},? ${TOWN}`,
  BR: String.raw`(?:([A-Z]{2})[, –-]+)?(?:CEP:? ?)?\d{5}-\d{3}`,
}).map(([country, code]) => ({
  country,
  pattern: new RegExp(String.raw`(?<![\p{L}\d-])${code}(?![\p{L}\d-])`, "u"),
}));

/** Elsewhere it is four or five digits before the town, and with five the word for a street tells the country. */
const PLAIN_POSTCODE = new RegExp(
  String.raw`(?<=[,\n·|–-] ?|\d\p{L}? )(?:[A-Z]{1,2}-)?(\d{4,5}|\d\d-\d{3}|\d{3} \d\d) ${TOWN}`,
  "gu",
);
const STREETS = Object.entries({
  DE: /stra(?:ß|ss)e|str\.|(?:platz|weg|gasse|allee|damm|ufer|markt|ring) \d/i,
  FR: /\b(?:rue|avenue|boulevard|bd|quai|chemin|impasse|allée|place|cours|route) \p{L}/iu,
  ES: /\b(?:calle|carrer|avenida|avda|plaza|plaça|paseo|passeig)\b|\bc\//i,
  IT: /\b(?:via|viale|piazza|corso|vicolo|largo) \p{L}/iu,
  "": /(?:straat|laan|plein|gatan|vägen|gade|vej|gata|veien|katu) \d|\bul\. /i,
});

const BREAK = /\n|\s[·•|–—]\s|[!?:]\s|(?<=\p{L}{5}|\d{4})(?<!str)\.\s|©|\b(?:us|is|are|located) at /giu;

/** The first postal address in a text. */
export function addressIn(text: string): Address | undefined {
  for (const { country, pattern } of POSTCODES) {
    const match = pattern.exec(text);
    if (match) return { text: endingWith(text, match), country, region: match[1] };
  }
  for (const match of text.matchAll(PLAIN_POSTCODE)) {
    const address = endingWith(text, match);
    const [street] = STREETS.find(([, pattern]) => pattern.test(address)) ?? [];
    if (street === undefined || /^20[2-3]\d$/.test(match[1] ?? "")) continue;
    const country = (/^\d{5}$/.test(match[1] ?? "") && street) || undefined;
    return {
      text: address,
      country,
      region: country === "ES" && /^3[58]/.test(match[1] ?? "") ? "CN" : undefined,
    };
  }
  return undefined;
}

/** Goes back from the postcode, a line or clause at a time, to the one with the house number. */
function endingWith(text: string, { 0: code, index }: RegExpExecArray): string {
  const parts = text
    .slice(Math.max(0, index - 120), index)
    .split(BREAK)
    .map(oneLine);
  const own = parts.pop() ?? "";
  const above = parts.filter(Boolean).slice(-3);
  const street = /\d/.test(own) ? -1 : above.findLastIndex((part) => /\d/.test(part));
  const isStreet =
    street >= 0 &&
    above.slice(street).every((part) => part.length < 50 && !/\d{5}|\d[:.]\d|\d{3} \d{3}/.test(part));
  const lines = [...(isStreet ? above.slice(street) : []), `${own} ${code}`.trim()];
  return lines.map((line) => line.replace(/^[\s|-]+|[\s,|]+$/g, "")).join(", ");
}

const NUMBER = String.raw`(?<![\d+/-]|\d[ .])((?:\+|\(\+?)?\d(?:[ .()/–-]{0,3}\d){6,14})(?![\d:])`;
const CALLED = new RegExp(
  String.raw`(?<!\p{L})(?:(?:tele)?phone|t[eé]l\p{L}*|fon|call|ring|whatsapp|llámanos|appelez|chiama\p{L}*|bel)(?!\p{L})[^\d\n+(]{0,16}\n?${NUMBER}`,
  "iu",
);
const SHAPED = new RegExp(
  String.raw`(?<!(?:fax|no|nr|vat|iva|number|kvk|siret)\W{0,3})(?=\+\d|0\d{1,4}[ /-]|\(\d{2,5}\)|\d{3}[ .-]\d{3}[ .-]\d{4}|[269]\d\d \d{3} \d{3})${NUMBER}`,
  "iu",
);

/** A number that is called a phone number, or else is written like one. */
export function phoneIn(text: string): string | undefined {
  const called = CALLED.exec(text)?.[1];
  const shaped = SHAPED.exec(text)?.[1];
  return called ?? (shaped && shaped.replace(/\D/g, "").length >= 9 ? shaped : undefined);
}
