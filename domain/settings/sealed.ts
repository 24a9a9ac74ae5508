import type { Sql } from "../../core/db.ts";
import type { Secrets } from "../../core/secrets.ts";
import { counted, listed } from "../../core/text.ts";

interface SealedPlace {
  table: string;
  /** A column, or an expression over the row. */
  value: string;
  /** What an operator calls one. */
  noun: string;
  /** What to do if it no longer opens. Left out for what expires within a day. */
  mend?: string;
}

/** Every place that stores something sealed. tests/encryption-key.test.ts fails if code seals for any other. */
export const SEALED_PLACES: SealedPlace[] = [
  { table: "accounts", value: "credentials", noun: "account", mend: "connect each account again" },
  {
    table: "settings",
    value: "value ->> 'sealed_key'",
    noun: "model key",
    mend: "enter the model's key again",
  },
  { table: "webhooks", value: "credentials", noun: "webhook", mend: "delete each webhook and add it again" },
  { table: "mail_addresses", value: "sealed", noun: "mail-in link", mend: "make new mail addresses" },
  { table: "galleries", value: "token", noun: "gallery link", mend: "give each gallery a new address" },
  { table: "oauth_states", value: "flow", noun: "unfinished sign-in" },
  { table: "idempotency_keys", value: "answer", noun: "stored API answer" },
];

export interface Sealed {
  place: SealedPlace;
  value: string;
}

export async function sealedValues(sql: Sql): Promise<Sealed[]> {
  const found: Sealed[][] = [];
  for (const place of SEALED_PLACES) {
    // A busy API stores long answers by the thousand, and a few say as much about the key as all.
    const some = place.mend ? "" : "limit 20";
    const rows = await sql.unsafe<{ value: string }[]>(
      `select ${place.value} as value from ${place.table} where ${place.value} is not null ${some}`,
    );
    found.push(rows.map(({ value }) => ({ place, value })));
  }
  return found.flat();
}

/** What soon expires is worth nothing under another key. A repeated request is then told that its outcome is unknown. */
export async function dropShortLived(sql: Sql): Promise<void> {
  await sql`delete from oauth_states`;
  await sql`update idempotency_keys set answer = null where answer is not null`;
}

export function unreadable(sealed: Sealed[], key: Secrets | null): Sealed[] {
  return sealed.filter(({ value }) => !key || key.tryOpen(value) === null);
}

/** Such as "2 accounts and 1 webhook". */
export function describeSealed(sealed: Sealed[]): string {
  const count = (place: SealedPlace): number => sealed.filter((each) => each.place === place).length;
  return listed(SEALED_PLACES.filter(count).map((place) => counted(count(place), place.noun)));
}

export function mendsFor(sealed: Sealed[]): string[] {
  return [...new Set(sealed.flatMap(({ place }) => place.mend ?? []))];
}
