import { expect, test } from "vitest";
import { studio } from "./support/studio.ts";

const s = studio({ env: { AIMEE_RETENTION_RUNS: "10" } });

const KEPT = [
  "checkpoints",
  "checkpoint_blobs",
  "checkpoint_writes",
  "steps",
  "recordings",
  "recording_parts",
];
const ALL = [...KEPT, "runs", "messages", "outbox", "model_usage", "posts", "revisions"];

async function sizes(tables) {
  const { sql } = s.app;
  const size = (table) =>
    sql`select count(*) as rows, coalesce(sum(pg_column_size(t.*)), 0) as bytes from ${sql(table)} t`;
  return Object.fromEntries(await Promise.all(tables.map(async (table) => [table, (await size(table))[0]])));
}

const total = (measured, of) => Object.values(measured).reduce((sum, size) => sum + size[of], 0);

test("turn 200 stores no more than turn 30, and after 300 the clean-up bounds every table", {
  timeout: 180_000,
}, async () => {
  await s.user.call("update_company_info", { client_id: s.client.id, max_unsent_posts: 10 });
  const waiting = await s.write("a draft that waits", "X");
  await s.user.call("pin_run", { run_id: waiting.run_id });
  const stored = {};
  const pruned = {};
  for (let turn = 2; turn <= 300; turn++) {
    const number = String(turn).padStart(3, "0");
    if (turn === 30 || turn === 200) {
      const before = await sizes(ALL);
      const { id } = await s.write(`dish ${number}`, "Instagram, X and LinkedIn");
      const after = await sizes(ALL);
      stored[turn] = {
        rows: total(after, "rows") - total(before, "rows"),
        bytes: total(after, "bytes") - total(before, "bytes"),
      };
      await s.user.call("update_post_status", { post_id: id, status: "rejected" });
    } else await s.user.say(`This is remark number ${number}`);
    if (turn === 250 || turn === 300) {
      await s.app.call("prune_runs");
      pruned[turn] = await sizes(KEPT);
    }
  }
  expect(stored[200].rows).toBeLessThanOrEqual(stored[30].rows);
  expect(stored[200].bytes).toBeLessThanOrEqual(stored[30].bytes);

  for (const table of KEPT)
    expect(pruned[300][table].rows, table).toBeLessThanOrEqual(pruned[250][table].rows);
  expect((await s.app.sql`select distinct run_id from checkpoints where checkpoint_ns <> ''`).length).toBe(
    11,
  );
  await s.user.say("Still there?");
  expect(s.asked().at(-1).prompt).toContain("remark number 300");
  await s.user.press(waiting, "Approve");
  expect((await s.user.post(waiting.id)).status).toBe("approved");
  expect(await s.user.call("replay_run", { run_id: waiting.run_id })).toMatchObject({ identical: true });
});
