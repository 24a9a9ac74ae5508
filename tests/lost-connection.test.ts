import { expect, onTestFinished, test } from "vitest";
import { ADMIN_TOKEN } from "./support/api.ts";
import { startTestApp } from "./support/app.ts";
import { mcpClient } from "./support/mcp.ts";
import { eventually } from "./support/waiting.ts";

async function start() {
  const app = await startTestApp({}, { role: "web" });
  onTestFinished(() => app.stop());
  const cut = (which) =>
    eventually(async () =>
      expect(
        await app.sql`select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and ${which}`,
      ).toHaveLength(1),
    );
  return { app, cut };
}

test("a call whose connection is cut under it is told that the database is away, over REST and MCP", async () => {
  const { app, cut } = await start();
  const mcp = await mcpClient(app.url, ADMIN_TOKEN);
  onTestFinished(() => mcp.close());
  await app.sql.begin(async (tx) => {
    await tx`lock table clients`;
    const waiting = app.sql`wait_event_type = 'Lock'`;
    const [rest] = await Promise.all([app.refusal("create_client", { name: "A" }), cut(waiting)]);
    expect(rest).toMatchObject({ status: 503, code: "database_down" });
    const [answer] = await Promise.all([mcp.answer("create_client", { name: "A" }), cut(waiting)]);
    expect(answer).toMatchObject({ error: { code: "database_down" } });
  });
});

test("an open event stream is told to look again after a gap in listening, and goes on", async () => {
  const { app, cut } = await start();
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  const { seen, close } = await (await app.userWith("viewer", [client_id])).events();
  onTestFinished(close);
  await cut(app.sql`query ilike 'listen %aimee_events%'`);
  await eventually(() => expect(seen).toContainEqual({ type: "system" }));
  const { id: post_id } = await app.draft(client_id);
  await eventually(() => expect(seen).toContainEqual({ type: "post", client_id, post_id }));
});
