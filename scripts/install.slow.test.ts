import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startRegistry } from "../tests/fakes/registry.ts";
import { missingPackages } from "./missing-packages.js";

const BINARY = { optional: true, os: [process.platform], cpu: [process.arch] };

/** A folder that depends on one package, and the real npm pointed at a registry that has it. */
async function project({ optional = false, ...platform } = {}) {
  const version = "1.0.0";
  const registry = await startRegistry({ name: "thing", version, ...platform });
  const folder = mkdtempSync(join(tmpdir(), "aimee-install-"));
  onTestFinished(async () => {
    await registry.close();
    rmSync(folder, { recursive: true });
  });
  const root = { [optional ? "optionalDependencies" : "dependencies"]: { thing: version } };
  const thing = { version, integrity: registry.integrity, optional, ...platform };
  const lock = { lockfileVersion: 3, packages: { "": root, "node_modules/thing": thing } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(root));
  writeFileSync(join(folder, "package-lock.json"), JSON.stringify(lock));

  const env = { PATH: process.env.PATH, HOME: folder };
  const args = [`--registry=${registry.url}`, "--no-update-notifier"];
  const install = (command = "ci") =>
    new Promise((done) =>
      execFile(
        "node",
        [resolve("scripts/install.js"), command, ...args],
        { cwd: folder, env },
        (error, _, said) =>
          done({ status: error?.code ?? 0, said, installed: existsSync(join(folder, "node_modules/thing")) }),
      ),
    );
  return { registry, folder, install };
}

test.each([
  ["ci", "listing", {}, "ECONNRESET"],
  ["ci", "tarball", BINARY, "could not install thing"],
  ["install", "tarball", BINARY, "could not install thing"],
])("npm %s is run again when the %s of %j breaks off", async (command, part, kind, cause) => {
  const { registry, install } = await project(kind);
  registry.faults[part].push("cut");
  expect(await install(command)).toEqual({
    status: 0,
    installed: true,
    said: expect.stringContaining(cause),
  });
});

test("a retry does not download again what has arrived", async () => {
  const { registry, install } = await project();
  registry.faults.tarball.push("cut");
  expect(await install()).toMatchObject({ status: 0, installed: true });
  expect(registry.requests.filter((path) => path === "/thing")).toHaveLength(1);
});

test("a cache too old to know the version does not end the retries", async () => {
  const { registry, install } = await project();
  registry.faults.listing.push("outdated", "cut");
  expect(await install()).toMatchObject({ status: 1, said: expect.stringContaining("ETARGET") });
  expect(await install()).toEqual({ status: 0, installed: true, said: expect.stringContaining("ETARGET") });
});

test("a refusal is final", async () => {
  const { registry, install } = await project();
  registry.faults.tarball.push("refuse");
  expect(await install()).toEqual({ status: 1, installed: false, said: expect.stringContaining("E404") });
});

test("a binary that never arrives is named, and still counts as missing at the next start", async () => {
  const { registry, folder, install } = await project(BINARY);
  registry.faults.tarball.push("cut", "cut", "cut", "cut");
  expect(await install()).toMatchObject({ status: 1, said: expect.stringMatching(/install thing\.\n$/) });
  expect(missingPackages(folder)).toEqual(["thing"]);
});

test.each([{ os: ["aix"] }, { cpu: ["mips"] }, { libc: ["bionic"] }])(
  "a binary for %j is not missed",
  async (other) => {
    const { folder } = await project({ ...BINARY, ...other });
    expect(missingPackages(folder)).toEqual([]);
  },
);
