import fc from "fast-check";
import { DateTime } from "luxon";
import { describe, expect, test } from "vitest";
import { platformsIn } from "./rows.ts";
import { readSheet } from "./sheet.ts";

const locale = { now: new Date("2026-12-01T00:00Z"), zone: "Europe/Paris", hour: 10 };
const read = (text, options = {}) =>
  readSheet({ name: "plan.csv", bytes: Buffer.from(text) }, { platforms: ["twitter"], ...options }, locale);
/** Each of `dates` is a date cell, or that and a time cell with a bar between them. */
const dated = (dates, options?) =>
  read(`text|date|time\n${dates.map((date) => `Hi|${date}`).join("\n")}`, options);
const times = ({ entries }) =>
  entries.map(({ wanted_at }) =>
    DateTime.fromISO(wanted_at, { zone: locale.zone }).toFormat("yyyy-MM-dd HH:mm"),
  );

describe("dates", () => {
  test.each([
    ...[
      "2027-03-25",
      "2027/3/25",
      "2027.03.25",
      "20270325",
      "25/03/2027",
      "3/25/27",
      "25.3.2027",
      "25. 3. 2027",
    ],
    ...[
      "25-Mar-27",
      "25MAR2027",
      "March 25th, 2027",
      "Thu, 25 Mar. 2027",
      "Thursday 03/25/2027",
      "25. März 2027",
    ],
    ...[
      "25 de marzo de 2027",
      "25 марта 2027 г.",
      "2027年3月25日",
      "46471",
      "2027-03-25 00:00:00",
      "'2027-03-25",
    ],
  ])("%s is 25 March at the preferred hour", async (date) => {
    expect(times(await dated([date]))).toEqual(["2027-03-25 10:00"]);
  });

  test.each([
    ...["2027-03-25T14:30", "2027-03-25 14:30:00.000", "3/25/2027 2:30 PM", "March 25, 2027 at 2:30pm"],
    ...[
      "25.03.2027, 14.30 Uhr",
      "25 mars 2027 à 14h30",
      "46471.6041666667",
      "46471,60417",
      "|2027-03-25 14:30",
    ],
    ...[
      "2027-03-25T13:30:00Z",
      "2027-03-25T08:30:00-05:00",
      "2027-03-25T19:00+0530",
      "Thu, 25 Mar 2027 13:30:00 GMT",
    ],
    ...["14:30", "2:30\u202fp.m.", "1430", "14.30.00", "0.604166667", "9:30 am ET", "13:30 (UTC)"].map(
      (time) => `2027-03-25|${time}`,
    ),
  ])("%s is 25 March at 14:30 in Paris", async (date) => {
    expect(times(await dated([date]))).toEqual(["2027-03-25 14:30"]);
  });

  test("midnight in the time column is meant, and a time that the clocks skip moves on", async () => {
    expect(times(await dated(["2027-03-25|12 am", "2027-03-25|noon", "2027-03-28|02:30"]))).toEqual([
      "2027-03-25 00:00",
      "2027-03-25 12:00",
      "2027-03-28 03:30",
    ]);
  });

  test.each([
    ...[
      "2027-02-30",
      "31/31/2027",
      "25 March",
      "March 2027",
      "25 Mar 9.30",
      "3/25 10",
      "next Friday",
      "TBD",
      "12",
    ],
    ...["25:00", "9:00-10:00", "9-10", "9 am CST", "morning"].map((time) => `2027-03-25|${time}`),
    ...["|09:30", "2027-03-25 09:00|11:00", "25-26 March 2027", "25-26 March", "March 25-26"],
  ])("%s is an error of its row", async (date) => {
    const { entries, errors } = await dated([date]);
    expect([entries, errors.map(({ row }) => row)]).toEqual([[], [2]]);
  });

  test("one date that can be read only one way settles the others", async () => {
    expect(times(await dated(["03/04/2027", "03/25/2027"]))).toEqual([
      "2027-03-04 10:00",
      "2027-03-25 10:00",
    ]);
    expect(times(await dated(["03/04/2027", "25/03/2027"]))[0]).toBe("2027-04-03 10:00");
  });

  test.each([
    [["03/04/2027"], ["2027-04-03", "2027-03-04"]],
    [
      ["03.04.2027", "2027-03-25", "05.05.2027"],
      ["2027-04-03", "2027-03-04"],
    ],
    [
      ["03/04/2027", "03/25/2027", "25/03/2027"],
      ["2027-04-03", "2027-03-04"],
    ],
    [["27-03-28"], ["2028-03-27", "2027-03-28"]],
  ])("%j is asked about", async (dates, days) => {
    const { question } = await dated(dates);
    expect([question.row, question.value, question.choices.map(({ date }) => date)]).toEqual([
      2,
      dates[0],
      days,
    ]);
  });

  test("a stated order is used, and a date that contradicts it is an error", async () => {
    const sheet = await dated(["03/04/2027", "03/25/2027"], { date_order: "dmy" });
    expect(times(sheet)).toEqual(["2027-04-03 10:00"]);
    expect(sheet.errors).toEqual([
      { row: 3, message: expect.stringContaining("not a date in the order dmy") },
    ]);
  });

  test("dates in any one spelling are read rightly or asked about, and never misread", async () => {
    const spellings = [
      ...["dd/MM/yyyy", "d.M.yy", "dd-MM-yyyy", "d MMMM yyyy", "dd-MMM-yy"].map((format) => [format, "dmy"]),
      ...["M/d/yyyy", "MM-dd-yy", "EEE, MMM d, yyyy"].map((format) => [format, "mdy"]),
      ...["yyyy-MM-dd", "yy/MM/dd"].map((format) => [format, "ymd"]),
    ];
    const moments = fc.array(
      fc
        .record({ days: fc.nat(1400), hours: fc.integer({ min: 4, max: 23 }), minutes: fc.nat(59) })
        .map((since) => DateTime.utc(2027, 1, 1, { locale: "en" }).plus(since)),
      { minLength: 1, maxLength: 3 },
    );
    const clocks = fc.constantFrom(" HH:mm", "|H:mm:ss", " h:mm a", "|h.mma");
    await fc.assert(
      fc.asyncProperty(
        moments,
        fc.constantFrom(...spellings),
        clocks,
        async (list, [format, date_order], clock) => {
          const dates = list.map((moment) => moment.toFormat(format + clock));
          const sheet = await dated(dates);
          expect(times(sheet.question ? await dated(dates, { date_order }) : sheet)).toEqual(
            list.map((moment) => moment.toFormat("yyyy-MM-dd HH:mm")),
          );
        },
      ),
      { seed: 4, numRuns: 300 },
    );
  });
});

