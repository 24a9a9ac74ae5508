import type { Details } from "./details.ts";
import { LANGUAGES } from "./labels.ts";

// Where a business is, as far as its site and its owner's browser tell.

export interface Clues {
  url?: string;
  language?: string | null;
  address?: Details["address"];
  phone?: string;
}

export interface Browser {
  timezone: string | null;
  language: string | null;
}

export interface Place {
  zone: { name: string; source: "site" | "browser" } | null;
  country: string | null;
  language: string | null;
}

/** Countries' endings that are sold to everyone. */
const VANITY = /^(?:ai|am|cc|co|fm|gg|io|la|ly|me|nu|sh|so|st|tk|to|tv|ws)$/;
/** No zone there is right for most businesses. */
const WIDE = ["US", "CA", "AU"];
/** Where the first zone that date-holidays lists is not the usual one. */
const USUAL_ZONES: Record<string, string> = {
  "CA-QC": "America/Toronto",
  "CA-PE": "America/Halifax",
  "US-ND": "America/Chicago",
  CD: "Africa/Kinshasa",
  UZ: "Asia/Tashkent",
};

/** `given` is a country that a person has named. */
export async function placeOf(site: Clues, browser: Browser, given: string | null = null): Promise<Place> {
  const browserCountry = browser.timezone ? countryOfZone(canonical(browser.timezone)) : undefined;
  const stated = given ?? (await countryOfSite(site));
  const locale = localeOf(site.language);
  // Templates come set to en-US, and de-DE is as common in Vienna as in Berlin.
  const spokenThere =
    browserCountry && localeOf(`und-${browserCountry}`)?.maximize().language === locale?.language;
  const hinted = spokenThere || locale?.baseName === "en-US" ? undefined : countryNamed(locale?.region);
  const country = stated ?? hinted ?? browserCountry ?? null;
  const own =
    browserCountry && browser.timezone ? { name: browser.timezone, source: "browser" as const } : null;
  const isOwnCountry = country === browserCountry;
  const zone =
    country && (stated || hinted)
      ? await zoneIn(country, site.address?.region, isOwnCountry ? own : null)
      : own;
  const spoken = locale ?? localeOf(browser.language);
  return {
    zone,
    country,
    language: spoken ? (spoken.region === country ? spoken.baseName : spoken.language) : null,
  };
}

/** The address says most, but a phone number and the domain together outweigh it. */
async function countryOfSite({ url, address, phone }: Clues): Promise<string | undefined> {
  const ending = url && /\.([a-z]{2})$/.exec(new URL(url).hostname)?.[1];
  const [byAddress, byPhone] = [countryNamed(address?.country), await countryOfPhone(phone)];
  const byDomain = ending && !VANITY.test(ending) ? countryNamed(ending) : undefined;
  if (address?.doubt !== 0 && byPhone && byPhone === byDomain) return byPhone;
  return byAddress ?? byPhone ?? byDomain;
}

async function countryOfPhone(phone = ""): Promise<string | undefined> {
  const international = phone.replace(/^\(?(?:\+|00)/, "+");
  if (!international.startsWith("+")) return undefined;
  const { parsePhoneNumberFromString } = await import("libphonenumber-js/min");
  const number = parsePhoneNumberFromString(international);
  return number?.country ?? number?.getPossibleCountries()[0];
}

async function zoneIn(
  country: string,
  region: string | undefined,
  own: Place["zone"],
): Promise<Place["zone"]> {
  const fromSite = (name: string | undefined): Place["zone"] => (name ? { name, source: "site" } : null);
  const zones = zonesOf(country);
  if (zones.length === 1) return fromSite(zones[0]);
  const { default: Holidays } = await import("date-holidays");
  const plain = (name = ""): string =>
    name
      .normalize("NFD")
      .replace(/[^a-z]/gi, "")
      .toLowerCase();
  const states = Object.entries(new Holidays().getStates(country) ?? {});
  const [state] =
    states.find((names) => region && names.map((name) => plain(name)).includes(plain(region))) ?? [];
  const inCountry = new Holidays(country).getTimezones() ?? [];
  const inState = state ? new Holidays(country, state).getTimezones() : [];
  // A state with no list of its own is given the whole country's, and lies in the first of those.
  const candidates =
    state && inState.length === inCountry.length ? inState.slice(0, 1) : state ? inState : inCountry;
  const usual = USUAL_ZONES[state ? `${country}-${state}` : country] ?? candidates[0];
  const isElsewhere = own && canonical(own.name) !== canonical(usual);
  if (isElsewhere && (!state || candidates.map(canonical).includes(canonical(own.name)))) return own;
  return state || !WIDE.includes(country) ? fromSite(usual) : own;
}

/** A code, or a name in one of the languages that she reads. */
function countryNamed(name: string | undefined): string | undefined {
  if (!name) return undefined;
  const wanted = name.replaceAll(".", "").trim().toUpperCase();
  if (/^(?:UK|GBR|GREAT BRITAIN|ENGLAND|SCOTLAND|WALES|NORTHERN IRELAND)$/.test(wanted)) return "GB";
  if (/^(?:USA|UNITED STATES OF AMERICA)$/.test(wanted)) return "US";
  if (wanted.length === 2) return /^[A-Z]{2}$/.test(wanted) && isCountry(wanted) ? wanted : undefined;
  const names = LANGUAGES.map((language) => new Intl.DisplayNames(language, { type: "region" }));
  return CODES.find(
    (code) =>
      names.some((each) => each.of(code)?.toUpperCase() === wanted.replace(/^THE /, "")) && isCountry(code),
  );
}

const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const CODES = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));

/** Asking for zones is slow, so this is the last test of a code. */
function isCountry(code: string): boolean {
  return new Intl.Locale(`und-${code}`).region === code && zonesOf(code).length > 0;
}

const zoneCountries = new Map<string, string | undefined>();

function countryOfZone(zone: string): string | undefined {
  if (!zoneCountries.has(zone)) {
    const names = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
    zoneCountries.set(
      zone,
      CODES.find((code) => names.of(code) && zonesOf(code).includes(zone) && isCountry(code)),
    );
  }
  return zoneCountries.get(zone);
}

/** Node 20 has the getter, and later versions the method. */
function zonesOf(country: string): string[] {
  const locale = new Intl.Locale(`und-${country}`) as {
    timeZones?: string[];
    getTimeZones?(): string[] | undefined;
  };
  return locale.getTimeZones?.() ?? locale.timeZones ?? [];
}

/** Zones have old and new names, such as Asia/Calcutta and Asia/Kolkata. */
function canonical(timeZone: string | null | undefined): string {
  return timeZone ? new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone : "";
}

function localeOf(tag: string | null | undefined): Intl.Locale | undefined {
  const [, language, script, region] =
    /^([a-z]{2,3})([-_][a-z]{4})?([-_][a-z]{2})?(?![a-z])/i.exec(tag ?? "") ?? [];
  return language ? new Intl.Locale([language, script, region].join("").replaceAll("_", "-")) : undefined;
}
