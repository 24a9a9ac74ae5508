import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { packagePath } from "./paths.ts";

/** V8's own word, in a fresh process, on whether regexes still take their fast paths. */
const fastAfterLoading = (module) =>
  execFileSync(
    process.execPath,
    [
      "--allow-natives-syntax",
      "-e",
      `import("${module}").then(() => console.log(%RegExpSpeciesProtector()))`,
    ],
    { cwd: packagePath(), encoding: "utf8" },
  ).trim();

test("nothing that the app loads slows every regex, as twitter-text by itself does", () => {
  expect(fastAfterLoading("twitter-text")).toBe("false");
  expect(fastAfterLoading("./dist/cli/start.js")).toBe("true");
});
