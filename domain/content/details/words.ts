import { folded } from "../markup.ts";
import { calendarWord } from "./calendar.ts";
import { LETTERS, pattern } from "./detail.ts";

const wordSet = (...rows: string[]): Set<string> => new Set(rows.join(" ").split(" "));

// Without accents. A row for each language.
const GRAMMAR = wordSet(
  "a an the and or but of for to from at on in by with without is are was were be been it its this that these those we our us you your they their them i my he she his her will can has have had do does not no so as if then than when until till til after before up out off all any each every per only just now also too there here what who how about into over sharp onwards instead",
  "der die das den dem des ein eine einen einem einer und oder aber von vom fur zu zum zur am im um ab bis mit ohne ist sind wir uns unser unsere unseren sie ihr euch es gibt nur jetzt auch auf bei nach pro je alle statt nicht",
  "el la los las un una y o de del al para por con sin en es son nuestro nuestra nuestros tu su solo ahora desde hasta cada que este esta todo todos todas",
  "le les une et ou du au aux pour avec sans est sont notre nos votre vos nous vous ce cette seulement sur dans jusqu tous toutes tout chez",
  "il lo gli e di da dal dalle alla della dei senza sono nostro nostra ogni questo questa fino tutti tutte ore",
  "os do dos na nas no em com sem sao nosso nossa so apenas ate ao",
  "het een van voor met zonder zijn wij onze ons jouw op om tot vanaf slechts nu elke deze dit bij naar",
);
/** Words of any offer, which tell no item from another. */
const GENERAL = wordSet(
  "new get come book price prices cost costs pay save today tomorrow next date time person people head pp am pm week month day free more left still back usually normally available great little lovely fresh post",
  "neu neue preis kostet heute morgen uhr euro euros personen prozent rabatt woche monat",
  "nuevo nueva precio hoy persona descuento nouveau nouvelle prix personne nuovo prezzo sconto novo preco pessoa desconto nieuw nieuwe prijs persoon uur korting pounds dollars percent semana semaine settimana mes mois mese maand",
);

const WORD = pattern(`[${LETTERS}]{1,40}`, "g");
const NEXT_WORD = pattern(`^[ -]([${LETTERS}]+)`);

export function isGrammar(word: string): boolean {
  return GRAMMAR.has(folded(word));
}

export function isGeneral(word: string): boolean {
  return GENERAL.has(folded(word));
}

/** Whether a word of substance comes next, as after the 5 of "from 5 classes" and not of "from 5 on Friday". */
export function leadsToNoun(rest: string): boolean {
  const word = NEXT_WORD.exec(rest)?.[1];
  return word !== undefined && !isGrammar(word) && !calendarWord(word);
}

/** Rough, but the same for a word's singular and plural in the seven languages. */
export function stem(word: string): string {
  return folded(word)
    .replace(/(?<=..)(?:ies|y)$/, "i")
    .replace(/(?<=...)(?:ing|en|(?<!s)s)$/, "")
    .replace(/(?<=...)[aeio]$/, "")
    .replace(/(.)\1/g, "$1")
    .slice(0, 7);
}

/** The stems of the words that say what a text is about. */
export function keywords(text: string): string[] {
  const words = [...new Set(text.match(WORD))].filter(
    (word) => word.length > 2 && !isGrammar(word) && !isGeneral(word) && !calendarWord(word),
  );
  return [...new Set(words.map(stem))];
}
