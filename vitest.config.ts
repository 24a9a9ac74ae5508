import { readdirSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { chromiumPath } from "./tests/support/chromium.ts";
import { hasServers } from "./tests/support/server-binaries.ts";

/** A file's name gives its tier. `npm test` runs the quick one, and `npm run test:all` both. */
const SLOW = "**/*.{slow,browser,servers}.test.ts";

const NEEDS = [
  {
    ending: ".browser.test.ts",
    met: Boolean(chromiumPath),
    missing: "Chromium was not found (install it, or set AIMEE_CHROMIUM)",
    also: [],
  },
  {
    ending: ".servers.test.ts",
    met: hasServers,
    missing:
      "PostgreSQL 15 or Redis was not found (install postgresql-15 and redis-server, or set AIMEE_POSTGRES_BIN)",
    also: ["the Redis half of tests/end-to-end.slow.test.ts"],
  },
];
const unmet = NEEDS.filter(({ met }) => !met);

/** Leaving tests out is said aloud, and in CI it is a failure. */
function sayWhatIsLeftOut(): void {
  for (const { ending, missing, also } of unmet) {
    const files = readdirSync("tests", { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(ending))
      .map((name) => `tests/${name}`);
    const notice = `${missing}, so these tests are left out: ${[...files, ...also].join(", ")}`;
    if (process.env.CI) throw new Error(notice);
    console.warn(notice);
  }
}

function tier(name: string, include: string, exclude: string[]) {
  return {
    name,
    include: [include],
    exclude: ["node_modules", "dist", ...exclude],
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // Loading the app takes seconds, and it keeps no state in its modules, so a worker loads it once.
    isolate: false,
    unstubEnvs: true,
  };
}

export default defineConfig({
  test: {
    globalSetup: "tests/support/postgres.ts",
    // Much of the time goes to waiting on real processes and timers.
    maxWorkers: 3,
    projects: [
      { test: tier("quick", "**/*.test.ts", [SLOW]) },
      {
        test: tier(
          "slow",
          SLOW,
          unmet.map(({ ending }) => `**/*${ending}`),
        ),
        // As a plug-in of this tier, it has nothing to say when only the other is run.
        plugins: [{ name: "left-out", configureVitest: sayWhatIsLeftOut }],
      },
    ],
  },
});
