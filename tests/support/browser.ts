import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { literal } from "../../domain/content/patterns.ts";
import { launchBrowser } from "./chromium.ts";

// Compiling axe costs more than running it, so a page gets the small build, and only once.
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

// Playwright ignores a string's case, and would find "Paused" in the buttons "Pause" and "Delete".
const inItsCase = (text) =>
  typeof text === "string" ? new RegExp(literal(text).replaceAll(" ", String.raw`\s+`)) : text;

/** One Chromium for a test file. The result signs in to an app on a fresh page, which may throw no error. */
export function browser() {
  let chromium;
  beforeAll(async () => {
    chromium = await launchBrowser();
  });
  afterAll(() => chromium?.close());

  return async function visit(app, options = {}) {
    const context = await chromium.newContext({
      viewport: { width: 1280, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    const page = await context.newPage();
    const errors = [];
    page.setDefaultTimeout(30_000);
    page.on("pageerror", (error) => errors.push(error.message)).on("dialog", (dialog) => dialog.accept());
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.goto(app.signInLink);
    if (app.signInLink.includes("/sign-in/")) {
      await page.getByRole("button", { name: "Sign in as" }).click();
      await page.waitForURL(({ pathname }) => !pathname.startsWith("/sign-in/"));
    }
    return Object.assign(page, {
      button: (name) => page.getByRole("button", { name, exact: true }).last(),
      sees: (text) => page.getByText(inItsCase(text)).filter({ visible: true }).last().waitFor(),
      open: (name) => page.getByRole("navigation").getByRole("link", { name }).click(),
      async say(text) {
        await page.getByLabel("Message", { exact: true }).fill(text);
        await page.keyboard.press("Enter");
      },
      /** The serious accessibility findings on the page as it stands. */
      async findings() {
        if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(`${AXE};0`);
        const violations = await page.evaluate(
          async () => (await window.axe.run({ resultTypes: ["violations"] })).violations,
        );
        return violations
          .filter(({ impact }) => impact === "serious" || impact === "critical")
          .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
      },
    });
  };
}
