import { NONE, type Vocabulary } from "./vocabulary.ts";

export const pt: Vocabulary = {
  common:
    "o|a|os|as|um|uma|e|ou|mas|de|do|da|dos|das|ao|aos|no|na|nos|em|com|por|para|pra|que|tem|temos|ha|vai|vamos|estamos|estaremos|noss[oa]s?|voce|so|apenas|ate|nao|ja|todo|todos|n?este|n?esta|sobre|dia|feira|obrigad[oa]",
  idioms: [
    "(?:reserve|peca|ligue|compre|encomende|agende|marque|inscreva|experimente|garanta|visite)(?: [a-z]+){0,3} hoje(?: mesmo)?|hoje mesmo|hoje em dia|(?:mundo|dias) de (?:hoje|amanha)",
    "(?:bom|boa|feliz|otim[oa]) (?:fim de semana|segunda|terca|quarta|quinta|sexta|sabado|domingo)(?: feira)?",
  ].join("|"),
  lookAlikes: "ter|dom|segunda|quinta",
  informalWeekdays: ["segunda", "terca", "quarta", "quinta", "sexta"],

  days: ["anteontem", "ontem", "hoje|hj", "amanha|amnh", "depois de amanha"],
  today: { morning: "n?esta manha", afternoon: "n?esta tarde", evening: "n?esta noite|logo a noite" },
  parts: {
    morning: "(?:de|da|pela) manha|cedo",
    afternoon: "(?:a|de|da|pela) tarde",
    evening: "(?:a|de|da|pela) noite",
  },
  units: {
    minute: "minutos?|min",
    hour: "horas?",
    day: "dias?",
    week: "semanas?",
    weekend: "fi(?:m|nal) de semana|fds",
    month: "mes",
    year: "ano",
  },

  this: "[nd]?es[ts][ea]",
  next: "proxim[oa]s?",
  last: "(?:ultim|passad)[oa]",
  nextAfter: "que vem",
  lastAfter: "passad[oa]",
  within: "daqui a|dentro de|em",
  lasting: "durante|por",
  endOf: "fi(?:m|nal) d[eoa]",
  partOf: "(?:inicio|meados|comeco) de",
  allOf: "tod[oa](?: o mes de)?|mes de",
  during: "em|durante",

  on: "n[oa]|em",
  at: "as?|pelas|ao",
  the: "o|a|ao|as|dia",
  of: "d[eoa]",
  dayNumber: "dias?",
  counted: "aniversario|andar|por cento|de desconto",
  from: "desde|a partir d[eoa]s?|comeca(?:m|mos)?|depois d[eoa]",
  until: "ate|termina|acaba|expira",
  by: "antes d[eoa]|prazo|ultimo dia",
  through: "ao?|ate",
  between: "entre",
  and: "e|ou",
  only: "so|apenas|somente",
  except: "exceto|excepto|menos|em vez d[eoa]",
  moved: "adiad[oa]|remarcad[oa]|mudou|passa d[eoa]",

  every: "tod[oa]s?(?: [oa]s)?|cada|aos|(?<!ate )(?:as|ao|a(?= [a-z]+a\\b))|noss[oa]|uma?",
  everyAfter: "do mes|de cada mes",
  weekly: "semanal(?:mente)?|toda semana|todas as semanas|sempre|folga|descanso",
  nth: "(?:primeir|terceir)[oa]|segundo",
  workdays: "dias uteis",
  weekends: "fi(?:ns|nais) de semana",
  daily: "todos os dias|diariamente",
  describing: "d[eoa]",

  recap:
    "foi|foram|estava|estivemos|esteve|tivemos|obrigad[oa] (?:a tod[oa]s|a quem|por (?:terem|vir|virem)|pela presenca)|vieram|fotos d[eoa]|ganhamos",
  offer:
    "\\d ?%|\\d ?(?:x|por) ?\\d|leve \\d|descontos?|ofertas?|promo(?:cao|coes)?|saldos|liquidacao|gratis|metade do preco|valid[oa]|sorteio|cupom",
  invitation: "venham?|vem|esperamos por|bilhetes|ingressos|convidamos",
  order: "encomend[a-z]{1,3}|pedidos?|peca|reserv[a-z]{1,3}|inscri[a-z]{3,5}|inscreva",
  open: "abert[oa]s?|abrimos|horarios?|funcionamento|funcionamos",
  back: "voltamos|reabrimos|reabertura|de volta|regressamos|retornamos",

  closure: {
    closed:
      "(?:fecha|encerra)(?:d[oa]s?|mos|remos|m|r)?|nao (?:abrimos|abriremos|abre|vamos abrir|funcionamos|funcionaremos)|(?:de|em) ferias|ferias coletivas",
    restDay: "(?:dia de )?(?:folga|descanso)(?: semanal)?",
    we: "estamos|estaremos|vamos|fechamos|encerramos|loja|cafe|restaurante|padaria|pastelaria|salao|clinica|escritorio|espaco|casa|estudio",
    others:
      "rua|estrada|ponte|estacionamento|cozinha|esplanada|piscina|inscricoes|candidaturas|reservas|encomendas|pedidos|lista|escolas?|sorteio|promocao|site",
    determiner: "o|a|os|as|noss[oa]s?",
    because: "para|por|devido|porque",
    unsure: "nao|nunca|talvez|podemos|pode ser",
    deniedAfter: NONE,
    supposing: "se|caso|sera que",
    partly: "mais cedo|cedo|(?:para|ao|no) almoco",
  },

  sending: {
    send: "publi(?:car?|que)|post(?:ar?|e)|envi(?:ar?|e)|mand(?:ar?|e)|partilh[ae]|compartilh[ae]",
    tell: "avis(?:ar?|e)(?: (?:o pessoal|a todos|todos|todo mundo|os clientes|as pessoas))?",
    schedule: "(?:agend|program)(?:ar|[ae](?= (?:isso |isto |o post |o )?pa?ra))",
    sendAfter: NONE,
    particle: NONE,
    thanks: "por favor|pf|obrigad[oa]",
    it: "isso|isto|(?:o|um) post|a publicacao|o",
    please: "e|depois|mas|por favor|pf|podes?|para",
    for: "para|pra",
    about: "sobre|que|dizendo",
    now: "ja|agora(?: mesmo)?|imediatamente",
    asap: "o quanto antes|o mais rapido possivel",
  },

  say: {
    on: (weekday, afterPreposition) => (afterPreposition ? "" : weekday > 5 ? "no " : "na "),
    today: { morning: "hoje de manhã", afternoon: "hoje à tarde", evening: "hoje à noite" },
    parts: { morning: "de manhã", afternoon: "à tarde", evening: "à noite" },
    weekends: ["no fim de semana passado", "este fim de semana", "no próximo fim de semana"],
  },
};
