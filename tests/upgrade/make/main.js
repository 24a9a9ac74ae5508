// Makes a release's fixtures: node tests/upgrade/make/main.js <its built checkout> <its version>
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

// The script and the fakes are TypeScript, which Node 20 does not load by itself.
await runnerImport(fileURLToPath(new URL("fixtures.ts", import.meta.url)), { logLevel: "error" });
