/** Where and when a text is read. */
export interface Locale {
  now: Date;
  zone: string;
  /** The preferred hour, for a day that comes with no time. */
  hour: number;
  /** A code such as "de-AT", or a name such as "German". */
  language?: string | null;
  country?: string | null;
}

/** Whole days run from 00:00:00.000 to 23:59:59.999 in the client's zone. */
export interface Span {
  from: Date;
  until: Date;
}

export function overlap(a: Span, b: Span): boolean {
  return a.from <= b.until && b.from <= a.until;
}
