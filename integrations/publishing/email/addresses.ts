import { z } from "zod";
import { isWebAddress } from "../fields.ts";
import type { Audience } from "../provider.ts";

export interface Mailbox {
  name: string;
  address: string;
}

/** Reads `ada@example.com` or `Ada <ada@example.com>`. */
export function mailboxOf(text: string): Mailbox {
  const [, name = "", address = text] = /^([^<>]*)<([^<>]*)>$/.exec(text.trim()) ?? [];
  return { name: name.trim().replace(/^"(.*)"$/, "$1"), address: address.trim() };
}

/** Each address once, however it is capitalised. A comma inside a quoted name does not split. */
export function recipientsOf(list: string): string[] {
  const entries = list.match(/(?:"[^"]*"|[^,;\r\n])+/g) ?? [];
  const addresses = entries.filter((entry) => entry.trim()).map((entry) => mailboxOf(entry).address);
  return [...new Map(addresses.map((address) => [address.toLowerCase(), address])).values()];
}

const isAddress = (text: string): boolean => z.regexes.html5Email.test(text);

/** The credentials that every way of sending e-mail has. */
export const mailing = z.object({
  from: z
    .string()
    .trim()
    .refine(
      (text) => !/\p{Cc}/u.test(text) && isAddress(mailboxOf(text).address),
      "must be one address, such as Ada <ada@example.com>",
    ),
  to: z
    .string()
    .superRefine((list, context) => {
      const recipients = recipientsOf(list);
      const wrong = recipients.find((address) => !isAddress(address));
      if (wrong !== undefined) context.addIssue(`"${wrong}" is not an e-mail address`);
      else if (recipients.length === 0) context.addIssue("needs at least one address");
    })
    .describe("Recipients, separated by commas"),
  unsubscribe_url: z
    .string()
    .trim()
    .refine((text) => text === "" || isWebAddress(text), "must start with https:// or http://")
    .optional(),
});
export type Mailing = z.infer<typeof mailing>;

export function audienceOf({ from, to, unsubscribe_url }: Mailing): Audience {
  return { from, to: recipientsOf(to).sort(), unsubscribe_url: unsubscribe_url || null };
}

/** Where a letter's call to action leads. */
export function siteOf(website: string | null): string | undefined {
  return website ? [website, `https://${website}`].find(isWebAddress) : undefined;
}
