import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createApi } from "../../api/app.ts";
import { settingsSchema } from "../../core/config.ts";
import { startTestApp } from "../support/app.ts";
import { runAimee } from "../support/process.ts";
import { inputBreaks, openApiBreaks, schemaBreaks } from "./breaks.ts";
import { readFixture, releaseNames } from "./releases.ts";
import { describeSettings, listRoutes, readCommands, readMcpTools, readOpenApi } from "./surface.ts";

// A program written against a release keeps working.

let app;
beforeAll(async () => {
  app = await startTestApp({}, { role: "web" });
});
afterAll(() => app?.stop());

describe.each(releaseNames())("what %s offered", (release) => {
  const { commands, settings, mcp_tools, routes } = readFixture(release, "surface.json.gz");

  test("REST takes and gives all that it did", async () => {
    expect(openApiBreaks(readFixture(release, "openapi.json.gz"), await readOpenApi(app.url))).toEqual([]);
  });

  test("no other route is gone", () => {
    const today = listRoutes(createApi, app.runtime);
    expect(routes).toEqual(expect.arrayContaining(["GET /health", "POST /webhooks/mail"]));
    // Express answers HEAD from the GET of the same path.
    const served = (route) => today.includes(route) || today.includes(route.replace(/^HEAD/, "GET"));
    expect(routes.filter((route) => !served(route))).toEqual([]);
  });

  test("every MCP tool takes what it took", async () => {
    expect(inputBreaks(mcp_tools, await readMcpTools(app.url))).toEqual([]);
  });

  test("every command takes its flags and arguments", async () => {
    expect(inputBreaks(commands, await readCommands((...args) => runAimee(args, {})))).toEqual([]);
  });

  test("every setting is still read", () => {
    expect(schemaBreaks(settings, describeSettings(settingsSchema), "input", "settings")).toEqual([]);
  });
});
