import { expect, test } from "vitest";
import { placeOf } from "./place.ts";

const at = (country, region?) => ({ address: { text: "", doubt: 0, country, region } });

test.each([
  [{ ...at("United Kingdom"), language: "en-US" }, "Europe/Paris", "Europe/London site GB en"],
  [{ ...at("Deutschland"), language: "de_DE" }, null, "Europe/Berlin site DE de-DE"],
  [at("US", "Oregon"), "America/New_York", "America/Los_Angeles site US"],
  [at("US", "FL"), "America/Denver", "America/New_York site US"],
  [at("US", "TX"), "America/Denver", "America/Denver browser US"],
  [at("US"), "America/Chicago", "America/Chicago browser US"],
  [at("USA"), "Europe/London", "US"],
  [at("CA", "Québec"), null, "America/Toronto site CA"],
  [at("AU", "WA"), null, "Australia/Perth site AU"],
  [at("ES", "CN"), null, "Atlantic/Canary site ES"],
  [{ phone: "0041 44 668 18 00", language: "de-DE" }, null, "Europe/Zurich site CH de"],
  [{ url: "https://rye.co.nz/" }, null, "Pacific/Auckland site NZ"],
  [{ language: "pt-PT" }, "Europe/London", "Europe/Lisbon site PT pt-PT"],
  [{ language: "de-DE" }, "Europe/Vienna", "Europe/Vienna browser AT de"],
  [{}, "Asia/Kolkata", "Asia/Kolkata browser IN"],
  [{ url: "https://rye.io/", language: "en-US" }, "UTC", "en"],
  [{ language: "{{ lang }}" }, null, ""],
])("%j with a browser in %s", async (site, timezone, expected) => {
  const { zone, country, language } = await placeOf(site, { timezone, language: null });
  expect([zone?.name, zone?.source, country, language].filter(Boolean).join(" ")).toBe(expected);
});
