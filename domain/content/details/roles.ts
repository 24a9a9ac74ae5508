import { UNTIL } from "./calendar.ts";
import {
  after,
  before,
  type Detail,
  type DetailKind,
  LETTERS,
  pattern,
  type Role,
  WORD_END,
  WORD_START,
} from "./detail.ts";

interface Cue {
  role: Role;
  kinds?: DetailKind[];
  lead?: RegExp;
  rest?: RegExp;
}

const WHEN: DetailKind[] = ["date", "time"];
const SMALL_WORDS = `(?::? (?:on|at|the|this|next|from|of|by|just|only|over|up to|am|um|dem|den|ab|el|las?|le|à|il|alle|dia|no|às|op|om|de|sie|du))*`;
// "Back on Monday 10 January" is about the date as well.
const WEEKDAY = `(?: [${LETTERS}]{0,8}(?:day|tag|dag|di|dì|es|ado|ingo|ato|nica|che|feira|mon|tue|wed|thu|fri|sat|sun),?(?: the| den| dem)?)?`;

const lead = (words: string): RegExp => pattern(`${WORD_START}(?:${words})${SMALL_WORDS}${WEEKDAY}:? [("]?$`);
const rest = (words: string): RegExp => pattern(`^ ?(?:${words})${WORD_END}`);

/** Words before a value that take it back: "20%, not 15%". */
export const NOT = "not|isn't|nicht|kein|no(?: es)?|pas|non(?: pas)?|não|niet|geen";
export const INSTEAD =
  "instead of|rather than|(?:an)?statt|en (?:vez|lugar) del?|au lieu d[eu]|invece d(?:i|el|elle)|anziché|em vez d[eoa]s?|in plaats van|ipv|i\\.p\\.v\\.";
export const CHANGE =
  "change|replace|swap|ändere?|ersetze|cambia|changez?|remplacez?|sostituisci|mud[ae]|tro(?:ca|que)|verander|vervang";

/** The first cue that fits decides. */
const CUES: Cue[] = [
  { role: "was", lead: lead(`${NOT}|${INSTEAD}|${CHANGE}`) },
  {
    role: "was",
    kinds: ["price"],
    lead: lead(
      "was|were|usual(?:ly)?|normal(?:ly|erweise|mente|ement)?|regular(?:ly)?|(?:usual|normal|regular|full) price(?: is)?|rrp|worth|(?:down|reduced) from|back to|sonst|regulär|antes|era|prima|normaal",
    ),
  },
  {
    role: "saving",
    kinds: ["price"],
    lead: lead(
      "sav(?:e|es|ing|ings)(?: you| yourself)?|discount|spar(?:e|en|st|t)|ahorr(?:a|as|o|ate)|économi(?:e|sez)|risparmi[ao]?|poup[ea]|economize|bespaart?(?: je)?|descuento|desconto|sconto|réduction|remise",
    ),
    rest: rest(
      "off|discount|saving|saved|less|cheaper|back|rabatt|günstiger|weniger|gespart|sparen|de (?:descuento|ahorro|réduction|remise|moins|desconto)|d'économie|di sconto|in meno|menos|korting|voordeel|goedkoper",
    ),
  },
  {
    role: "each",
    kinds: ["price"],
    rest: rest(`each|apiece|pp|an? [a-z]+|per|pro|je|cada|por|par|l'unité|l'un[oa]|la [a-z]+|/[a-z]+`),
  },
  {
    role: "back",
    kinds: ["date"],
    lead: lead(
      "back(?: open| in| to normal| as usual)?|re-?open(?:s|ing)?|open again|see you(?: again)?(?= on the)|wieder(?: da| geöffnet| offen)?|zurück|volvemos|reabrimos|de vuelta|retour|réouverture|rouvrons|riapriamo|torniamo|riapertura|voltamos|weer open|terug",
    ),
    rest: rest("(?:sind wir |zijn we |we're |we are )(?:wieder|weer|back)|wieder|weer"),
  },
  {
    role: "until",
    kinds: WHEN,
    lead: lead(`${UNTIL}|last day(?: is)?|finish(?:es)?|anmeldeschluss|termina`),
  },
  {
    role: "from",
    kinds: [...WHEN, "price"],
    lead: lead(
      "from|after|start(?:s|ing)?|begin(?:s|ning)?|kicks? off|launch(?:es|ing)?|ab|vom|von|beginnt?|startet|desde|a partir d[eao]l?s?|empieza|comienza|dès|à partir d[eu]|commence|dal(?:le)?|inizia|começa|vanaf|begint",
    ),
  },
];

/** What the words around a detail say that it is for. */
export function roleOf(text: string, detail: Detail, kind: DetailKind): Role | undefined {
  const [leading, following] = [before(text, detail), after(text, detail)];
  const cue = CUES.find(
    ({ kinds, lead, rest }) =>
      (kinds?.includes(kind) ?? true) && (lead?.test(leading) || rest?.test(following)),
  );
  return cue?.role === "was" ? "was" : (detail.role ?? cue?.role);
}
