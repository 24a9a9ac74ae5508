import { afterAll, beforeAll, expect, test } from "vitest";
import { startTestApp } from "./support/app.ts";
import { launchBrowser } from "./support/chromium.ts";

let app;
let chromium;
beforeAll(async () => {
  [app, chromium] = await Promise.all([startTestApp(), launchBrowser()]);
});
afterAll(() => Promise.all([app?.stop(), chromium?.close()]));

test("a link's button signs in without scripts, and the used link says so with the way on", async () => {
  const page = await chromium.newPage({ javaScriptEnabled: false });
  await page.goto(app.signInLink);
  expect(await page.context().cookies()).toEqual([]);
  await page.getByRole("button", { name: "Sign in as" }).click();
  await page.waitForURL(({ pathname }) => pathname === "/");
  expect(await page.context().cookies()).toMatchObject([{ name: "aimee_session", httpOnly: true }]);

  const later = await chromium.newPage();
  await later.goto(app.signInLink);
  await later.getByText("That link has been used or has expired.").waitFor();
  expect(await later.getByText("npx aimee login").isVisible()).toBe(true);
});
