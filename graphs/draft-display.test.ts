import { afterEach, expect, test, vi } from "vitest";
import { DraftDisplay } from "./draft-display.ts";
import { DraftFeed } from "./recording/draft-feed.ts";

afterEach(() => vi.useRealTimers());

async function display(publish) {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const ctx = {
    channel: "web",
    bus: { publish: async (_, piece) => publish(piece) },
    log: { debug: vi.fn() },
  };
  const draftFeed = DraftFeed.of({ ctx, run: { id: 1 }, conversation: { user_id: 1, name: "main" } });
  return DraftDisplay.open(
    { draftFeed, isBasicMode: async () => false },
    { client_id: 1, post_id: 1 },
    "blog",
  );
}

test("the first words go at once, and a thousand tokens a second are few events, each with only what is new", async () => {
  const pieces = [];
  const hear = (await display((piece) => pieces.push(piece))).begin(undefined);
  let raw = '{"text": "First';
  await vi.advanceTimersByTimeAsync(0);
  hear(raw);
  await vi.advanceTimersByTimeAsync(0);
  expect(pieces.map(({ text }) => text)).toEqual(["", "First"]);
  for (let token = 0; token < 1000; token++) {
    raw += " ab";
    hear(raw);
    await vi.advanceTimersByTimeAsync(1);
  }
  expect(pieces.length - 2).toBeLessThanOrEqual(17);
  await vi.runAllTimersAsync();
  expect(pieces.map(({ text }) => text).join("")).toBe(`First${" ab".repeat(1000)}`);
});

test("a stream that is taken back leaves no words, and an event that fails is made up for by the next", async () => {
  const pieces = [];
  const hear = (
    await display((piece) => (piece.text === " two" ? Promise.reject(new Error()) : pieces.push(piece)))
  ).begin();
  for (const raw of ['{"text": "One', '{"text": "One two', '{"text": "One two three', "", '{"text": "New']) {
    await vi.runAllTimersAsync();
    hear(raw);
  }
  await vi.runAllTimersAsync();
  expect(pieces.map(({ offset, text }) => `${offset}:${text}`)).toEqual([
    "0:",
    "0:One",
    "0:One two three",
    "0:",
    "0:New",
  ]);
});
