import { expect, onTestFinished, test, vi } from "vitest";
import { describeTime, readWhen } from "./when.ts";

// Thursday 11 March 2027, 19:30 in New York, where it is not yet Friday. The clocks go forward on the 14th.
const locale = { now: new Date("2027-03-12T00:30:00Z"), zone: "America/New_York", hour: 10 };

test.each([
  ["next Tuesday at 9", "Tuesday 16 March 2027 at 09:00"],
  ["tomorrow at 3", "Friday 12 March 2027 at 15:00"],
  ["Monday", "Monday 15 March 2027 at 10:00"],
  ["Friday 8:15pm", "Friday 12 March 2027 at 20:15"],
  ["in 2 hours", "Thursday 11 March 2027 at 21:30"],
  ["in 3 days", "Sunday 14 March 2027 at 10:00"],
  ["21 March at noon", "Sunday 21 March 2027 at 12:00"],
  ["25/03/2027 09:00", "Thursday 25 March 2027 at 09:00"],
  ["2027-04-03", "Saturday 3 April 2027 at 10:00"],
  ["2027-04-03 09:00", "Saturday 3 April 2027 at 09:00"],
  ["2027-04-03T09:00:00.000Z", "Saturday 3 April 2027 at 05:00"],
  ["2027-04-03T09:00+02:00", "Saturday 3 April 2027 at 03:00"],
  ["Monday 9am UTC", "Monday 15 March 2027 at 05:00"],
  ["2027-04-03 3:00", "Saturday 3 April 2027 at 03:00"],
  ["2027/04/03 09:00", "Saturday 3 April 2027 at 09:00"],
  ["2027-04-03T09:00[Europe/Paris]", "Saturday 3 April 2027 at 03:00"],
  ["Tuesday 16 March 2027 at 09:00 (America/Los_Angeles)", "Tuesday 16 March 2027 at 12:00"],
  ["Friday night at 1", "Saturday 13 March 2027 at 01:00"],
  ["tonight at 12", "Friday 12 March 2027 at 00:00"],
  ["day after tomorrow at 7 in the evening", "Saturday 13 March 2027 at 19:00"],
  ["next tues @ half past nine my time", "Tuesday 16 March 2027 at 09:30"],
  ["in 1.5 hours", "Thursday 11 March 2027 at 21:00"],
  ["tomorrow morning", "Friday 12 March 2027 at 10:00"],
  ["tomorrow afternoon", "Friday 12 March 2027 at 15:00"],
  ["tmrw evening", "Friday 12 March 2027 at 19:00"],
  ["weds at 8", "Wednesday 17 March 2027 at 08:00"],
  ["the 20th", "Saturday 20 March 2027 at 10:00"],
  ["christmas eve", "Friday 24 December 2027 at 10:00"],
  ["Easter Monday at 6pm", "Monday 29 March 2027 at 18:00"],
  ["nächsten Dienstag um 9", "Tuesday 16 March 2027 at 09:00"],
  ["morgen früh", "Friday 12 March 2027 at 10:00"],
  ["am 29.3. um 3 Uhr", "Monday 29 March 2027 at 15:00"],
  ["in zwei Stunden", "Thursday 11 March 2027 at 21:30"],
  ["am 3.4. um 9", "Saturday 3 April 2027 at 09:00"],
  ["demain midi", "Friday 12 March 2027 at 12:00"],
  ["midnight on new years eve", "Saturday 1 January 2028 at 00:00"],
  ["morgen um halb zehn", "Friday 12 March 2027 at 09:30"],
  ["dinsdag half 9", "Tuesday 16 March 2027 at 08:30"],
  ["lunedi alle 9 e mezza", "Monday 15 March 2027 at 09:30"],
  ["um 9", "Friday 12 March 2027 at 09:00"],
  ["mañana a las 9", "Friday 12 March 2027 at 09:00"],
  ["el sabado a las 8 de la tarde", "Saturday 13 March 2027 at 20:00"],
  ["vendredi 18h", "Friday 12 March 2027 at 18:00"],
  ["le 1er avril à 9h30", "Thursday 1 April 2027 at 09:30"],
  ["dopodomani alle 11", "Saturday 13 March 2027 at 11:00"],
  ["segunda as 9h", "Monday 15 March 2027 at 09:00"],
  ["morgenavond om 8 uur", "Friday 12 March 2027 at 20:00"],
  ["5 January", "Wednesday 5 January 2028 at 10:00"],
])("%j is %s", async (text, expected) => {
  expect(describeTime(await readWhen(text, locale), locale.zone)).toBe(`${expected} (America/New_York)`);
});

test.each([
  ["2027-03-11T19:00", /has passed/],
  ["yesterday", /has passed/],
  ["2027-02-30T10:00", /not a time that exists/],
  ["February 30 at 9", /not a time that exists/],
  ["tomorrow at 25:00", /not a time that exists/],
  ["the 45th", /not a time that exists/],
  ["morgen um 25 Uhr", /not a time that exists/],
  ["gestern", /has passed/],
  ["Montag, 16. März", /16 March 2027 is a Tuesday/],
  ["Friday to Sunday", /not a time that exists/],
  ["whenever", /not a time that exists/],
  ["03/04/2027", /day\/month or month\/day/],
  ["03-04-2027", /day\/month or month\/day/],
  ["9999-01-01", /five years/],
  ["last Friday", /Friday 5 March 2027.*has passed/],
  ["this morning", /Thursday 11 March 2027.*has passed/],
  ["March 10 at 9", /10 March 2027.*has passed/],
  ["Monday 16 March", /16 March 2027 is a Tuesday/],
  ["2027-04-03T09:00+25:00", /not a time that exists/],
  ["tomorrow 9am Mars/Base", /time zone/],
])("%j is refused", async (text, reason) => {
  await expect(readWhen(text, locale)).rejects.toThrow(reason);
});

// The same Thursday, at 13:00.
const tokyo = { now: new Date("2027-03-11T04:00:00Z"), zone: "Asia/Tokyo", hour: 16 };

test.each(["at 4", "Thursday at 4", "March 11 at 4", "March 11"])("%j is still today", async (text) => {
  expect(await readWhen(text, tokyo)).toEqual(new Date("2027-03-11T07:00:00Z"));
});

test("a morning is 9:00 when the preferred hour is not in it", async () => {
  expect(await readWhen("tomorrow morning", tokyo)).toEqual(new Date("2027-03-12T00:00:00Z"));
});

test("now is no later time, also east of the server", async () => {
  await expect(readWhen("now", tokyo)).rejects.toThrow(/Publish the post/);
});

test("a clock change in the server's zone does not move a time", async () => {
  vi.stubEnv("TZ", "America/New_York");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await readWhen("in 96 hours", tokyo)).toEqual(new Date("2027-03-15T04:00:00Z"));
});
