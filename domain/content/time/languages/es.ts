import { NONE, type Vocabulary } from "./vocabulary.ts";

export const es: Vocabulary = {
  common:
    "el|la|los|las|un|una|y|o|pero|de|del|al|a|en|con|por|para|que|es|son|hay|esta|este|estamos|estaremos|tenemos|habra|nuestr[oa]s?|os|te|se|solo|hasta|desde|no|ya|todo|todos|sobre|muy|gracias|dia",
  idioms: [
    "(?:la|una|cada|media|buena|del|(?<=(?:muy|turno|horario) )de) manana|hoy en dia|hoy por hoy|(?:mundo|jovenes) de (?:hoy|manana)",
    "(?:reserva|pide|llama|compra|apuntate|visita|inscribete|contacta|escribe|prueba|suscribete)(?:nos|l[oa])?(?: (?:tu|el|la) [a-z]+| ya)? hoy(?: mismo)?",
    "(?:el|al|del|la|de) mar(?! \\d)|(?:feliz|buen) (?:lunes|martes|miercoles|jueves|viernes|sabado|domingo|finde|fin de semana)",
  ].join("|"),
  lookAlikes: "mar",

  days: ["anteayer|antes de ayer", "ayer|anoche", "hoy", "manana|mnn", "pasado manana"],
  today: { morning: "esta manana", afternoon: "esta tarde", evening: "esta noche" },
  parts: {
    morning: "(?:por|en|de|a) la manana|temprano",
    afternoon: "(?:(?:por|en|de|a) la )?tarde",
    evening: "(?:(?:por|en|de|a) la )?noche",
  },
  units: {
    minute: "minutos?|min",
    hour: "horas?",
    day: "dias?",
    week: "semanas?",
    weekend: "fin de semana|finde",
    month: "mes",
    year: "ano",
  },

  this: "est[ea]",
  next: "(?:este )?proxim[oa]s?",
  last: "pasad[oa]",
  nextAfter: "que viene|proxim[oa]",
  lastAfter: "pasad[oa]",
  within: "dentro de|en",
  lasting: "durante|por",
  endOf: "(?:fin(?:al(?:es)?)?) del?",
  partOf: "(?:principios|mediados|primeros) de",
  allOf: "tod[oa](?: el mes de)?|el mes de",
  during: "en|durante",

  on: "el|en",
  at: "a las?|sobre las?|a",
  the: "el|la|las|dia",
  of: "del?",
  dayNumber: "el|del|al|dia",
  counted: "aniversario|cumpleanos|piso|por ciento|de descuento",
  from: "desde|a partir del?|empieza|comienza|empezamos|empiezan|despues del?",
  until: "hasta|termina|acaba|finaliza|caduca",
  by: "antes del?|fecha limite|ultimo dia|como tarde",
  through: "al?|hasta",
  between: "entre",
  and: "y|o",
  only: "solo|solamente|unicamente",
  except: "excepto|salvo|menos|en (?:vez|lugar) del?",
  moved: "aplazad[oa]|aplaza|traslada|pasa del?|cambia",

  every: "los|cada|nuestro|un",
  everyAfter: "de cada mes|del mes",
  weekly: "semanal(?:es|mente)?|cada semana|siempre|ahora tambien|descanso",
  nth: "primer|segundo|tercer|cuarto",
  workdays: "entre semana|dias laborables",
  weekends: "fines de semana",
  daily: "todos los dias|a diario",
  describing: "del?",

  recap:
    "fue(?:ron)?|estuv(?:o|imos|isteis)|tuvimos|gracias (?:a tod[oa]s|por (?:venir|acompanarnos|asistir))|vinisteis|vinieron|pasamos|(?:fotos|resumen) del?|ganamos|disfrutamos",
  offer:
    "\\d ?%|\\d ?(?:x|por) ?\\d|descuentos?|dto|ofertas?|rebajas|promo(?:cion)?|gratis|mitad de precio|valid[oa]|sorteo|cupon",
  invitation: "ven|venid|te esperamos|os esperamos|entradas|invitamos",
  order: "pedidos?|pide|encarg[a-z]{1,4}|reserv[a-z]{1,4}|inscri[a-z]{3,8}|apuntate",
  open: "abiert[oa]s?|abrimos|horarios?",
  back: "volvemos|reabrimos|de vuelta|regresamos|de nuevo|nos vemos",

  closure: {
    closed:
      "cerrad[oa]s?|cerra(?:mos|remos|ra)|cierran?|cierre|no abri(?:mos|remos)|no abre|(?<=(?:estamos|estaremos|vamos) )de vacaciones",
    restDay: "(?:dia de )?descanso(?: semanal)?|descansamos",
    we: "estamos|estaremos|cerra(?:mos|remos)|permaneceremos|tienda|local|cafeteria|cafe|bar|restaurante|panaderia|negocio|oficina|clinica|salon|estudio|peluqueria",
    others:
      "calle|carretera|puente|parking|cocina|terraza|piscina|inscripcion(?:es)?|plazo|reservas|pedidos|lista|colegios?|sorteo|web",
    determiner: "el|la|los|las|nuestr[oa]s?",
    because: "por|debido|porque",
    unsure: "no|nunca|quizas?|tal vez|puede que|a lo mejor|igual",
    deniedAfter: NONE,
    supposing: "si|en caso de",
    partly: "antes|temprano|pronto|a mediodia",
  },

  sending: {
    send: "publica(?:r|d)?(?:l[oa])?|postea(?:r)?(?:l[oa])?|(?:envia|manda)(?:r)?(?:l[oa])?|sube(?:l[oa])?|compartelo|(?:que )?salga",
    tell: "avisa(?:r|d)?(?: a (?:la gente|todos|los clientes))?|dilo|diselo a (?:la gente|todos)",
    schedule: "(?:programa|agenda)r?l[oa]|programar?(?= para| esto)",
    sendAfter: NONE,
    particle: NONE,
    thanks: "por favor|porfa|gracias",
    it: "esto|eso|(?:el|un) post|la publicacion",
    please: "y|luego|pero|por favor|porfa|puedes|para",
    for: "para",
    about: "sobre|que|diciendo",
    now: "ya(?: mismo)?|ahora(?: mismo)?|de inmediato|inmediatamente|enseguida",
    asap: "cuanto antes|lo antes posible",
  },

  say: {
    on: () => "el ",
    today: { morning: "esta mañana", afternoon: "esta tarde", evening: "esta noche" },
    parts: { morning: "por la mañana", afternoon: "por la tarde", evening: "por la noche" },
    weekends: ["el fin de semana pasado", "este fin de semana", "el próximo fin de semana"],
    contractions: [[/(?<=^(?:de|a)) e(?=l )/i, ""]],
  },
};
