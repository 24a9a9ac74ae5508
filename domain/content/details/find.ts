import { plain } from "../markup.ts";
import { memo } from "../memo.ts";
import { readCodes } from "./codes.ts";
import { type Mention, placeInContext, unplaced } from "./context.ts";
import { readCounts } from "./counts.ts";
import { readDates } from "./dates.ts";
import type { Detail, DetailKind, Reader } from "./detail.ts";
import { readAddresses } from "./links.ts";
import { readOffers } from "./offers.ts";
import { readPercentages } from "./percentages.ts";
import { readPhones } from "./phones.ts";
import { readPrices } from "./prices.ts";
import { readTimes } from "./times.ts";
import { keywords } from "./words.ts";

/** A detail of the client's material, without what only a draft needs. */
export type Given = Pick<Mention, "kind" | "text" | "gives"> &
  Partial<Pick<Mention, "of" | "role" | "amount" | "doubtful" | "item" | "subject" | "weekdays" | "hours">>;

/** What a text vouches for and what it is about, as plain JSON. */
export type StoredDetails = { version: number; keywords: string[]; found: Given[] };

/** Stored details of another version are read again. Raise it with any change to what a reader finds. */
export const DETAILS_VERSION = 2;

/** Past this many, a text's details are known by their values alone. */
export const MOST_IN_CONTEXT = 300;
const MOST_KEYWORDS = 300;

/** Where two kinds claim the same words, the earlier one has them. */
const READERS: [DetailKind, Reader][] = [
  ["percentage", readPercentages],
  ["price", readPrices],
  ["offer", readOffers],
  ["date", readDates],
  ["time", readTimes],
  ["phone", readPhones],
  ["code", readCodes],
  ["count", readCounts],
];

export function isClaim({ needs, doubtful }: Detail): boolean {
  return needs.length > 0 && !doubtful;
}

/** The details that a text states beyond doubt, in order. */
export function findDetails(text: string): { kind: DetailKind; text: string }[] {
  return mentionsIn(tidied(text))
    .filter(isClaim)
    .map(({ kind, text: detail }) => ({ kind, text: detail }));
}

export function readDetails(written: string): StoredDetails {
  const text = tidied(written);
  const found = mentionsIn(text).flatMap((mention) => (mention.gives.length > 0 ? givenBy(mention) : []));
  return { version: DETAILS_VERSION, keywords: keywords(text).slice(0, MOST_KEYWORDS), found };
}

function givenBy(mention: Mention): Given {
  const { kind, text, gives, of, role, amount, item, subject, weekdays, hours } = mention;
  const given: Given = { kind, text, gives };
  if (of) given.of = of;
  if (role) given.role = role;
  if (amount) given.amount = amount;
  if (item.length > 0) given.item = item;
  if (subject.length > 0) given.subject = subject;
  if (weekdays.length > 0) given.weekdays = weekdays;
  if (hours) given.hours = true;
  if (!isClaim(mention)) given.doubtful = true;
  return given;
}

/** One spelling for signs and digits, with no emphasis. */
export function tidied(written: string): string {
  return plain(written)
    .replace(/[*`]|\\(?=[!-/:-@[-`])/g, "")
    .replace(/[ \t]{2,}|\t/g, " ")
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
}

/** Every detail of a text, in order. Words that are surely one kind are no other, and doubtful ones may be several. */
export const mentionsIn = memo(readMentions, (text) => text);

function readMentions(text: string): Mention[] {
  const { links, emails, prose } = readAddresses(text);
  const as = (kind: DetailKind, details: Detail[]): Mention[] =>
    details.map((detail) => unplaced(kind, text.slice(detail.start, detail.end), detail));
  const read = READERS.flatMap(([kind, reader]) => as(kind, reader(prose)));

  const owners = new Array<DetailKind | undefined>(text.length);
  const free = ({ start, end, kind }: Mention): boolean =>
    owners.slice(start, end).every((owner) => !owner || owner === kind);
  const sure = read.filter(
    (mention) => isClaim(mention) && free(mention) && owners.fill(mention.kind, mention.start, mention.end),
  );
  const mentions = [
    ...as("link", links),
    ...as("email", emails),
    // An e-mail address vouches for its domain, but claims no link.
    ...as("link", emails).map((email) => ({ ...email, needs: [] })),
    ...sure,
    ...read.filter((mention) => !isClaim(mention) && free(mention)),
  ].sort((a, b) => a.start - b.start);
  placeInContext(prose, mentions.slice(0, MOST_IN_CONTEXT));
  return mentions;
}
