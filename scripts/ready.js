// Makes a checkout runnable: installs when a package is missing, and builds when a source has changed.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { missingPackages } from "./missing-packages.js";

const root = fileURLToPath(new URL("..", import.meta.url));

function run(doing, command, ...args) {
  console.error(`${doing}…`);
  const options = { cwd: root, stdio: ["ignore", 2, 2], shell: process.platform === "win32" };
  if (spawnSync(command, args, options).status === 0) return;
  console.error(`${doing} failed.`);
  process.exit(1);
}

function isBuilt() {
  // The pages are built last, so their age is the build's.
  const built = statSync(join(root, "dist/web/index.html"), { throwIfNoEntry: false })?.mtimeMs;
  const { include } = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"));
  const sources = [...include, "web"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)),
  );
  return (
    built && [...sources, join(root, "package-lock.json")].every((path) => statSync(path).mtimeMs <= built)
  );
}

// `prepare` is run by an install, which must not start another.
if (process.env.npm_lifecycle_event !== "prepare" && missingPackages(root).length > 0) {
  run("Installing", "node", "scripts/install.js", "ci", "--include=dev", "--ignore-scripts");
}
if (!isBuilt()) run("Building", "npm", "run", "build", "--silent");
