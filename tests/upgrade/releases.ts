import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { packagePath } from "../../core/paths.ts";

export const fixturePath = (...names: string[]) => packagePath("tests", "upgrade", "releases", ...names);

export const releaseNames = () => readdirSync(fixturePath());

export function readFixture(release: string, file: string) {
  const bytes = readFileSync(fixturePath(release, file));
  return JSON.parse(String(file.endsWith(".gz") ? gunzipSync(bytes) : bytes));
}

export function writeFixture(release: string, file: string, value) {
  const bytes = file.endsWith(".gz")
    ? gzipSync(JSON.stringify(value), { level: 9 })
    : `${JSON.stringify(value, null, 2)}\n`;
  writeFileSync(fixturePath(release, file), bytes);
}
