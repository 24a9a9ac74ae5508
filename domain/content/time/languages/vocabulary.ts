export type Part = "morning" | "afternoon" | "evening";

/**
 * What a language calls the things that the readers look for. Each entry is a pattern for simplified text (lower
 * case, no accents), in which a space stands for any gap. Of two choices that start alike, the longer comes first.
 */
export interface Vocabulary {
  /** Small words. They tell the language, and that the word before them does not describe a noun. */
  common: string;
  /** Phrases in which a day's name is no day: "Guten Morgen", "book today". */
  idioms: string;
  /** Weekdays that are ordinary words too. */
  lookAlikes: string;
  /** Those of the calendar's informal names that are this language's. */
  informalWeekdays?: string[];

  /** From the day before yesterday to the day after tomorrow. */
  days: [string, string, string, string, string];
  /** "This morning", "tonight". */
  today: Record<Part, string>;
  /** After a day, as in "Friday night". */
  parts: Record<Part, string>;
  units: Record<"minute" | "hour" | "day" | "week" | "weekend" | "month" | "year", string>;

  this: string;
  next: string;
  last: string;
  nextAfter: string;
  lastAfter: string;
  /** "In" three days. */
  within: string;
  /** "For" three days. */
  lasting: string;
  endOf: string;
  /** "Mid" January. */
  partOf: string;
  /** "All" January. */
  allOf: string;
  /** "In" January. */
  during: string;

  on: string;
  at: string;
  the: string;
  of: string;
  /** Before a day of the month that has no month. */
  dayNumber: string;
  /** What ordinals count, other than days. */
  counted: string;
  from: string;
  until: string;
  by: string;
  through: string;
  between: string;
  and: string;
  only: string;
  /** Before a day that is not the one: "except", "instead of". */
  except: string;
  moved: string;

  /** Before a weekday that recurs. */
  every: string;
  /** After one. */
  everyAfter: string;
  /** Anywhere in its clause. */
  weekly: string;
  /** Before one weekday of several in a month: "first". */
  nth: string;
  /** Monday to Friday, and Saturday and Sunday, in every week. */
  workdays: string;
  weekends: string;
  daily: string;
  /** Before a weekday that may describe a thing: "menú del domingo". */
  describing: string;

  recap: string;
  offer: string;
  invitation: string;
  order: string;
  open: string;
  back: string;

  closure: {
    closed: string;
    /** A day off each week. */
    restDay: string;
    /** The business itself. */
    we: string;
    /** Other things that close. */
    others: string;
    /** What a clause about some other thing starts with. */
    determiner: string;
    because: string;
    /** Negations and doubts. */
    unsure: string;
    /** A negation that follows its verb. */
    deniedAfter: string;
    /** What a condition or a question starts with. */
    supposing: string;
    /** Less than a day. */
    partly: string;
  };

  sending: {
    /** Verbs that come before the time. */
    send: string;
    /** Verbs with their listeners: "tell people". */
    tell: string;
    /** Verbs whose object can only be a time. */
    schedule: string;
    /** Verbs that come after the time. */
    sendAfter: string;
    /** The part of a verb that ends its clause. */
    particle: string;
    it: string;
    thanks: string;
    /** What may stand before an instruction. */
    please: string;
    for: string;
    /** What the subject follows. */
    about: string;
    now: string;
    /** Asks for haste even with no verb. */
    asap: string;
  };

  /** Words to write, not patterns. */
  say: {
    on(weekday: number, afterPreposition: boolean): string;
    today: Record<Part, string>;
    parts: Record<Part, string>;
    /** Last, this and next. */
    weekends: [string, string, string];
    /** Words that merge where the new ones meet the old. */
    contractions?: [RegExp, string][];
  };
}

/** For an entry that a language has no words for. */
export const NONE = "(?!)";
