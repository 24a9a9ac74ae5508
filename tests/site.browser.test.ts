import { expect, onTestFinished, test } from "vitest";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";

const visit = browser();

test("a new client gets the browser's zone, which the profile names as proposed until it is confirmed", async () => {
  const app = await startTestApp();
  onTestFinished(() => app.stop());
  const page = await visit(app, { timezoneId: "Europe/Vienna", locale: "de-AT" });
  const client = async () => (await app.call("list_user_customers")).items[0];
  await page.getByLabel("Business name").fill("Roggen");
  await page.keyboard.press("Enter");
  await page.sees("Going by your browser");
  await page.goto(`${app.url}/clients/${(await client()).id}`);
  await page.sees("Proposed from your browser: the time zone Europe/Vienna, the country AT");
  expect(await page.findings()).toEqual([]);

  await page.button("Save the profile").click();
  await page.sees("Saved.");
  expect((await client()).timezone_source).toBe("browser");
  await page.button("That is right").click();
  await page.getByText("Proposed from").waitFor({ state: "detached" });
  expect(await client()).toMatchObject({
    timezone: "Europe/Vienna",
    timezone_source: "person",
    language: "de-AT",
  });
});
