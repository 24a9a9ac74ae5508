import { expect, onTestFinished, test } from "vitest";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";
import { hold, startHeldStream } from "./support/held-stream.ts";
import { platformOf, scripted } from "./support/model.ts";
import { eventually } from "./support/waiting.ts";

const visit = browser();

const OPENING = "Spring is here <b>at last</b> 🍋";
const TEXT = `${OPENING}\n\nThe terrace by the river is open, the lemon tart is back, and there is a table in the sun for you. Come and sit with us.`;

async function start(script, options?) {
  const model = await startFakeOpenAI({
    respond: scripted({ creator: () => ({ json: { text: TEXT } }), ...script }),
  });
  const stream = await startHeldStream(model.url);
  const app = await startTestApp({ OPENAI_BASE_URL: stream.url });
  onTestFinished(() => Promise.all([app.stop(), model.close(), stream.close()]));
  await app.call("create_client", { name: "Café Lune" });
  const halfway = hold();
  stream.hold = halfway.opened;
  const page = await visit(app, options);
  const live = (label) => page.getByRole("article", { name: `${label}, in the making` });
  const shows = (label, words) => live(label).filter({ hasText: words }).waitFor();
  return { app, page, stream, halfway, live, shows };
}

test("drafts grow unchecked, survive a reload, are reworked in the open, and give way to the card in one step", async () => {
  const [verdicts, rewrite] = [hold(), hold()];
  const { page, halfway, live, shows } = await start({
    creator: (r) =>
      r.prompt.includes("Too long.")
        ? rewrite.opened.then(() => ({ json: { text: "Pop by for lemon tart." } }))
        : { json: { text: TEXT } },
    async critic(r) {
      await verdicts.opened;
      if (platformOf(r) === "X" && r.prompt.includes("terrace"))
        return { json: { pass: false, issues: ["Too long."] } };
    },
  });
  await page.say("Write a post for Facebook, X and LinkedIn about our spring menu");
  for (const label of ["Facebook", "X", "LinkedIn"]) await shows(label, OPENING);
  expect(await page.locator(".draft h3").allInnerTexts()).toEqual(["Facebook", "X", "LinkedIn"]);
  expect(await live("X").innerText()).not.toContain("sit with us");
  await page.reload();
  await shows("X", OPENING);

  halfway.open();
  for (const label of ["Facebook", "X", "LinkedIn"]) await shows(label, "sit with us.");
  expect(await page.getByText("Not checked yet").count()).toBe(3);
  expect(await page.getByRole("log").getByRole("button").count()).toBe(0);
  expect(await live("X").evaluate((draft) => draft.closest("[aria-live], [role=log]").ariaLive)).toBe("off");
  expect(await page.findings()).toEqual([]);

  verdicts.open();
  await shows("X", /Rewriting….*Not checked yet.*sit with us.*The critic asked for a change: Too long\./s);
  await shows("Facebook", /Checked/);

  await page.evaluate(() => {
    window.counts = new Set();
    const count = () => window.counts.add(document.querySelectorAll(".draft").length);
    new MutationObserver(count).observe(document.body, { subtree: true, childList: true });
  });
  rewrite.open();
  await page.button("Approve").waitFor();
  expect(await page.evaluate(() => [...window.counts])).toEqual([3]);
  expect(await page.getByText("Not checked yet").count()).toBe(0);
  await page.sees("Pop by for lemon tart.");
});

test("what a person has scrolled up to read stays where it is while the drafts grow", async () => {
  const verdicts = hold();
  const text = `${OPENING}\n${"Come and sit with us.\n".repeat(120)}The end.`;
  const { page, halfway, live, shows } = await start(
    { creator: () => ({ json: { text } }), critic: () => verdicts.opened },
    { viewport: { width: 390, height: 700 } },
  );
  await page.say("Write a post for Facebook and LinkedIn about our spring menu");
  for (const label of ["Facebook", "LinkedIn"]) await shows(label, OPENING);
  await live("LinkedIn").evaluate((draft) => draft.scrollIntoView());
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
  const top = async () => Math.round((await page.locator(".draft").last().boundingBox()).y);
  const before = await top();
  halfway.open();
  for (const label of ["Facebook", "LinkedIn"]) await shows(label, "The end.");
  expect(await top()).toBe(before);
  verdicts.open();
  await page.button("Approve").waitFor();
  expect(Math.abs((await top()) - before)).toBeLessThan(80);
});

test("the review page shows a rewrite in its draft's place, and nothing of the one before", async () => {
  let verdict;
  let text = "The first take on our spring menu.";
  const { app, page, stream, live, shows } = await start({
    creator: () => ({ json: { text } }),
    critic: () => verdict?.opened,
  });
  stream.hold = undefined;
  await app.say("Write a post for Facebook about our spring menu");
  await page.open("Review");
  for (text of [TEXT, "Lemon tart is back, and so is the sun."]) {
    verdict = hold();
    await page.button("Regenerate").click();
    await shows("Facebook", text.slice(-20));
    expect(await page.locator(".draft").count()).toBe(1);
    expect(await live("Facebook").innerText()).toContain("Not checked yet");
    expect(await page.button("Approve").count()).toBe(0);
    verdict.open();
    await page.button("Approve").waitFor();
    await eventually(async () => expect(await live("Facebook").count()).toBe(0));
  }
});
