import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { unsupportedIssues } from "./checks/unsupported.ts";
import { readDetails } from "./details/find.ts";
import { sourcesOf, unsupportedIn } from "./fact-sheet.ts";

const TODAY = "2026-12-20";
const CAFE = [
  { source: "/", text: "Finch & Fig · 0117 496 0123 · Open Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00" },
  ...["Flat white | £3.40", "Latte | £3.50", "Chai latte | £3.70", "Cardamom bun | £3.60"].map((row) => ({
    source: "/menu",
    text: `Menu\n${row}`,
  })),
  {
    source: "/workshops",
    text: "Workshops\nSourdough workshop with Priya: £65 per person, 3 hours, six places. Next date: Sunday 17 January, 15:30.",
  },
];

const evidence = (said, more = {}) => ({ said: [said].flat(), facts: CAFE, days: [], today: TODAY, ...more });
const wrong = (draft, ...given) => unsupportedIn(draft, evidence(...given)).map(({ text }) => text);

// Model-written. In a draft, {this|that} stands for the right wording and a wrong one.
const BUSINESSES = JSON.parse(
  readFileSync(new URL("../../tests/fixtures/fact-pairs.json", import.meta.url), "utf8"),
);

describe.each(BUSINESSES)("$business", ({ site, cases }) => {
  const facts = Object.entries(site).flatMap(([source, texts]) => texts.map((text) => ({ source, text })));
  test.each(cases)("only the wrong draft for $brief is stopped", ({ brief, draft }) => {
    const [right, slip] = ["$1", "$2"].map((choice) => draft.replace(/\{(.*?)\|(.*?)\}/g, choice));
    expect(wrong(right, brief, { facts }), right).toEqual([]);
    expect(wrong(slip, brief, { facts }), slip).not.toEqual([]);
  });
});

test.each([
  ["quiz at 7pm", "Quiz at 7pm. We are open Tue–Fri from 7:30.", []],
  ["quiz at 7pm", "Quiz night, doors open at 7:30.", ["7:30"]],
  ["sourdough workshop on 17 Jan", "Sourdough workshop, Sunday 17 January at 15:30, £65.", []],
  ["sourdough workshop, £55", "Our sourdough workshop is £65.", ["£65"]],
  ["", "A latte is £3.50 and a flat white £3.40.", []],
  ["", "A latte is £3.70.", ["£3.70"]],
  ["", "A flat white is £3.60 and a cardamom bun £3.40.", ["£3.60", "£3.40"]],
  ["", "It's £3.40, see you soon!", []],
  ["our new lasagne", "Lasagne has landed, £3.60.", ["£3.60"]],
  ["3 Brezen für 3 €", "Vier Brezen für 3 Euro.", ["Vier Brezen"]],
  ["code BUN10 till end of jan", "Use code BUN10 until 31 January.", []],
  ["haircut 25 kids 12", "Haircuts £25, kids £12.", []],
  ["class 17 Jan, 6 places", "Just £17, or £6 for children.", ["£17", "£6"]],
  ["pie £7.95, add a drink for £2", "Pie £7.95, a drink £2: lunch for under a tenner.", []],
  ["free coffee with any bun", "Buy a bun and get a coffee free. It's our second gluten free bake.", []],
  ["live music sat 7pm", "Saturday at 7pm. Sleep it off on Sunday.", []],
  ["live music sat 7pm", "On Saturday and Sunday at 7pm.", ["Sunday"]],
  ["we close at 2 today", "We close at 2pm today instead of 4pm. Back tomorrow at 7:30.", []],
  ["20% off weds", "20% off on Thursday. We are open Tue–Fri.", ["Thursday"]],
  ["buns", "Only 4 places left!", ["4 places"]],
  ["six buns for £12", "Two words: cinnamon buns. One of our favourites. Happy Friday!", []],
])("for the brief %j, %j is wrong in %j", (brief, draft, details) => {
  expect(wrong(draft, brief)).toEqual(details);
});

test("a value that was taken back vouches for nothing", () => {
  const said = ["25% off buns", "it's 20% not 15%", "sorry, 25% not 20%"];
  expect(["15%", "20%", "25%"].flatMap((share) => wrong(`${share} off buns`, said))).toEqual(["15%", "20%"]);
});

test("a person's own edit vouches beside the brief", () => {
  expect(wrong("Roast for £16 this Sunday", ["roast £14", "Sunday roast, £16. Bring the family."])).toEqual(
    [],
  );
});

test("the days of a post vouch for their date and weekday, and for no other", () => {
  const days = ["2026-12-21"];
  expect(wrong("Jazz on Monday 21 December. Tomorrow only!", "jazz tomorrow", { days })).toEqual([]);
  expect(wrong("Jazz on Saturday", "jazz tomorrow", { days })).toEqual(["Saturday"]);
  const closed = { days: ["2027-01-03", "2027-01-04", "2027-01-05"] };
  expect(wrong("Closed from 3 to 4 January", "closed 3-5 Jan", closed)).toEqual(["3 to 4 January"]);
});

test("the weekday of a date is checked only when the year can be told", () => {
  expect(wrong("Saturday 17 January", "class 17 Jan")).toEqual(["Saturday"]);
  expect(wrong("Saturday 17 January", "class 17 Jan", { today: undefined })).toEqual([]);
});

test("a clash names both values, and where the right one is", () => {
  const messages = (draft, brief) => unsupportedIssues(draft, evidence(brief)).map(({ message }) => message);
  expect(messages("Quiz at 7:30pm", "quiz at 7pm")).toEqual([
    'The time "7:30pm" does not match the brief, which has "7pm" for this. Correct it, or take it out.',
  ]);
  expect(messages("Flat white, £3.50", "")[0]).toMatch(/"£3.50" does not match .*\/menu.*"£3.40"/);
});

test("details that the person did not give are traced to their source", () => {
  const draft = "Sourdough workshop on 17 January: £65, six places. Call 0117 496 0123.";
  expect(sourcesOf(draft, evidence("sourdough workshop 17 Jan"))).toEqual([
    { detail: "£65", source: "/workshops" },
    { detail: "six places", source: "/workshops" },
    { detail: "0117 496 0123", source: "/" },
  ]);
});

test("a date that only a passage gave is traced, although it is one of the post's days", () => {
  const given = evidence("sourdough workshop", { days: ["2027-01-17"] });
  expect(sourcesOf("Join us on 17 January", given)).toEqual([{ detail: "17 January", source: "/workshops" }]);
});

test("stored details are used in place of the text, unless they are of another version", () => {
  const details = JSON.parse(JSON.stringify(readDetails("Latte | £4")));
  const facts = (stored) => [{ source: "/menu", text: "Latte | £5", details: stored }];
  expect(wrong("Latte £4", "", { facts: facts(details) })).toEqual([]);
  expect(wrong("Latte £4", "", { facts: facts({ ...details, version: 0 }) })).toEqual(["£4"]);
});
