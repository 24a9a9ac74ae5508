import type { Block } from "./blocks.ts";
import { type Address, addressIn, phoneIn } from "./contact.ts";
import { hoursIn } from "./hours.ts";
import { addressOf, businessesIn, type Thing, textIn, thingsOf } from "./json-ld.ts";
import { type Exception, exceptionsOf, weeklyHours } from "./json-ld-hours.ts";
import { labelsFor } from "./labels.ts";

/** What a page says about the business itself. Where pages differ, the one with the lowest `doubt` is believed. */
export interface Details {
  hours?: Found;
  address?: Found & Address;
  phone?: Found;
  exceptions?: Exception[];
}

interface Found {
  text: string;
  doubt: number;
}

const DOUBT = { data: 0, frame: 1, body: 2, unlabelled: 3 };
const MAX_CHARACTERS = 30_000;
const MAX_EXCEPTIONS = 30;

/** On any other page, an address or a phone number may well be a supplier's or a venue's. */
const ABOUT_US =
  /^(?:\/[a-z]{2}(?:-[a-z]{2})?)?\/?(?:index\.\w+|home)?$|conta[ctk]|kontakt|visit|find|hours|open|location|about|info|impressum|anfahrt|zeiten|horai?r|orari|dove|donde|acces/i;

export function detailsOf(blocks: Block[], things: Thing[], language: string | null, url: string): Details {
  const kinds = ABOUT_US.test(new URL(url).pathname) ? (["body", "frame"] as const) : (["frame"] as const);
  const written = kinds.map((kind) => writtenDetails(plainText(blocks, kind), DOUBT[kind], language));
  const all = [declaredDetails(things, language), ...written];
  return {
    ...all[0],
    hours: surest(all, "hours"),
    address: surest(all, "address"),
    phone: surest(all, "phone"),
  };
}

export function surest<Name extends "hours" | "address" | "phone">(
  all: Details[],
  name: Name,
): Details[Name] {
  return all.map((details) => details[name]).toSorted((a, b) => (a?.doubt ?? 0) - (b?.doubt ?? 0))[0];
}

function plainText(blocks: Block[], kind: Block["kind"]): string {
  const markdown = blocks.flatMap((block) => (block.kind === kind ? block.text : [])).join("\n");
  return markdown
    .slice(0, MAX_CHARACTERS)
    .replace(/\[([^\]\d]{0,40})\]\(tel:([^)]{0,40})\)/g, "Phone $2")
    .replace(/\[([^\]]{0,200})\]\((tel:)?[^)]{0,2000}\)/g, (_, text, tel) => (tel ? `Phone ${text}` : text))
    .replace(/[*_]+|^#+ |^- +/gm, "")
    .replace(/[^\S\n]+/g, " ")
    .replace(/ \n/g, "\n");
}

function writtenDetails(text: string, doubt: number, language: string | null): Details {
  const runs = hoursIn(text, language);
  const hours = runs.find(({ labelled }) => labelled) ?? (doubt === DOUBT.frame ? runs[0] : undefined);
  const [address, phone] = [addressIn(text), phoneIn(text)];
  return {
    hours: hours && { text: hours.text, doubt: hours.labelled ? doubt : DOUBT.unlabelled },
    address: address && { ...address, doubt },
    phone: phone ? { text: phone, doubt } : undefined,
  };
}

function declaredDetails(things: Thing[], language: string | null): Details {
  const labels = labelsFor(language);
  const businesses = businessesIn(things);
  const found = (text: string | undefined): Found | undefined =>
    text ? { text, doubt: DOUBT.data } : undefined;
  const located = businesses.find(addressOf);
  const [postal] = thingsOf(located?.address);
  const address = found(located && addressOf(located));
  const read = address && addressIn(address.text);
  // One branch's hours and holidays are not the whole business's.
  const weeks = new Set(businesses.flatMap((business) => weeklyHours(business, labels) || []));
  const isOnePlace = weeks.size <= 1;
  return {
    hours: isOnePlace ? found([...weeks][0]) : undefined,
    address: address && {
      ...address,
      country: textIn(postal?.addressCountry) || read?.country,
      region: read?.region ?? (textIn(postal?.addressRegion) || undefined),
    },
    phone: found(businesses.map(({ telephone }) => textIn(telephone)).find(Boolean)),
    exceptions: isOnePlace
      ? businesses.flatMap((business) => exceptionsOf(business, labels)).slice(-MAX_EXCEPTIONS)
      : [],
  };
}
