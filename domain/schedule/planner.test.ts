import fc from "fast-check";
import { DateTime } from "luxon";
import { describe, expect, test } from "vitest";
import { nextRepeat, repeatFrom } from "./evergreen.ts";
import { freeSlot, slotFor } from "./planner.ts";

const ZONES = [
  "UTC",
  "America/New_York",
  "Europe/London",
  "Australia/Lord_Howe",
  "Asia/Kolkata",
  "America/Santiago",
  "Pacific/Kiritimati",
];

function line({ now, zone = "UTC", hour = 10, days = [], interval = { days: 3.5 }, taken = [], ...rest }) {
  const calendar = { zone, hour, weekdays: days, closures: [], pause: null, by_policy: false, ...rest };
  return { now: new Date(now), calendar, interval, taken };
}

const local = ({ at }, zone = "UTC", format = "ccc d LLL HH:mm") =>
  at === "now" ? at : DateTime.fromJSDate(at, { zone }).toFormat(format, { locale: "en" });

function slots({ count, taken = [], ...given }) {
  const found = [];
  while (found.length < count) {
    const before = found.map((slot) => local(slot, given.zone, "yyyy-MM-dd'T'HH:mm"));
    found.push({ at: freeSlot(line({ ...given, taken: [...taken, ...before] })) });
  }
  return found;
}

const planned = (given, format?) => slots({ count: 1, ...given }).map((slot) => local(slot, "UTC", format));

const cases = fc.record({
  now: fc.integer({ min: Date.UTC(2027, 0), max: Date.UTC(2029, 0) }),
  zone: fc.constantFrom(...ZONES),
  hour: fc.integer({ min: 0, max: 23 }),
  days: fc.subarray([1, 2, 3, 4, 5, 6, 7]),
  interval: fc.constantFrom(
    { days: 1 },
    { days: 7 / 3 },
    { days: 3.5 },
    { days: 7 },
    { days: 10 },
    { months: 1 },
  ),
  count: fc.integer({ min: 1, max: 20 }),
});
const holds = (check) => fc.assert(fc.property(cases, check), { seed: 2027, numRuns: 100 });

describe("in any zone and through any clock change", () => {
  test("slots are in the future, never shared, and on the preferred hour and days", () => {
    holds((given) => {
      let before = given.now;
      for (const { at } of slots(given)) {
        const time = DateTime.fromJSDate(at, { zone: given.zone });
        expect(at.getTime()).toBeGreaterThan(before);
        if (given.days.length > 0) expect(given.days).toContain(time.weekday);
        // Only an hour that the clocks have just skipped may be missed.
        if (time.hour !== given.hour || time.minute !== 0)
          expect(time.minus({ hours: 2 }).offset).toBeLessThan(time.offset);
        before = at.getTime();
      }
    });
  });

  test("the last slot is within a day of where the interval puts it", () => {
    holds((given) => {
      const interval = given.interval.days ?? 7;
      const all = slots({ ...given, days: [], interval: { days: interval } });
      const days = (all.at(-1).at - all[0].at) / 86_400_000;
      expect(Math.abs(days - interval * (given.count - 1))).toBeLessThan(1.1);
    });
  });

  test("a post with a span goes out before that ends, and before it begins if that is days away", () => {
    const hours = fc.record({
      start: fc.integer({ min: -200, max: 2000 }),
      length: fc.integer({ min: 1, max: 900 }),
    });
    const check = (given, { start, length }) => {
      const [from, until] = [start, Math.max(start, 0) + length].map(
        (at) => new Date(given.now + at * 3_600_000),
      );
      const taken = slots(given).map((slot) => local(slot, given.zone, "yyyy-MM-dd'T'HH:mm"));
      const slot = slotFor(line({ ...given, taken }), { from, until });
      const at = slot === "now" ? given.now : slot.getTime();
      expect(at).toBeGreaterThanOrEqual(given.now);
      expect(at).toBeLessThan((start > 48 ? from : until).getTime());
    };
    fc.assert(fc.property(cases, hours, check), { seed: 2027, numRuns: 100 });
  });
});

