import { plain } from "../markup.ts";
import { readCodes } from "./codes.ts";
import { readDates } from "./dates.ts";
import type { Detail, DetailKind, Reader } from "./detail.ts";
import { readAddresses } from "./links.ts";
import { readPercentages } from "./percentages.ts";
import { readPhones } from "./phones.ts";
import { readPrices } from "./prices.ts";
import { readTimes } from "./times.ts";

export interface Claim extends Detail {
  kind: DetailKind;
  text: string;
}

type ProseKind = Exclude<DetailKind, "link" | "email">;

/** Where two kinds claim the same words, the earlier one has them. */
const READERS: Record<ProseKind, Reader> = {
  percentage: readPercentages,
  price: readPrices,
  date: readDates,
  time: readTimes,
  phone: readPhones,
  code: readCodes,
};

/** The prices, percentages, dates, times, codes, phone numbers and addresses that a text states, in order. */
export function findDetails(text: string): { kind: DetailKind; text: string }[] {
  return claimsIn(text).map(({ kind, text: detail }) => ({ kind, text: detail }));
}

export function claimsIn(written: string): Claim[] {
  const { text, read } = reading(written);
  const owners = new Array<DetailKind | undefined>(text.length);
  const claims: Claim[] = [];
  for (const kind of ["link", "email", ...Object.keys(READERS)] as DetailKind[]) {
    for (const detail of read(kind)) {
      const { start, end, needs } = detail;
      if (needs.length === 0 || owners.slice(start, end).some((owner) => owner && owner !== kind)) continue;
      owners.fill(kind, start, end);
      claims.push({ ...detail, kind, text: text.slice(start, end) });
    }
  }
  return claims.sort((a, b) => a.start - b.start);
}

/** What a text vouches for, as plain JSON. */
export type StoredDetails = { version: number; found: [kind: DetailKind, gives: string[]][] };

/** Stored details of another version are read again. */
export const DETAILS_VERSION = 1;

export function readDetails(text: string): StoredDetails {
  const { read } = reading(text);
  const kinds = ["link", "email", ...Object.keys(READERS)] as DetailKind[];
  return {
    version: DETAILS_VERSION,
    found: kinds.flatMap((kind) => read(kind).map(({ gives }): [DetailKind, string[]] => [kind, gives])),
  };
}

interface Reading {
  text: string;
  read(kind: DetailKind): Detail[];
}

function reading(written: string): Reading {
  const text = plain(written)
    .replace(/[*`]|\\(?=[!-/:-@[-`])/g, "")
    .replace(/[ \t]{2,}|\t/g, " ")
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
  const { links, emails, prose } = readAddresses(text);
  return {
    text,
    read: (kind) => {
      if (kind === "email") return emails;
      // An e-mail address vouches for its domain, but claims no link.
      if (kind === "link") return [...links, ...emails.map((email) => ({ ...email, needs: [] }))];
      return READERS[kind](prose);
    },
  };
}
