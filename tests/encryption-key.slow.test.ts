import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { embeddedHome } from "./support/embedded.ts";
import { scheduleSoon } from "./support/fleet.ts";
import { eventually } from "./support/waiting.ts";

// Room for a busy machine.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

const refused = (pattern) => ({ code: 1, stdout: "", stderr: expect.stringMatching(pattern) });

/** An installation with its key in a file, one account and one planned post. */
async function withAccount() {
  const network = await startFakeWebhook();
  onTestFinished(() => network.close());
  const site = embeddedHome(onTestFinished, { ENCRYPTION_KEY: "" });
  const app = await site.start();
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  const account = { client_id, platform: "twitter", provider: "webhook", credentials: network.credentials };
  await app.call("connect_account", account);
  const { id: post_id } = await scheduleSoon(app, client_id, "Soup is back.", 3_600_000);
  return { site, app, network, account, post_id, keyFile: site.file("encryption.key") };
}

test("a key that is deleted, emptied or wrong stops the start and makes no new one; the old one lets her start", async () => {
  const { site, app, account, keyFile } = await withAccount();
  const key = readFileSync(keyFile, "utf8");
  rmSync(keyFile);
  expect((await app.call("get_system_map")).parts).toContainEqual(
    expect.objectContaining({ id: "encryption_key", state: "red" }),
  );
  await app.kill("SIGTERM");

  for (const command of [["start"], ["doctor"], ["call", "list_posts"]])
    expect(await site.run(command)).toEqual(
      refused(/key is missing.*1 account\.\nSet ENCRYPTION_KEY.*\n.*aimee start --ignore-key/),
    );
  expect([existsSync(keyFile), existsSync(site.file("postgres/postmaster.pid"))]).toEqual([false, false]);
  writeFileSync(keyFile, "");
  expect(await site.run(["start"])).toEqual(refused(/key is missing/));
  writeFileSync(keyFile, "another key");
  expect(await site.run(["start"])).toEqual(refused(/encryption\.key is not the one/));

  // As Notepad saves it.
  writeFileSync(keyFile, Buffer.from(`\ufeff${key}\r\n`, "utf16le"));
  expect(await site.run(["start"], { ENCRYPTION_KEY: "k".repeat(32) })).toEqual(
    refused(/ENCRYPTION_KEY is not the one.*\n.*unset ENCRYPTION_KEY/),
  );
  const again = await site.start();
  const [{ id: account_id }] = (await again.call("list_accounts", { client_id: account.client_id })).items;
  expect(await again.call("check_account", { account_id })).toMatchObject({
    problem: null,
    needs_reconnecting: false,
  });
});

test("with the key gone for good, --ignore-key holds the posts, and they go out once the account is connected again", async () => {
  const { site, app, network, account, post_id, keyFile } = await withAccount();
  await app.kill("SIGTERM");
  rmSync(keyFile);
  const forced = await site.start(["--ignore-key"]);
  expect(forced.output.stdout).toContain(
    "Sealed under another encryption key: 1 account. Please connect each account again.",
  );
  expect((await forced.post(post_id)).platforms).toMatchObject([{ delivery: "held" }]);
  await forced.kill("SIGTERM");

  const plain = await site.start();
  const { id: account_id } = await plain.call("connect_account", account);
  await plain.call("release_held_posts", { account_id });
  await plain.call("publish_content", { post_id });
  await eventually(() => expect(network.posts).toMatchObject([{ content: "Soup is back." }]));
  await plain.kill("SIGTERM");
  // The new key is guarded as the old one was.
  rmSync(keyFile);
  expect(await site.run(["start"])).toEqual(refused(/key is missing/));
});

test("a backup restored with --ignore-key starts, with no key and under another", async () => {
  const { site } = await withAccount();
  const backup = site.file("postgres.backup.tar.gz");
  expect((await site.run(["backup", backup])).code).toBe(0);
  for (const ENCRYPTION_KEY of ["", "k".repeat(32)]) {
    const elsewhere = embeddedHome(onTestFinished, { ENCRYPTION_KEY });
    expect((await elsewhere.run(["restore", backup, "--ignore-key"])).code).toBe(0);
    expect((await elsewhere.start()).output.stdout).toContain(
      "Sealed under another encryption key: 1 account.",
    );
  }
});

test("with nothing sealed a new key is made, but not beside an Aimee who runs with the old one", async () => {
  const site = embeddedHome(onTestFinished, { ENCRYPTION_KEY: "" });
  const app = await site.start();
  rmSync(site.file("encryption.key"));
  expect(await site.run(["call", "list_posts"])).toEqual(refused(/Aimee is running .* missing in/));
  expect(existsSync(site.file("encryption.key"))).toBe(false);
  await app.kill("SIGTERM");
  await Promise.all([site.start(["--role", "web"]), site.start(["--role", "worker"])]);
  expect(readFileSync(site.file("encryption.key"), "utf8")).toHaveLength(43);
});
