import { expect, onTestFinished, test } from "vitest";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";
import { openGallery } from "./support/gallery.ts";
import { picture } from "./support/pictures.ts";

const visit = browser();

test("a guest sends photos from a phone, and one appears once the team approves it", async () => {
  const app = await startTestApp();
  onTestFinished(() => app.stop());
  const client = await app.call("create_client", { name: "Café Lune" });
  const gallery = await openGallery(app, client.id, { starts_on: "2026-03-10", ends_on: "2026-03-12" });
  for (const alt of ["Bunting", "Buns", "The band"]) await (await gallery.post(alt)).approve();
  await app.call("set_gallery", { campaign_id: gallery.campaign_id, enabled: false });

  const team = await visit(app);
  await team.goto(`${app.url}/clients/${client.id}`);
  await team.button("Gallery of Spring fair").click();
  await team.button("Switch it on").click();
  const url = await team.getByRole("link", { name: "Open the gallery" }).getAttribute("href");

  const guest = await (
    await team
      .context()
      .browser()
      .newContext({ viewport: { width: 390, height: 800 }, javaScriptEnabled: false })
  ).newPage();
  await guest.goto(gallery.local({ url }));
  const file = async (name) => ({ name, mimeType: "image/jpeg", buffer: await picture(600, 900).toBuffer() });
  await guest
    .getByLabel("Photos", { exact: true })
    .setInputFiles([await file('Été "1".jpg'), await file("写真.jpg")]);
  await guest.getByLabel("Your name").fill("Zoë");
  await guest.getByLabel("Caption").fill("The last waltz of the evening");
  await guest.getByRole("button", { name: "Send" }).click();
  expect(await guest.getByRole("status").textContent()).toContain("2 photos arrived");
  await guest.waitForLoadState();
  expect(await guest.locator("figure").count()).toBe(3);

  await team.sees("2 waiting");
  expect(await team.findings()).toEqual([]);
  await team.button("Approve").click();
  await team.sees("1 waiting");
  await guest.reload();
  expect(await guest.locator("figure").first().textContent()).toContain("Photo by Zoë");

  await team.goto(guest.url());
  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 390],
  ]) {
    await team.emulateMedia({ colorScheme });
    await team.setViewportSize({ width, height: 900 });
    expect(await team.findings()).toEqual([]);
    expect(await team.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  expect(await team.evaluate(() => [...document.images].filter((image) => image.naturalWidth).length)).toBe(
    4,
  );
});
