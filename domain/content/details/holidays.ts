import { DateTime } from "luxon";
import { phrases, simplified, WORD_END, WORD_START } from "./spelling.ts";

type Rule = (year: number) => DateTime;

interface Entry {
  /** Its names in the seven languages, as a pattern for simplified text. */
  names: string;
  /** Names that are as often the weeks around the day: "our Christmas stollen". */
  seasons?: string;
  /** Left out where countries differ too much for a guess. */
  day?: Rule;
  /** By country codes, with spaces between them. */
  elsewhere?: Record<string, Rule>;
}

const SUNDAY = 7;

const fixed =
  (month: number, day: number): Rule =>
  (year) =>
    DateTime.utc(year, month, day);

/** The first such weekday on or after a date: the second Sunday of May is the first from the 8th. */
const first =
  (weekday: number, month: number, day: number): Rule =>
  (year) => {
    const from = DateTime.utc(year, month, day);
    return from.plus({ days: (weekday - from.weekday + 7) % 7 });
  };

/** Days from Easter Sunday, which follows the full moon of the Gregorian tables. */
const easter =
  (days: number): Rule =>
  (year) => {
    const [golden, century] = [year % 19, Math.floor(year / 100)];
    const drift = century - Math.floor(century / 4) - Math.floor((8 * century + 13) / 25);
    const moon = (19 * golden + 15 + drift) % 30;
    const fullMoon = 21 + moon - (moon === 29 || (moon === 28 && golden > 10) ? 1 : 0);
    const eve = DateTime.utc(year, 3, 1).plus({ days: fullMoon - 1 });
    return eve.plus({ days: 7 - (eve.weekday % 7) + days });
  };

const shifted =
  (rule: Rule, days: number): Rule =>
  (year) =>
    rule(year).plus({ days });

const thanksgiving = first(4, 11, 22);
const kingsDay: Rule = (year) =>
  DateTime.utc(year, 4, DateTime.utc(year, 4, 27).weekday === SUNDAY ? 26 : 27);
/** The last Sunday of May, unless Pentecost has it. */
const frenchMothersDay: Rule = (year) => {
  const day = first(SUNDAY, 5, 25)(year);
  return day.equals(easter(49)(year)) ? day.plus({ weeks: 1 }) : day;
};

