import { NONE, type Vocabulary } from "./vocabulary.ts";

const DAY = "(?:montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag)";

export const de: Vocabulary = {
  common:
    "der|die|das|den|dem|ein|eine[nm]?|und|oder|aber|wir|uns|unsere?[nm]?|ihr|euch|sie|ich|es|ist|sind|war|gibt'?s?|haben|hat|bleib(?:t|en)|am|um|ab|an|bis|vom|von|zum|zu|im|in|mit|fue?r|auf|bei|beim|wegen|nur|nicht|noch|auch|wieder|bitte|alle[s]?|uhr|ue?ber|leider|hier|dass|jetzt|findet|kommt",
  idioms: [
    `(?:guten|jeden|am|de[nmr]|eine[nm]?|diese[nm]|schoe?nen|frue?hen|zum|${DAY}) morgen`,
    "(?:noch heute|heute noch|gleich heute)(?= (?:[a-z]+ ){0,3}(?:buchen|bestellen|anmelden|reservieren|sichern|anrufen|vereinbaren|testen|bewerben))|heute(?= (?:buchen|bestellen|anmelden|reservieren))|(?:buche?|bestelle?|sichere?|reserviere?|melde|rufe?)[nt]?(?: [a-z]+){0,3} (?:noch heute|heute noch)",
    `(?:welt|kinder|technik) von (?:heute|morgen|gestern)|von heute auf morgen|heute(?= schon an morgen)|an morgen|auch heute noch|schoe?ne[ns] (?:wochenende|${DAY})`,
  ].join("|"),
  lookAlikes: "so|mo|di|mi|do|fr",
  informalWeekdays: ["sonnabend"],

  days: ["vorgestern", "gestern", "heute?", "morgen", "ue?bermorgen"],
  today: { morning: NONE, afternoon: NONE, evening: NONE },
  parts: {
    morning: "frue?h|(?:am )?(?:morgen|vormittag)|morgens|vormittags",
    afternoon: "(?:am )?nachmittags?",
    evening: "(?:am )?abends?|nachts?",
  },
  units: {
    minute: "minuten?|min",
    hour: "stunden?|std",
    day: "tag(?:en?)?",
    week: "wochen?",
    weekend: "wochenende",
    month: "monats?",
    year: "jahr(?:es)?",
  },

  this: "diese[nmrs]?",
  next: "(?:nae?chste|kommende)[nmrs]?",
  last: "(?:letzte|vergangene|vorige)[nmrs]?",
  nextAfter: NONE,
  lastAfter: NONE,
  within: "in",
  lasting: "fue?r",
  endOf: "ende(?: des| der)?",
  partOf: "anfang|mitte",
  allOf: "(?:ganzen?|gesamten?)",
  during: "im",

  on: "am|an",
  at: "um|gegen",
  the: "de[nmr]|die|das|zum|einschl(?:iess?lich|\\.)?",
  of: "der|im",
  dayNumber: "am|zum|vom|de[nm]|bis|ab",
  counted: "geburtstag|jubilae?um|stock|etage|mal|platz|jahr|tag|advent|kaffee|jahrestag",
  from: "ab|seit|nach|startet|beginnt|starten|start",
  until: "bis|endet|enden|lae?uft bis",
  by: "(?:bis )?spae?testens(?: bis)?|vor|(?:anmelde|bestell|einsende)schluss(?: ist)?",
  through: "bis",
  between: "zwischen",
  and: "und|oder|u\\.?|sowie",
  only: "nur",
  except: "nicht|auss?er|statt|anstatt",
  moved: "verschoben|verlegt|verschieben",

  every: "jede[nrs]?(?: [a-z]+ten)?|immer(?: am)?|unser(?:e[nm])?",
  everyAfter: "(?:im|des) monats?|ist ruhetag|ruhetag",
  weekly: "woe?chentlich|jede woche|immer|(?:jetzt|sofort) auch|ruhetage?",
  nth: "(?:erste|zweite|dritte|vierte)[nr]|[1-4]\\.",
  workdays: "wochentags|unter der woche",
  weekends: "wochenenden|wochenends",
  daily: "tae?glich|jeden tag",
  describing: "zum|eine[nm]?",

  recap:
    "war(?:en|t)?|hatten|danke (?:an alle|fue?r(?:s| euren| den| das))|dank (?:an alle|fue?r)|rue?ckblick|gewesen|(?:fotos|bilder|eindrue?cke) vo[nm]|was fue?r ein|gefeiert|gewonnen|endete|fand",
  offer:
    "\\d ?%|prozent|\\d ?(?:fue?r|x) ?\\d|[a-z]{0,20}(?:rabatt|angebote?|aktion|gutschein)|sale|gratis|kostenlos|umsonst|halben? preis|gue?ltig|gilt|reduziert|gewinnspiel|gue?nstiger",
  invitation: "kommt vorbei|einladung|laden (?:euch|sie)|tickets?|karten|seid dabei",
  order: "(?:vor)?bestell[a-z]{0,6}|anmeld[a-z]{1,6}|reservier[a-z]{0,6}|buchen|bewerb[a-z]{1,6}",
  open: "geoe?ffnet|offen|oe?ffnungszeiten",
  back: "wieder|zurue?ck",

  closure: {
    closed:
      "geschlossen|schliess?(?:en|t)|(?:betriebs|winter|sommer|weihnachts)(?:urlaub|pause)|betriebs(?:ferien|ruhe)|(?<=(?:machen|im) )(?:urlaub|ferien)|nicht geoe?ffnet|zu(?= ?(?:[.,!;\\n]|$|wegen|und|am|vom|bis|heute|morgen))|dicht",
    restDay: "ruhetage?",
    we: "wir|ich|laden|geschae?ft|cafe|bae?ckerei|restaurant|salon|studio|praxis|bue?ro|lokal|betrieb|filiale|tue?ren",
    others:
      "[a-z]{0,20}(?:strass?e|bruecke|brucke|parkplatz|anmeldung|liste)|kue?che|terrasse|(?:bier)?garten|sauna|bewerbung(?:en)?|bestellungen|schulen?|kita|umfrage|gewinnspiel|online ?shop",
    determiner: "der|die|das|unsere?",
    because: "wegen|aufgrund|weil|da|fue?r",
    unsure: "nicht|nie|keine?n?|vielleicht|eventuell|evtl|koe?nnten?|wue?rden?",
    deniedAfter: "(?:[a-z]+ ){0,3}nicht",
    supposing: "wenn|falls|ob|sollen wir|sollten|habt ihr|seid ihr",
    partly: "frue?her|spae?ter|mittags|ue?ber mittag|vorzeitig|kurz",
  },

  sending: {
    send: "poste[nt]?|veroe?ffentlich(?:en?|t)|sende|schicke?|teile",
    tell: "sag(?:e|t)?(?: es)? (?:allen|den (?:leuten|kunden))|sag(?= [a-z]+ bescheid)",
    schedule: "plane?|terminiere",
    sendAfter:
      "posten|veroe?ffentlichen|(?:raus|ab|ver)?(?:senden|schicken)|teilen|(?:ein)?planen|raus(?:gehen|hauen)?|online (?:stellen|gehen)|bescheid(?: sagen| geben)?|gepostet werden",
    particle: "ein|raus|ab",
    thanks: "bitte|danke",
    it: "es|das|ihn|dies|den (?:post|beitrag)|bitte",
    please: "und|dann|aber|bitte|kannst du(?: das| es)?|(?:(?:das|es) )?(?:soll|muss)|das",
    for: "fue?r",
    about: "ue?ber|dass|zum thema",
    now: "jetzt(?: gleich| sofort)?|sofort|gleich|direkt|umgehend",
    asap: "asap|so schnell wie moe?glich|schnellstmoe?glich|(?<!ab )sofort",
  },

  say: {
    on: (_weekday, afterPreposition) => (afterPreposition ? "" : "am "),
    today: { morning: "heute früh", afternoon: "heute Nachmittag", evening: "heute Abend" },
    parts: { morning: "früh", afternoon: "Nachmittag", evening: "Abend" },
    weekends: ["letztes Wochenende", "dieses Wochenende", "nächstes Wochenende"],
    contractions: [[/(?<=\d\. \p{L}+ )(?=Nachmittag|Abend)/iu, "am "]],
  },
};
