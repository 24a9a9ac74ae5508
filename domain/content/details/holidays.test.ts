import Holidays from "date-holidays";
import { expect, test } from "vitest";
import { holidayIn, holidaysIn } from "./holidays.ts";

test.each([
  ["post it on xmas eve", "xmas eve", null, "2027-12-24"],
  ["An Heiligabend zu", "Heiligabend", null, "2027-12-24"],
  ["am 2. Weihnachtstag", "2. Weihnachtstag", null, "2027-12-26"],
  ["New Year’s Eve party", "New Year’s Eve", null, "2027-12-31"],
  ["🎉 roscón el Día de Reyes", "Día de Reyes", null, "2027-01-06"],
  ["fermé le lundi de Pâques", "lundi de Pâques", null, "2027-03-29"],
  ["na sexta-feira santa", "sexta-feira santa", null, "2027-03-26"],
  ["chiusi a pasquetta", "pasquetta", null, "2027-03-29"],
  ["open op Koningsdag", "Koningsdag", null, "2027-04-27"],
  ["black friday deals", "black friday", null, "2027-11-26"],
  ["mothers day lunch", "mothers day", "GB", "2027-03-07"],
  ["mothers day lunch", "mothers day", "US", "2027-05-09"],
  ["mothers day lunch", "mothers day", null, undefined],
  ["pour la fête des mères", "fête des mères", "FR", "2027-05-30"],
  ["zum Vatertag", "Vatertag", "DE", "2027-05-06"],
])("%j names %j, which in %s is %s", (text, words, country, day) => {
  const found = holidaysIn(text).map(({ holiday, start, end }) => [
    text.slice(start, end),
    holidayIn(holiday, 2027, country)?.toISODate(),
  ]);
  expect(found).toEqual([[words, day]]);
});

test("a season is told from a day", () => {
  expect(holidaysIn("Christmas stollen, until Christmas Eve").map(({ season }) => season)).toEqual([
    true,
    false,
  ]);
});

test("a name inside a word, a tag or a link is none", () => {
  expect(holidaysIn("Eastern spices #christmas https://example.com/easter")).toEqual([]);
});

test("Easter agrees with date-holidays for sixty years", () => {
  const calendar = new Holidays();
  calendar.setHoliday("easter", "Easter");
  for (let year = 2020; year < 2080; year++)
    expect(holidayIn("Easter Sunday", year)?.toISODate()).toBe(
      calendar.getHolidays(year)[0].date.slice(0, 10),
    );
});