const HOLIDAYS = {
  "Christmas Eve": {
    names:
      "(?:christmas|xmas) eve|heilig ?abend|heilige[nr] abend|noche ?buena|(?:reveillon|veille) de noel|vigilia di natale|(?:vespera|noite) de natal|consoada|kerstavond",
    day: fixed(12, 24),
  },
  "Boxing Day": {
    names:
      "boxing day|st\\.? stephen'?s day|(?:2\\.?|zweite[nr]?) weihnachts(?:feier)?tag|stefanitag|stephanstag|san esteban|sant esteve|santo stefano|(?:tweede|2e) kerstdag",
    day: fixed(12, 26),
  },
  "Christmas Day": {
    names:
      "(?:christmas|xmas) day|(?:(?:1\\.?|erste[nr]?) )?weihnachts(?:feier)?tag|christtag|dia de (?:navidad|natal)|jour de noel|giorno di natale|(?:eerste|1e) kerstdag|(?:1[e.]|e?erste[nr]?)(?= (?:en|und|&) (?:2[e.]|tweede|zweite[nr]?) (?:kerstdag|weihnachts))",
    seasons: "christmas|xmas|weihnachten|navidad|noel|natale|natal|kerst(?:mis)?",
    day: fixed(12, 25),
  },
  "New Year's Eve": {
    names:
      "new year'?s? eve|nye|hogmanay|silvester|noche ?vieja|(?:saint|st) sylvestre|reveillon du (?:nouvel an|jour de l'an)|san silvestro|ultimo dell'anno|vigilia di capodanno|vespera de ano novo|passagem de ano|oudejaars(?:avond|dag)|oudjaar",
    seasons: "fin de ano|oud en nieuw|reveillon",
    day: fixed(12, 31),
  },
  "New Year's Day": {
    names:
      "new year'?s? day|neujahr(?:stag)?|dia de ano (?:nuevo|novo)|jour de l'an|primo dell'anno|nieuwjaarsdag",
    seasons: "new year(?:'?s)?|ano (?:nuevo|novo)|nouvel an|capodanno|nieuwjaar",
    day: fixed(1, 1),
  },
  "Twelfth Night": { names: "twelfth night|noche de reyes", day: fixed(1, 5) },
  Epiphany: {
    names:
      "heilige[n]? drei koe?nige|dreikoe?nig(?:stag)?|dia de (?:los )?(?:reyes(?: magos)?|reis)|epiphanie|epifania|driekoningen",
    seasons: "epiphany|reyes(?: magos)?|befana",
    day: fixed(1, 6),
  },
  "Burns Night": { names: "burns'? night", day: fixed(1, 25) },
  Candlemas: { names: "candlemas|chandeleur", day: fixed(2, 2) },
  "Valentine's Day": {
    names:
      "(?:st\\.? )?valentine'?s? day|valentinstag|dia de (?:san valentin|los enamorados|sao valentim)|valentijnsdag",
    seasons: "valentine'?s?|san valentino?|(?:saint|st) valentin|sao valentim|valentijn",
    day: fixed(2, 14),
  },
  "Dia dos Namorados": { names: "dia dos namorados", day: fixed(2, 14), elsewhere: { BR: fixed(6, 12) } },
  "Women's Day": {
    names:
      "women'?s day|(?:welt)?frauentag|dia (?:internacional )?(?:de la mujer|da mulher)|journee de la femme|festa della donna|vrouwendag",
    day: fixed(3, 8),
  },
  "St Patrick's Day": { names: "(?:(?:st\\.?|saint) patrick|(?:st\\.? )?paddy)'?s day", day: fixed(3, 17) },
  "Rose Monday": { names: "rosenmontag", day: easter(-48) },
  "Shrove Tuesday": {
    names:
      "shrove tuesday|pancake (?:day|tuesday)|mardi gras|fas(?:chings|tnachts)dienstag|martes de carnaval|martedi grasso|terca(?: feira)? de carnaval",
    day: easter(-47),
  },
  "Ash Wednesday": {
    names:
      "ash wednesday|aschermittwoch|miercoles de ceniza|mercredi des cendres|mercoledi delle ceneri|quarta(?: feira)? de cinzas|aswoensdag",
    day: easter(-46),
  },
  "Palm Sunday": {
    names: "palm sunday|palmsonntag|domingo de ramos|dimanche des rameaux|domenica delle palme|palmzondag",
    day: easter(-7),
  },
  "Maundy Thursday": {
    names:
      "maundy thursday|grue?ndonnerstag|(?:jueves|giovedi) santo|jeudi saint|quinta feira santa|witte donderdag",
    day: easter(-3),
  },
  "Good Friday": {
    names:
      "good friday|karfreitag|(?:viernes|venerdi) santo|vendredi saint|sexta(?: feira)? santa|goede vrijdag",
    day: easter(-2),
  },
  "Easter Saturday": {
    names: "(?:easter|holy) saturday|(?:kar|oster)samstag|saba[dt]o santo|samedi saint|paaszaterdag",
    day: easter(-1),
  },
  "Easter Monday": {
    names:
      "easter monday|ostermontag|lunes de pascua|lundi de paques|pasquetta|lunedi (?:dell'angelo|di pasqua)|segunda(?: feira)? de pascoa|(?:tweede|2e) paasdag|paasmaandag",
    day: easter(1),
  },
  "Easter Sunday": {
    names:
      "easter (?:sun)?day|ostersonntag|domingo de (?:pascua|pascoa|resurreccion)|(?:dimanche|jour) de paques|(?:domenica|giorno) di pasqua|(?:eerste|1e) paasdag|paaszondag",
    seasons: "easter|ostern|pascua|paques|pasqua|pascoa|pasen",
    day: easter(0),
  },
  "Ascension Day": {
    names:
      "ascension day|(?<!maria )(?:christi )?himmelfahrt|(?:jeudi de )?l'ascension|ascensione|hemelvaart(?:sdag)?",
    day: easter(39),
  },
  "Whit Monday": {
    names: "whit monday|pfingstmontag|lundi de pentecote|(?:tweede|2e) pinksterdag|pinkstermaandag",
    day: easter(50),
  },
  Pentecost: {
    names: "whit sunday|pfingstsonntag|(?:eerste|1e) pinksterdag",
    seasons: "pentecost(?:es?)?|whitsun|pfingsten|pentecote|pinksteren",
    day: easter(49),
  },
  "Corpus Christi": { names: "corpus (?:christi|domini)|fronleichnam|corpo de deus", day: easter(60) },
  "April Fools' Day": { names: "april fool'?s'? day", day: fixed(4, 1) },
  "Sant Jordi": { names: "sant jordi|st\\.? george'?s day", day: fixed(4, 23) },
  "Liberation Day": { names: "festa della liberazione|dia da liberdade", day: fixed(4, 25) },
  "King's Day": { names: "koningsdag|king'?s day", day: kingsDay },
  "May Day": {
    names:
      "may day|tag der arbeit|dia del? (?:trabajo|trabajador)|fete du travail|festa (?:del lavoro|dei lavoratori)|dia do trabalh(?:o|ador)|dag van de arbeid",
    day: fixed(5, 1),
  },
  "Labour Day": { names: "labou?r day", day: fixed(5, 1), elsewhere: { "US CA": first(1, 9, 1) } },
  Bevrijdingsdag: { names: "bevrijdingsdag", day: fixed(5, 5) },
  "Mothering Sunday": { names: "mothering sunday", day: easter(-21) },
  "Mother's Day": {
    names:
      "mother'?s'? day|muttertag|dia de las? madres?|fete des meres|festa della mamma|dia das? maes?|moederdag",
    elsewhere: {
      "GB IE": easter(-21),
      "US CA AU NZ ZA IN DE AT CH IT NL BE BR CL CO PE": first(SUNDAY, 5, 8),
      "ES PT": first(SUNDAY, 5, 1),
      FR: frenchMothersDay,
      MX: fixed(5, 10),
      AR: first(SUNDAY, 10, 15),
    },
  },
  "Father's Day": {
    names: "father'?s'? day|vatertag|dia del padre|fete des peres|festa del papa|dia dos? pais?|vaderdag",
    elsewhere: {
      "GB IE US CA ZA IN FR NL MX AR CL CO PE": first(SUNDAY, 6, 15),
      "ES PT IT": fixed(3, 19),
      "AT BE": first(SUNDAY, 6, 8),
      "AU NZ": first(SUNDAY, 9, 1),
      CH: first(SUNDAY, 6, 1),
      DE: easter(39),
      BR: first(SUNDAY, 8, 8),
    },
  },
  "Memorial Day": { names: "memorial day", elsewhere: { US: first(1, 5, 25) } },
  "Festa della Repubblica": { names: "festa della repubblica", day: fixed(6, 2) },
  "Independence Day": { names: "independence day", elsewhere: { US: fixed(7, 4), IN: fixed(8, 15) } },
  "Bastille Day": { names: "bastille day", day: fixed(7, 14) },
  Assumption: { names: "ferragosto|mariae? himmelfahrt|l'assomption", day: fixed(8, 15) },
  "German Unity Day": { names: "tag der deutschen einheit", day: fixed(10, 3) },
  Halloween: { names: "hallowe'?en (?:night|day)", seasons: "hallowe'?en", day: fixed(10, 31) },
  "All Saints' Day": {
    names: "all saints'? day|allerheiligen|todos (?:los|os) santos|toussaint|ognissanti",
    day: fixed(11, 1),
  },
  "Bonfire Night": { names: "bonfire night|guy fawkes (?:night|day)", day: fixed(11, 5) },
  "St Martin's Day": { names: "martinstag|sint maarten|sao martinho", day: fixed(11, 11) },
  Thanksgiving: {
    names: "thanksgiving day",
    seasons: "thanksgiving",
    day: thanksgiving,
    elsewhere: { CA: first(1, 10, 8) },
  },
  "Black Friday": { names: "black friday", day: shifted(thanksgiving, 1) },
  "Cyber Monday": { names: "cyber monday", day: shifted(thanksgiving, 4) },
  Sinterklaas: {
    names: "pakjesavond|sinterklaasavond",
    seasons: "sinterklaas",
    day: fixed(12, 5),
    elsewhere: { BE: fixed(12, 6) },
  },
  "St Nicholas' Day": { names: "nikolaustag", seasons: "nikolaus|(?:saint|st) nicolas", day: fixed(12, 6) },
  "Immaculate Conception": { names: "immacolata|la inmaculada|imaculada conceicao", day: fixed(12, 8) },
} satisfies Record<string, Entry>;

