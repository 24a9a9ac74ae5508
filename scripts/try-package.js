// Installs Aimee in an empty folder, as a user would, and runs the main job on it.
// With no argument it packs this checkout. Otherwise the argument is what to give `npm install`.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = mkdtempSync(join(tmpdir(), "aimee-package-"));
chmodSync(folder, 0o755);
const installer = fileURLToPath(new URL("install.js", import.meta.url));

function pack() {
  const printed = execFileSync("npm", ["pack", "--pack-destination", folder, "--loglevel=error"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  return join(folder, printed.trim().split("\n").at(-1));
}

async function withAimee(work) {
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, AIMEE_HOME: join(folder, "data"), PORT: "0" };
  // Its own process group, since npx does not pass a signal on.
  const child = spawn("npx", ["--no", "aimee", "start"], {
    cwd: folder,
    env,
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  const link = await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => /sign-in/.test(text) && resolve(/http\S+/.exec(text)[0]));
    closed.then(() => reject(new Error("aimee start ended.")));
  });
  try {
    const cookie = (await fetch(link, { method: "POST", redirect: "manual" })).headers
      .get("set-cookie")
      .split(";")[0];
    const get = (path, init) =>
      fetch(new URL(path, link), { ...init, headers: { cookie, "content-type": "application/json" } });
    await work(get, async (tool, input) =>
      (await get(`/api/call/${tool}`, { method: "POST", body: JSON.stringify(input) })).json(),
    );
  } finally {
    process.kill(-child.pid, "SIGTERM");
    await closed;
  }
}

try {
  const source = process.argv[2] ?? pack();
  execFileSync("node", [installer, "install", "--prefix", folder, source], { cwd: folder, stdio: "inherit" });
  const shipped = readdirSync(join(folder, "node_modules", "aimee"), { recursive: true }).filter(
    (path) => !path.startsWith("node_modules"),
  );
  assert.deepEqual(
    shipped.filter((path) => /\.tsx?$|\.test\.|bench/.test(path)),
    [],
  );

  await withAimee(async (get, call) => {
    const script = /src="(\/assets\/[^"]+)"/.exec(await (await get("/")).text())[1];
    assert.equal((await get(script)).status, 200);
    const { id: client_id } = await call("create_client", { name: "Café Lune" });
    for (const text of [
      "Write a post for Instagram and X about our spring menu, 15% off until Friday",
      "make it shorter",
      "approve",
    ])
      await call("send_message", { text });
    // These load their libraries and fonts only when used.
    assert.equal((await call("download_report", { client_id, format: "pdf" })).mime, "application/pdf");
    assert.equal((await call("get_system_map", {})).health, 100);
  });
  await withAimee(async (_, call) => {
    const { status, revision } = await call("get_post_status", { post_id: 1 });
    assert.deepEqual([status, revision], ["approved", 2]);
  });
  console.log("The package runs the main job.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
