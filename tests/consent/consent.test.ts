import { expect, test } from "vitest";
import { DECK, MOVES } from "./moves/index.ts";
import { play } from "./play.ts";

const { AIMEE_CONSENT_SEEDS = "2-3", AIMEE_CONSENT_STEPS = DECK.length + 15 } = process.env;
const [first, last = first] = AIMEE_CONSENT_SEEDS.split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, at) => first + at);
const steps = Number(AIMEE_CONSENT_STEPS);
const timeout = steps * 5000;

/** What has to happen at least once. It is crossed off as it does. */
const missing = new Set([
  ...Object.keys(MOVES).filter((name) => name.includes("_")),
  ...["mastodon", "webhook", "smtp", "postforme"].map((provider) => `arrival by ${provider}`),
  "arrival with a picture",
  "turn of a series",
  "old button",
  "Retry of an unknown send",
  "typed approval",
  "approval by review link",
  "another tenant's id",
  "refuse",
  "hang-up-before-accepting",
  "accept-then-hang-up",
  "restore",
]);

async function holds(seed) {
  const { breaches, log, happened } = await play(seed, steps);
  for (const what of happened) missing.delete(what);
  if (breaches.length === 0) return;
  const story = log.slice(0, log.findIndex((line) => line.includes("BREACH")) + 1);
  const found = breaches.map(({ step, invariant, breach }) => `Step ${step} broke "${invariant}": ${breach}`);
  const again = `AIMEE_CONSENT_SEEDS=${seed} AIMEE_CONSENT_STEPS=${steps} npx vitest run tests/consent/consent`;
  expect.fail([`Seed ${seed}:`, ...story, "", ...found, `To play it again: ${again}`].join("\n"));
}

test.for(seeds)("only what was approved, only once, only your own: seed %i", { timeout }, holds);

// One seed alone is played to look into a failure, and need not meet everything.
test.skipIf(seeds.length < 2)("the games were not vacuous", { timeout: 6 * timeout }, async () => {
  // Any change to Aimee may change a seed's course, so a few more may make up for what these missed.
  for (let seed = last + 1; missing.size > 0 && seed <= last + 6; seed++) await holds(seed);
  expect([...missing]).toEqual([]);
});
