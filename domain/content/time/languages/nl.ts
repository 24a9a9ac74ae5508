import type { Vocabulary } from "./vocabulary.ts";

export const nl: Vocabulary = {
  common:
    "de|het|een|en|of|maar|we|wij|ons|onze|je|jullie|ik|is|zijn|er|hebben|heeft|op|om|in|van|vanaf|tot|t/m|met|voor|bij|naar|aan|over|wegens|vanwege|ivm|alleen|niet|nog|ook|weer|alle|alles|dit|deze|dat|uur|graag|hier|kom|nu",
  idioms: [
    "(?:goede|goeie|elke|iedere|de|een|'s) morgen|vandaag de dag|(?:wereld|jeugd) van (?:vandaag|morgen)|tot zo(?! \\d)",
    "(?:boek|bestel|bel|reserveer|meld|schrijf|probeer|koop)(?: [a-z]+){0,3} vandaag(?: nog)?|vandaag nog(?= (?:bestellen|boeken|reserveren|aanmelden))",
    "(?:fijne?|goed|prettige?) (?:weekend|[a-z]{3,6}dag)",
  ].join("|"),
  lookAlikes: "zo|ma|di|wo|do",

  days: ["eergisteren", "gister(?:en)?", "vandaag", "morgen", "overmorgen"],
  today: { morning: "vanochtend|vanmorgen", afternoon: "vanmiddag", evening: "vanavond|vannacht" },
  parts: {
    morning: "(?:'?s |in de )?ochtends?|'?s morgens|morgen|vroeg",
    afternoon: "(?:'?s |in de )?(?:na)?middags?",
    evening: "(?:'?s |in de )?avonds?|nacht",
  },
  units: {
    minute: "minu(?:ut|ten)|min",
    hour: "uur|uren",
    day: "dag(?:en)?",
    week: "we(?:ek|ken)",
    weekend: "weekend|weekeinde",
    month: "maand",
    year: "jaar",
  },

  this: "deze|dit|aanstaande|a\\.?s\\.?|komend",
  next: "volgende?|komende",
  last: "afgelopen|vorige?",
  nextAfter: "aanstaande|a\\.s\\.?",
  lastAfter: "jl\\.?",
  within: "over",
  lasting: "voor|gedurende",
  endOf: "einde?(?: van)?",
  partOf: "begin|half|medio",
  allOf: "he(?:el|le)(?: maand)?",
  during: "in",

  on: "op|met",
  at: "om|rond",
  the: "de|het",
  of: "van|in",
  dayNumber: "de",
  counted: "verjaardag|verdieping|editie|keer|jaar|gratis|halve",
  from: "vanaf|sinds|per|na|start|begint|met ingang van",
  until: "tot en met|t/m|tm|tot|eindigt|loopt tot",
  by: "uiterlijk|(?<=(?:bestel|aanmeld|meld|reserv|schrijf)[^.]{0,30})voor|deadline",
  through: "tot en met|t/m|tm|tot",
  between: "tussen",
  and: "en|of",
  only: "alleen",
  except: "niet|behalve|in plaats van|ipv",
  moved: "verplaatst|verzet|uitgesteld",

  every: "elke?|iedere?|altijd op|onze|'s|een",
  everyAfter: "van de maand",
  weekly: "wekelijkse?|elke week|altijd|voortaan|nu ook|rustdag|sluitingsdag",
  nth: "eerste|tweede|derde|vierde|[1-4]e",
  workdays: "doordeweeks|werkdagen",
  weekends: "weekenden|weekends",
  daily: "dagelijks|elke dag|7 dagen",
  describing: "de",

  recap:
    "was|waren|hadden|(?:bedankt|dank) (?:voor (?:jullie|je|de) komst|voor het komen|aan iedereen|iedereen|allemaal)|terugblik|geweest|foto'?s van|wat een|genoten|gewonnen",
  offer:
    "\\d ?%|\\d ?(?:voor|x|\\+|halen) ?\\d|[a-z]{0,20}(?:korting|aanbieding|actie)|sale|uitverkoop|gratis|halve prijs|geldig",
  invitation: "kom langs|kom naar|welkom|kaartjes|tickets|uitnodiging",
  order: "bestel[a-z]{0,6}|reserve[a-z]{2,6}|aanmeld[a-z]{2,5}|inschrijv[a-z]{2,5}",
  open: "open|geopend|openingstijden",
  back: "weer|terug",

  closure: {
    closed:
      "gesloten|dicht(?! bij)|sluit(?:en)?|[a-z]{0,10}sluiting|(?:met|op) vakantie|niet (?:open|geopend)",
    restDay: "rustdag|sluitingsdag",
    we: "we|wij|ik|winkel|zaak|cafe|restaurant|bakkerij|salon|praktijk|kantoor|studio|deuren",
    others:
      "[a-z]{0,20}straat|weg|brug|parkeerplaats|keuken|terras|zwembad|inschrijving(?:en)?|aanmelding(?:en)?|bestellingen|lijst|scho(?:ol|len)|webshop",
    determiner: "de|het|onze|ons",
    because: "wegens|vanwege|ivm|i\\.v\\.m|voor|omdat|door",
    unsure: "niet|nooit|geen|misschien|mogelijk|wellicht",
    deniedAfter: "(?:[a-z]+ ){0,3}niet",
    supposing: "als|indien|mocht|zijn jullie",
    partly: "eerder|vroeger|vroeg|later|tussen de middag",
  },

  sending: {
    send: "post|plaats|publiceer|(?:ver)?stuur|deel|zet",
    tell: "laat (?:het )?(?:iedereen|mensen)|vertel (?:het )?(?:iedereen|mensen)",
    schedule: "plan",
    sendAfter:
      "posten|plaatsen|publiceren|(?:ver)?sturen|delen|inplannen|online(?: zetten)?|(?:laten )?weten",
    particle: "in",
    thanks: "graag|aub|alsjeblieft",
    it: "(?:het bericht|de post|het|dit|dat|hem)(?: in(?= voor| op))?|in(?= voor| op)",
    please: "en|dan|maar|graag|aub|kun je(?: dit| het)?|dit",
    for: "voor",
    about: "over|dat",
    now: "nu(?: meteen| direct)?|meteen|direct|gelijk|onmiddellijk",
    asap: "zsm|z\\.s\\.m\\.?|zo snel mogelijk",
  },

  say: {
    on: (_weekday, afterPreposition) => (afterPreposition ? "" : "op "),
    today: { morning: "vanochtend", afternoon: "vanmiddag", evening: "vanavond" },
    parts: { morning: "'s ochtends", afternoon: "'s middags", evening: "'s avonds" },
    weekends: ["afgelopen weekend", "dit weekend", "volgend weekend"],
    contractions: [[/(?<=morgen|gisteren) 's (ochtend|middag|avond)s/i, "$1"]],
  },
};