describe("the earliest free slot", () => {
  const now = "2026-12-20T12:00Z";

  test("is tomorrow when nothing is planned, and then alternates three and four days", () => {
    expect(planned({ now, count: 4 })).toEqual([
      ...["Mon 21 Dec 10:00", "Thu 24 Dec 10:00", "Mon 28 Dec 10:00", "Thu 31 Dec 10:00"],
    ]);
  });

  test.each([
    ["one interval after the last post", ["2026-12-19T15:00"], "Sat 26 Dec 10:00"],
    ["tomorrow, if that has passed", ["2026-11-01T15:00"], "Mon 21 Dec 10:00"],
    ["in the gap before a full January", ["2027-01-04T10:00", "2027-01-11T10:00"], "Mon 21 Dec 10:00"],
    ["not in a gap that is too narrow", ["2026-12-23T10:00", "2027-01-01T10:00"], "Fri 8 Jan 10:00"],
    [
      "one interval after a crowd of posts",
      ["21", "22", "23"].map((day) => `2026-12-${day}T10:00`),
      "Wed 30 Dec 10:00",
    ],
  ])("is %s", (_, taken, expected) => {
    expect(planned({ now, interval: { days: 7 }, taken })).toEqual([expected]);
  });

  test("is today when the rhythm falls on it, but never for a policy", () => {
    const given = { now, hour: 18, interval: { days: 7 }, taken: ["2026-12-13T18:00"] };
    expect([...planned(given), ...planned({ ...given, by_policy: true })]).toEqual([
      "Sun 20 Dec 18:00",
      "Mon 21 Dec 18:00",
    ]);
  });

  test.each([
    ["a weekly day off", { closures: [{ weekdays: [1] }] }, "Tue 22"],
    ["a holiday", { closures: [{ from: "2026-12-21", until: "2026-12-27", weekdays: [] }] }, "Mon 28"],
    ["a pause with dates", { pause: { from: null, until: "2026-12-23T23:59Z" } }, "Thu 24"],
    ["nothing, if it would never come", { days: [1], closures: [{ weekdays: [1] }] }, "Mon 21"],
  ])("skips %s", (_, calendar, expected) => {
    expect(planned({ now, ...calendar }, "ccc d")).toEqual([expected]);
  });

  test("monthly from the 31st does not stay on the 28th", () => {
    const given = {
      now: "2027-01-31T12:00Z",
      interval: { months: 1 },
      taken: ["2027-01-31T10:00"],
      count: 2,
    };
    expect(planned(given, "d LLL")).toEqual(["28 Feb", "31 Mar"]);
  });

  test("gives posts for Monday, Wednesday and Friday each their own day", () => {
    expect(planned({ now, days: [1, 3, 5], interval: { days: 7 / 3 }, count: 6 }, "ccc d")).toEqual([
      ...["Mon 21", "Wed 23", "Fri 25", "Mon 28", "Wed 30", "Fri 1"],
    ]);
  });
});

const FULL = ["2026-12-21T10:00", "2026-12-24T10:00", "2026-12-28T10:00"];

test.each([
  ["Saturday's offer takes a free slot", "20T12", "12-26T00:00", "12-26", [], "Mon 21 Dec 10:00"],
  [
    "with none, it takes an empty day with enough notice",
    "20T12",
    "12-26T00:00",
    "12-26",
    FULL,
    "Wed 23 Dec 10:00",
  ],
  ["it does not share a minute", "20T12", "12-22T00:00", "12-22", FULL, "Mon 21 Dec 12:00"],
  ["tomorrow's event goes today", "20T08", "12-21T14:00", "12-21", [], "Sun 20 Dec 10:00"],
  ["on approval, once the preferred hour is past", "20T12", "12-21T14:00", "12-21", [], "now"],
  ["in the morning, if it is night", "20T23", "12-21T14:00", "12-21", [], "Mon 21 Dec 07:00"],
  ["at night, if the morning is too late", "20T23", "12-21T06:00", "12-21", [], "now"],
  ["today's goes on approval", "20T12", "12-20T00:00", "12-20", FULL, "now"],
  ["a running offer goes early", "20T12", "12-20T00:00", "12-30", FULL, "Tue 22 Dec 10:00"],
  ["a far event waits", "01T12", "12-31T00:00", "12-31", [], "Thu 3 Dec 10:00"],
])("%s", (_, now, from, until, taken, expected) => {
  const span = { from: new Date(`2026-${from}Z`), until: new Date(`2026-${until}T23:59:59Z`) };
  expect(local({ at: slotFor(line({ now: `2026-12-${now}:00Z`, taken }), span) })).toBe(expected);
});

test.each([
  ["2027-03-13T09:00", ["13 09:00", "14 09:00", "15 09:00"]],
  ["2027-03-13T02:30", ["13 02:30", "14 03:30", "15 02:30"]],
  ["2027-11-06T09:00", ["6 09:00", "7 09:00", "8 09:00"]],
  ["2027-11-06T01:30", ["6 01:30", "7 01:30", "8 01:30"]],
])("a daily series in New York from %s runs once each day", (start, expected) => {
  const zone = "America/New_York";
  const first = DateTime.fromISO(start, { zone });
  const runs = [];
  let next = {
    at: first.toJSDate(),
    repeat: repeatFrom(first.toJSDate(), zone, 1, first.plus({ days: 2 }).toISODate()),
  };
  for (; next; next = nextRepeat(next.repeat, zone, next.at)) runs.push(local(next, zone, "d HH:mm"));
  expect(runs).toEqual(expected);
});
