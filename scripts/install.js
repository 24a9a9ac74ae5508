// Runs `npm ci` or `npm install` with the arguments given, and again when a download breaks off.
// npm does not retry an answer that has begun. If the package is optional, it even succeeds without it.
import { spawnSync } from "node:child_process";
import { missingPackages } from "./missing-packages.js";

const BROKE_OFF = /\bcode (ECONNRESET|EPIPE|ETIMEDOUT|EIDLETIMEOUT|ERR_SOCKET_TIMEOUT)\b/;

// A retry keeps what has arrived. The cache may be too old to know a version, so the last one asks afresh.
const TRIES = [{ cached: false }, { cached: true }, { cached: true }, { cached: false }];

function install({ cached }) {
  const flags = ["--no-audit", "--no-fund", "--loglevel=error", ...(cached ? ["--prefer-offline"] : [])];
  const { status, stderr, error } = spawnSync("npm", [...process.argv.slice(2), ...flags], {
    encoding: "utf8",
    stdio: ["ignore", 2, "pipe"],
    shell: process.platform === "win32",
  });
  if (error) throw error;
  if (status !== 0) return { cause: stderr.trim(), final: !cached && !BROKE_OFF.test(stderr) };
  const missing = missingPackages(".");
  return missing.length > 0 ? { cause: `npm could not install ${missing.join(", ")}.` } : undefined;
}

for (const attempt of TRIES) {
  const failure = install(attempt);
  if (!failure) break;
  console.error(failure.cause);
  if (failure.final || attempt === TRIES.at(-1)) process.exit(1);
  console.error("Trying again…");
}
