import { NONE, type Vocabulary } from "./vocabulary.ts";

export const it: Vocabulary = {
  common:
    "il|lo|la|le|i|gli|un|una|e|ed|o|ma|di|del|della|da|dal|dalle|al|alle|a|in|con|per|su|sul|sui|che|c'e|sono|siamo|saremo|sara|abbiamo|nostr[oaie]|vi|ci|si|solo|fino|entro|non|tutto|tutti|questo|questa|ore|grazie|compreso",
  idioms: [
    "(?:prenota|ordina|chiama|iscriviti|contatta|prova|acquista|scopri)(?:ci|l[oa]|te)?(?: (?:il|la) tu[oa] [a-z]+)? oggi(?: stesso)?|oggi stesso|(?:giorno|mondo|giovani) d(?:'|i )(?:oggi|domani)|ancora oggi",
    "buona? (?:week ?end|fine settimana|lunedi|martedi|mercoledi|giovedi|venerdi|sabato|domenica)",
  ].join("|"),
  lookAlikes: "mar|gio",

  days: ["l'altro ?ieri", "ieri", "oggi", "domani|domattina", "dopo ?domani"],
  today: {
    morning: "stamattina|stamani|questa mattina",
    afternoon: "questo pomeriggio",
    evening: "stasera|stanotte|questa sera",
  },
  parts: {
    morning: "(?:di |del |in )?mattin(?:a|o|ata)",
    afternoon: "(?:di |del |nel )?pomeriggio",
    evening: "(?:di |in )?sera(?:ta)?|notte",
  },
  units: {
    minute: "minut[oi]|min",
    hour: "or[ae]",
    day: "giorn[oi]",
    week: "settiman[ae]",
    weekend: "fine settimana|week ?end",
    month: "mese",
    year: "anno",
  },

  this: "quest[oa]",
  next: "prossim[oaie]",
  last: "scors[oa]",
  nextAfter: "prossim[oa]",
  lastAfter: "scors[oa]|passat[oa]",
  within: "tra|fra",
  lasting: "per",
  endOf: "fine(?: di| del(?:la)?)?",
  partOf: "inizio|meta|primi di",
  allOf: "tutt[oa](?: il mese di)?|mese di",
  during: "a|ad|in",

  on: "il|a|nel",
  at: "alle(?: ore)?|all'|ore|verso le|a",
  the: "il|lo|la|le|l'|giorno",
  of: "di|del(?:la)?",
  dayNumber: "il|dal|al|l'|giorno",
  counted: "anniversario|compleanno|piano|per cento|di sconto",
  from: "(?:a partire )?da(?:l(?:la|l')?)?|dopo|inizia(?:no)?|parte|comincia",
  until: "[fs]ino a(?:d|l(?:l[ae']?)?)?|termina(?:no)?|scade|finisce",
  by: "entro|prima d(?:i|el)|scadenza|ultimo giorno",
  through: "(?:fino )?a(?:l(?:l')?)?",
  between: "tra|fra",
  and: "ed?|o",
  only: "solo|soltanto",
  except: "tranne|eccetto|escluso|non|invece di",
  moved: "spostat[oa]|rinviat[oa]|rimandat[oa]",

  every: "ogni|tutt[ie] (?:i|le)|il|la|nostr[oa]|del(?:la)?|un[a]?",
  everyAfter: "del mese|di ogni mese",
  weekly: "settimanale|ogni settimana|sempre|riposo",
  nth: "(?:prim|second|terz|quart)[oa]",
  workdays: "giorni feriali",
  weekends: "nei (?:fine settimana|week ?end)",
  daily: "tutti i giorni|ogni giorno",
  describing: "di",

  recap:
    "(?:e|sono|siamo|siete) stat[oaie]|era(?:no|vamo)?|grazie (?:a tutt[ie]|a chi|per (?:essere|la (?:bella|splendida)))|foto d(?:i|el)|abbiamo (?:avuto|festeggiato|vinto|ospitato)|che (?:bella )?serata",
  offer:
    "\\d ?%|\\d ?(?:x|per) ?\\d|scont[oi]|offert[ae]|promo(?:zione)?|saldi|gratis|omaggio|meta prezzo|valid[oa]|concorso",
  invitation: "vieni|venite|vi aspettiamo|ti aspettiamo|biglietti",
  order: "ordin[a-z]{1,7}|prenot[a-z]{1,7}|iscri[a-z]{3,7}",
  open: "apert[oaie]|orari[o]?|apertura",
  back: "riapr[a-z]{1,5}|riapertura|torniamo|di nuovo|ci vediamo",

  closure: {
    closed:
      "chius[oaie]|chiud(?:iamo|eremo|e|ono)|chiusura|in ferie|non (?:apriamo|apriremo|siamo aperti|saremo aperti)",
    restDay: "(?:giorno di |turno di )?riposo(?: settimanale)?|giorno di chiusura|chiusura settimanale",
    we: "siamo|saremo|restiamo|resteremo|rimaniamo|rimarremo|chiudiamo|negozio|locale|bar|ristorante|pizzeria|panificio|forno|studio|salone|ufficio|pasticceria",
    others:
      "strada|via|ponte|parcheggio|cucina|terrazza|piscina|iscrizioni|candidature|prenotazioni|ordini|lista|scuol[ae]|concorso|sito",
    determiner: "il|la|le|i|gli|lo",
    because: "per|causa|perche",
    unsure: "non|mai|forse|potremmo|potrebbe",
    deniedAfter: NONE,
    supposing: "se|in caso di|siete",
    partly: "prima|presto|in anticipo|anticipata|a pranzo",
  },

  sending: {
    send: "(?:da )?(?:pubblica|posta|invia|manda)(?:re|r?l[oa])?|condividi(?:l[oa])?|fallo uscire",
    tell: "avvisa(?: tutti| la gente| i clienti)?|dillo(?: a tutti)?",
    schedule: "(?:programma|pianifica)(?:r?l[oa]|re)|programma(?= per)",
    sendAfter: NONE,
    particle: NONE,
    thanks: "per favore|grazie",
    it: "questo|(?:il|un) post",
    please: "e|poi|ma|per favore|puoi",
    for: "per",
    about: "su(?:l(?:l[ao'])?|i)?|che|dicendo",
    now: "subito|adesso|ora|immediatamente",
    asap: "al piu presto|il prima possibile",
  },

  say: {
    on: () => "",
    today: { morning: "stamattina", afternoon: "oggi pomeriggio", evening: "stasera" },
    parts: { morning: "mattina", afternoon: "pomeriggio", evening: "sera" },
    weekends: ["lo scorso fine settimana", "questo fine settimana", "il prossimo fine settimana"],
  },
};