/** A holiday, by its English name. */
export type Holiday = keyof typeof HOLIDAYS;

export interface NamedHoliday {
  holiday: Holiday;
  start: number;
  end: number;
  /** The name may mean the weeks around the day, as "Christmas" does and "Christmas Eve" does not. */
  season: boolean;
}

const ENTRIES = Object.entries(HOLIDAYS) as [Holiday, Entry][];
// The names of days come first, since many begin with the name of a season.
const NAMES = [
  ...ENTRIES.map(([holiday, { names }]) => ({ holiday, source: names, season: false })),
  ...ENTRIES.flatMap(([holiday, { seasons }]) => (seasons ? { holiday, source: seasons, season: true } : [])),
];
const ANY_NAME = new RegExp(
  `${WORD_START}(?:${NAMES.map(({ source }) => `(${phrases(source)})`).join("|")})${WORD_END}`,
  "g",
);

/** The holidays that a text names, in any of the seven languages, with or without accents. */
export function holidaysIn(text: string): NamedHoliday[] {
  return [...simplified(text).matchAll(ANY_NAME)].flatMap((match) => {
    const name = NAMES[match.slice(1).findIndex(Boolean)];
    const [start, end] = [match.index, match.index + match[0].length];
    return name ? { holiday: name.holiday, start, end, season: name.season } : [];
  });
}

/** Its day in a year, at midnight UTC. Null when that depends on a country that is not known. */
export function holidayIn(holiday: Holiday, year: number, country?: string | null): DateTime | null {
  const { day, elsewhere = {} }: Entry = HOLIDAYS[holiday];
  const code = country?.slice(0, 2).toUpperCase() ?? "";
  const local = Object.entries(elsewhere).find(([countries]) => countries.split(" ").includes(code));
  return (local?.[1] ?? day)?.(year) ?? null;
}
