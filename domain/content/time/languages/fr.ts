import { NONE, type Vocabulary } from "./vocabulary.ts";

export const fr: Vocabulary = {
  common:
    "le|la|les|l(?=')|un|une|des|du|de|d(?=')|et|ou|mais|a|au|aux|en|avec|pour|sur|dans|chez|que|est|c'est|sont|sera|sommes|serons|nous|on|vous|notre|nos|votre|ce|cette|il|jusqu|pas|ne|tout|tous|merci|inclus|seulement|uniquement",
  idioms: [
    "(?:reservez|commandez|appelez|inscrivez|contactez|essayez|profitez|abonnez)(?: [a-z]+){0,3} aujourd'? ?hui|des aujourd'? ?hui|(?:monde|jeunes) (?:d'aujourd'hui|de demain)",
    "(?:le|ce|un|du|au) jeu(?! \\d)|(?:la|de|en) mer|bon (?:week ?end|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche)",
  ].join("|"),
  lookAlikes: "mar|mer|jeu|sam|dim",

  days: ["avant hier", "hier", "aujourd'? ?hui|auj|ajd", "demain|2main", "apres demain"],
  today: { morning: "ce matin", afternoon: "cet(?:te)? (?:apres midi|aprem)", evening: "ce soir|cette nuit" },
  parts: {
    morning: "(?:au |du |le )?matin",
    afternoon: "(?:(?:de )?l')?apres midi|aprem",
    evening: "(?:au |du |le )?soir|en soiree",
  },
  units: {
    minute: "minutes?|min",
    hour: "heures?|h",
    day: "jours?",
    week: "semaines?",
    weekend: "week ?end|we",
    month: "mois",
    year: "annee",
  },

  this: "ce(?:tte)?",
  next: "prochaine?",
  last: NONE,
  nextAfter: "prochaine?|qui vient",
  lastAfter: "derniere?|passee?",
  within: "dans",
  lasting: "pendant|pour|durant",
  endOf: "fin(?: du mois de| du| de(?: l')?| d')?",
  partOf: "debut|mi",
  allOf: "tout(?:e)?(?: le mois d[e'])?|mois d[e']",
  during: "en",

  on: "le|a|au",
  at: "a|vers",
  the: "le|la|l'",
  of: "de|d'|du",
  dayNumber: "le|du|au",
  counted: "anniversaire|etage|edition|arrondissement|offerte?|gratuite?",
  from: "a partir d[ue']|a compter d[ue']|des|depuis|apres|commence|debute",
  until: "jusqu'? ?(?:au?|en)|termine|expire|prend fin",
  by: "avant|au plus tard|date limite|d'ici|dernier jour",
  through: "au?|jusqu'? ?au?",
  between: "entre",
  and: "et|ou",
  only: "seulement|uniquement",
  except: "sauf|pas|hors|au lieu d[ue]",
  moved: "reportee?|deplacee?|decalee?",

  every: "les?|chaque|notre|un",
  everyAfter: "du mois|de chaque mois",
  weekly: "hebdo(?:madaire)?|chaque semaine|toujours|desormais",
  nth: "premier|1er|deuxieme|troisieme|quatrieme",
  workdays: "en semaine",
  weekends: "week ?ends",
  daily: "tous les jours|7 ?j ?/ ?7",
  describing: "du",

  recap:
    "etai(?:t|ent)|etions|merci (?:a tou(?:te)?s|d'etre|pour (?:votre (?:presence|venue)|cette|ce))|retour (?:sur|en images)|(?:photos|souvenirs?) d[ue]|avons (?:eu|accueilli|fete|gagne)|a eu lieu|quelle (?:belle )?(?:soiree|journee)",
  offer:
    "\\d ?%|\\d ?(?:pour|x) ?\\d|reductions?|remises?|offres?|offerte?s?|promos?|promotions?|soldes|gratuite?s?|moitie prix|valable|concours",
  invitation: "venez|rejoignez|rendez vous|rdv|billets?|invitons",
  order: "(?:pre)?command[a-z]{1,3}|reserv[a-z]{1,7}|inscri[a-z]{3,8}",
  open: "ouverte?s?|horaires?|ouverture",
  back: "reouverture|de retour|rouvr[a-z]{1,5}|reprise|retour",

  closure: {
    closed:
      "(?<!(?:la|une) )ferm(?:ee?s?|ons|erons|era|ent)|fermeture|en (?:conges?|vacances)|conges(?: annuels)?|(?:ne serons |ne sommes )?pas ouverte?s?|n'ouvr[a-z]{1,5} pas",
    restDay: "(?:jour de )?repos|(?:fermeture|repos) hebdomadaire|jour de fermeture",
    we: "nous|on|je|boutique|magasin|cafe|restaurant|resto|boulangerie|salon|cabinet|atelier|bureau|etablissement|portes",
    others:
      "rue|route|pont|parking|cuisine|terrasse|piscine|inscriptions?|candidatures|reservations|commandes|liste|ecoles?|concours|site",
    determiner: "le|la|les|notre|nos",
    because: "pour|cause|en raison|car",
    unsure: "pas|jamais|peut etre|pourrait|pourrions|risque",
    deniedAfter: "pas|jamais",
    supposing: "si|s'il|en cas d[e']|est ce que|etes vous",
    partly: "plus tot|tot|anticipee|(?:a|le|ce) midi",
  },

  sending: {
    send: "(?:a )?(?:publie[rz]?|poste[rz]?|envoie|envoye[rz]|partage[rz]?|diffuse[rz]?)",
    tell: "previens(?: (?:les (?:gens|clients)|tout le monde))?|dis le(?: a tout le monde| aux (?:gens|clients))?",
    schedule: "(?:a )?(?:programme[rz]|planifie[rz]?)|programme(?= (?:le|la|ca) pour)",
    sendAfter: NONE,
    particle: NONE,
    thanks: "stp|svp|merci",
    it: "ca|cela|le post|la publication|le|la",
    please: "et|puis|mais|stp|svp|merci de|(?:peux tu|tu peux)(?: le)?",
    for: "pour",
    about: "sur|que|a propos",
    now: "(?:des )?maintenant|tout de suite|immediatement|de suite",
    asap: "des que possible|au plus vite",
  },

  say: {
    on: () => "",
    today: { morning: "ce matin", afternoon: "cet après-midi", evening: "ce soir" },
    parts: { morning: "matin", afternoon: "après-midi", evening: "soir" },
    weekends: ["le week-end dernier", "ce week-end", "le week-end prochain"],
    contractions: [
      [/(?<=^d)e (?=aujourd|hier)/i, "’"],
      [/(?<=^d)['’](?!aujourd|hier)/i, "e "],
    ],
  },
};