describe("columns and rows", () => {
  test("the header is found below a title, in any case, and what is not imported is said", async () => {
    const header = " Publish_Date (ISO) ,NETWORKS,Post,Caption*,Subject,Owner";
    const sheet = await read(
      `Content\n\n${header}\n2027-03-25,Newsletter,1,Hello,News,Ann\n${header}\n,,,,,Bob`,
    );
    expect(sheet.entries).toMatchObject([
      {
        row: 4,
        title: "News",
        drafts: [{ platform: "email", content: "Hello", fields: { subject: "News" } }],
      },
    ]);
    expect(sheet.notes).toEqual([
      'Columns that are not imported: "Post" and "Owner".',
      "Passed over, with no post in them: rows 1, 5 and 6.",
    ]);
  });

  test.each([
    ["X, Insta & FB", ["twitter", "instagram", "facebook"]],
    ["X (formerly Twitter) / Linked In", ["twitter", "linkedin"]],
    ["facebook page and Tik Tok", ["facebook", "tiktok"]],
    ["IG FB\nThreads", ["instagram", "facebook", "threads"]],
  ])("the platforms of %j", (cell, platforms) => expect(platformsIn(cell)).toEqual(platforms));

  test("each bad row says what is wrong with it", async () => {
    const rows = `platform,text\nX,\n"X, Myspace",Hi\n,Hi\nX,Hello, all\nX,#NAME?\nX,${"a".repeat(100_001)}\nX,éééé`;
    const { errors } = await read(Buffer.concat([Buffer.from(rows), Buffer.from([0x92])]), { platforms: [] });
    expect(errors.map(({ row, message }) => `${row} ${message}`)).toEqual(
      [
        "2 It has no text",
        '3 "Myspace" is not a platform',
        "4 No platform is named",
        '5 It has more cells than the header, from "all" on',
        "6 Column B holds the spreadsheet error #NAME?",
        "7 Column B is over the limit of 100,000",
        "8 Column B has a character that is not valid",
      ].map((start) => expect.stringContaining(start)),
    );
  });

  test("a text too large to save for one of its platforms is a bad row", async () => {
    const text = "a".repeat(25_001);
    const { errors } = await read(`platform,text\nBlog,${text}\n"Blog, X",${text}`);
    expect(errors).toMatchObject([
      { row: 3, message: expect.stringContaining("X draft has 25,001 characters") },
    ]);
  });

  test.each([
    ["Plan\nWords,Date\nHi,2027-03-25", 'Row 2 has "Words" and "Date"'],
    ["text,date,Text\na,,b", "columns A and C are both for the text"],
    ["text,date\n", "no posts below it"],
  ])("%j is refused", (text, message) => expect(read(text)).rejects.toThrow(message));

  test("50,000 rows are read, and one more is refused", async () => {
    const full = `Plan\ntext\n${"a\n".repeat(50_000)}`;
    expect((await read(full)).entries).toHaveLength(50_000);
    await expect(read(`${full}a`)).rejects.toThrow("limit of 50,000 rows");
  });
});
