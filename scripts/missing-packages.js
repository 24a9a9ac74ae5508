import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

// A report would otherwise look up the name of every open socket.
process.report.excludeNetwork = true;
const libc = process.report.getReport().header.glibcVersionRuntime ? "glibc" : "musl";

// PostgreSQL, sharp and the compiler come as one optional package per platform, and ours is needed.
const isForThisMachine = (entry) =>
  entry.os?.includes(process.platform) &&
  entry.cpu?.includes(process.arch) &&
  (entry.libc?.includes(libc) ?? true);

function readPackages(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/** The packages in a folder's lockfile that this machine needs and does not have at that version. */
export function missingPackages(folder) {
  const installed = readPackages(join(folder, "node_modules/.package-lock.json"));
  const isMissing = ([path, entry]) =>
    installed[path]
      ? installed[path].version !== entry.version
      : !(entry.optional || entry.devOptional) || isForThisMachine(entry);
  return Object.entries(readPackages(join(folder, "package-lock.json")))
    .filter(([path]) => path !== "")
    .filter(isMissing)
    .map(([path]) => path.split("node_modules/").at(-1));
}
