import { expect, test } from "vitest";
import { readConfig } from "./config.ts";

test.each([
  [undefined, "https://mastodon.social"],
  ["", "https://mastodon.social"],
  ["http://127.0.0.1:9/social/", "http://127.0.0.1:9/social"],
])("a service's address set to %j is %s", (MASTODON_BASE_URL, address) => {
  expect(readConfig({ MASTODON_BASE_URL }).settings.MASTODON_BASE_URL).toBe(address);
});
