import { NONE, type Vocabulary } from "./vocabulary.ts";

const DAY = "(?:mon|tues|wednes|thurs|fri|satur|sun)day";
const URGE =
  "book|order|pre ?order|reserve|call|ring|phone|e?mail|message|dm|contact|visit|join|sign up|subscribe|register|enrol+|apply|enquire|try|shop|buy|get|grab|claim|download|donate|start|treat|get in touch|get started|find out more|learn more|(?:pop|drop|stop|swing|come) (?:in|by)|come (?:and )?see";

export const en: Vocabulary = {
  common:
    "the|an?|and|or|but|so|if|as|at|on|in|of|for|from|to|with|by|about|is|are|will|was|we|our|us|you|your|it|its|i|my|this|that|there|all|only|until|till?|next|because|due|please|pls|not|no|then|when|come|get|everyone|people|sorry|btw|too|again",
  idioms: [
    `(?:${URGE})(?: (?:us|it|one|some|them|yours(?:elf)?|online|now|ahead|in|(?:your|an?|our|the)(?: [a-z]+){1,3}?))?(?<! (?:by|until|for)) today(?! only|'s| (?:for|and get) (?:\\d|half|free|a free))`,
    "(?:today|tomorrow)'?s (?:world|market|society|economy|climate|busy|fast|modern|digital|leaders|generation|youth|consumers|customers|standards)",
    "(?:world|leaders|stars|youth|technology|homes?|jobs) of (?:today|tomorrow)|(?:no|a (?:better|brighter|greener)) tomorrow|(?:even|still|where we are|who we are) today|to this day|(?:like|seems only|born) yesterday",
    `(?:happy|hello|tgi|throwback|flashback|taco|meatless|thank god it'?s) ${DAY}|(?:have a|enjoy (?:the|your)|happy)(?: [a-z]+)? (?:weekend|${DAY})`,
    "(?:the|some|of|in|morning|evening|winter|summer|enjoy(?:ing)? this) sun|sun(?:'s| is| was| and (?:sea|sand)| dried| out)|c'mon",
    "(?:i|we|he|she|they|you|who|was|were|have|has|had|been|just) (?:sat|wed)|(?<!(?:on|this|next) )sat (?:down|in|on|by|outside|inside|here|there|with|nav|at (?:the|a|our))",
  ].join("|"),
  lookAlikes: "sun",
  informalWeekdays: ["tues", "weds", "thur", "thurs"],

  days: [
    "(?:the )?day before yesterday",
    "yesterday|yday|last(?= night)",
    "today|2day|tdy",
    "tomm?orr?ow|tmrw?|tmw|tmoro?|tomoz|tomo|2moro|2morrow",
    "(?:the )?day after (?:tomm?orr?ow|tmrw?)",
  ],
  today: {
    morning: "this morning",
    afternoon: "this (?:afternoon|arvo)",
    evening: "tonight|tonite|2nite|this eve(?:ning)?",
  },
  parts: {
    morning: "(?:in the )?morning|morn|first thing",
    afternoon: "(?:in the )?afternoon|arvo|lunchtime",
    evening: "(?:in the )?evening|eve|(?:at )?night|nite",
  },
  units: {
    minute: "minutes?|mins?",
    hour: "hours?|hrs?",
    day: "days?",
    week: "weeks?|wks?",
    weekend: "week ?end|wk?e?nd",
    month: "month",
    year: "year",
  },

  this: "(?:this )?coming|this",
  next: "next|nxt",
  last: "last|this past",
  nextAfter: NONE,
  lastAfter: "just gone",
  within: "in",
  lasting: "for",
  endOf: "(?:the )?end(?: of)?",
  partOf: "mid|early|late|(?:start|beginning|middle) of",
  allOf: "all(?: of| through)?|throughout|(?:whole|rest|month) of",
  during: "in|during|for",

  on: "on",
  at: "at|@|around",
  the: "the",
  of: "of|in",
  dayNumber: "the|on|until|till?|by|from|closed|shut",
  counted:
    "anniversary|birthday|year|floor|time|edition|annual|century|season|place|avenue|ave|street|st|day|week|hole|visit|customer|one|coffee|drink|cup|purchase|order|item|is free|free",
  from: "from|starts?|starting|begins?|beginning|as of|since|after|effective|launch(?:es|ing)|w/c",
  until:
    "until+|'?till?|thru|through|up to|ends?|ending|ended|expires?|finishes|runs to|valid to|extended to",
  by: "by|before|no later than|deadline(?: is)?|due|(?:orders|entries|applications|bookings) close|closing date(?: is)?|last (?:orders|day)(?: is| are)?",
  through: "to|through(?: to)?|thru|until+|'?till?",
  between: "between",
  and: "and|or|n|plus",
  only: "only",
  except: "not|except|excluding|instead of|rather than|apart from",
  moved: "moved?|moving|postponed|rescheduled|changed|switched",

  every: "every(?: other| single)?|each|most|any|on a|our|your|a (?:lazy|rainy|perfect|quiet|typical)",
  everyAfter:
    "(?:of|in) (?:the|every|each) month|roasts?|vibes|feeling|motivation|blues|mood|funday|papers|staff|job|girl|boy|school|league|best|times|treats?|club",
  weekly:
    "weekly|(?:every|each) (?:week|month)|always|usually|normally|now (?:also )?(?:open|closed?)|from now on",
  nth: "first|second|third|fourth|[1-4](?:st|nd|rd|th)",
  workdays: "week ?days",
  weekends: "week ?ends",
  daily: "daily|every ?day|(?:7|seven) days|all week",
  describing: "the|a",

  recap:
    "(?:was|(?<=[a-z] )(?<!(?:people|ppl|everyone|know|so|and|but|btw|that) )were)(?! (?:[£$€\\d]|wondering|thinking|hoping|going|closed (?:from|next|this|until)))|well done|congratulations|congrats|wasn'?t|thanks?(?: you)?(?: so much| all| everyone)? (?:for (?:coming|joining|making|visiting|a|an|such)|to (?:all|every))|who (?:came|joined|made)|(?:we|i) (?:just )?(?:had|held|went|won|met|made|did|took|ran|got (?:a new|our)|sold out|(?!closed|need)[a-z]{2,}ed)(?! to)|roasted|arrived|received|last year|had (?:an?|such|so)|what an?|recap|throwback|look(?:ing)? back|(?:photos?|pics|pictures|highlights) (?:from|of)|went (?:well|great|down)|loved|enjoyed|ended|took place|posted|published|turnout",
  offer:
    "\\d ?%|percent|\\d ?(?:for|4|x) ?\\d|two for one|off|half price|1/2 price|sale|offers?|deals?|discount|promo|code|voucher|coupon|valid|free|bogof|giveaway|competition|specials?|happy hour|early bird",
  invitation: "join us|come (?:along|to|and|down)|drop in|pop in|rsvp|tickets?|don'?t miss|invited?|see you",
  order: "(?:pre ?)?orders?|book(?:ings?)?|reserve|apply|enter|register|sign up|rsvp",
  open: "open|opening (?:hours|times)|hours",
  back: "back|re ?open(?:s|ing)?|open again|open as (?:usual|normal)|see you|return(?:ing)?|normal hours",

  closure: {
    closed:
      "closed|shut(?:ting)?|clos(?:e|es|ing)(?! to| by| date| down sale)|closure|(?:not|won'?t|wont)(?: be)? open(?:ing)?|(?:aren'?t|isn'?t|can'?t|don'?t|never) open|(?<=(?:we'?re|we are|we'?ll be|i'?m) )(?:away|off(?! to)|on (?:holiday|vacation))|taking a break|annual leave",
    restDay: "day off|rest day|closing day",
    we: "we|we'?re|i|i'?m|shop|store|cafe|bakery|restaurant|salon|studio|office|clinic|practice|surgery|pub|gym|business|gallery|museum|doors|everything|place|deli",
    others:
      "roads?|street|lane|bridge|motorway|car park|parking|station|kitchen|terrace|garden|patio|pool|sauna|toilets?|lift|upstairs|applications?|entries|bookings?|orders|registrations?|nominations|voting|poll|survey|competition|giveaway|sales?|offer|list|schools?|banks?|lines?|website|online shop|deal|others|everyone else|next door|neighbou?rs?",
    determiner: "the|our|their|his|her",
    because: "for|due to|because|as|while|after|so",
    unsure:
      "not|never|no longer|aren'?t|isn'?t|won'?t|don'?t|might|may|maybe|perhaps|possibly|could|would|thinking|used to",
    deniedAfter: NONE,
    supposing:
      "if|unless|whether|in case|should we|shall we|are (?:we|you)|is the|will (?:we|you)|do (?:we|you)",
    partly: "early|earlier|late|half day|(?:for|over|at) lunch|an hour|briefly",
  },

  sending: {
    send: "post(?:ed)?|publish(?:ed)?|send|sent|(?<!and )share|tweet|announce|put|go (?:out|live|up)|get(?= (?:it|this) out)",
    tell: "(?:tell|let) (?:people|ppl|folks?|everyone|everybody|them|(?:our |the |my )?(?:customers|followers|regulars))(?: know)?",
    schedule: "s[ch]{1,2}edule[d]?|queue",
    sendAfter: NONE,
    particle: NONE,
    thanks: "please|pls|plz|thanks|thx|ta",
    it: "(?:it|this(?: one| post)?|that|them|these|(?:the|a) post)(?: out| up)?|out|up",
    please:
      "and|then|but|so|just|please|pls|plz|(?:can|could|would) (?:you|u)|(?:have|make|let) (?:it|this)|(?:(?:it|this) )?(?:needs to|has to|should|must)(?: be)?|(?:i )?(?:want|need|would like) (?:it|this)(?: to)?|to(?: be)?(?= go| posted| published| sent)",
    for: "for",
    about: "about|saying|to say|re",
    now: "(?:right )?now|right away|straight ?away|immediately|at once|urgently",
    asap: "asap|a\\.s\\.a\\.p\\.?|as soon as (?:possible|you can)",
  },

  say: {
    on: (_weekday, afterPreposition) => (afterPreposition ? "" : "on "),
    today: { morning: "this morning", afternoon: "this afternoon", evening: "tonight" },
    parts: { morning: "morning", afternoon: "afternoon", evening: "evening" },
    weekends: ["last weekend", "this weekend", "next weekend"],
    contractions: [[/(?<=\d \p{L}+ )(?=morning|afternoon|evening)/iu, "in the "]],
  },
};
