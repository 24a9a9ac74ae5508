import { counted, listed } from "../../core/text.ts";
import type { DestinationView } from "./destination.ts";

/** The page and the review link list the rest. */
export const RECIPIENTS_NAMED = 25;

type Addressed = DestinationView & { label: string };

/** Who speaks and who hears, in the words that every card, page and review link shows. */
export function addressingOf(versions: Addressed[]): string[] {
  const accounts = versions.flatMap(({ account, label, fallbacks, mail }) => {
    if (!account || (mail && fallbacks.length === 0)) return [];
    return `${account} on ${label}${fallbacks.length > 0 ? ` (failing that, ${fallbacks.join(" or ")})` : ""}`;
  });
  return [
    ...(accounts.length > 0 ? [`${accounts.length > 1 ? "Accounts" : "Account"}: ${listed(accounts)}.`] : []),
    ...versions.flatMap(({ destination, mail }) => (mail ? mailLine(destination, mail) : [])),
  ];
}

function mailLine(destination: string, mail: NonNullable<DestinationView["mail"]>): string {
  const { from, to, signed, link, unsubscribe_url } = mail;
  const more = to.length - RECIPIENTS_NAMED;
  const named = [...to.slice(0, RECIPIENTS_NAMED), ...(more > 0 ? [`${more} more`] : [])];
  return [
    `${destination} from ${from}, signed ${signed}, to ${counted(to.length, "reader")}: ${listed(named)}.`,
    link && `Its button leads to ${link}.`,
    unsubscribe_url && `Readers leave at ${unsubscribe_url}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
