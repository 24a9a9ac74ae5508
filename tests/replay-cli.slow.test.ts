import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { toolCall } from "./support/model.ts";
import { runAimee } from "./support/process.ts";
import { studio } from "./support/studio.ts";

const s = studio();
const cwd = mkdtempSync(join(tmpdir(), "aimee-replay-"));
afterAll(() => rmSync(cwd, { recursive: true }));
const aimee = (...args) => runAimee(args.map(String), s.app.settings, { cwd });

test("runs are listed, opened, replayed, forked and used from the terminal", async () => {
  const { run_id, id } = await s.write("10% off all week", "X");
  expect((await aimee("runs", "--post", id)).stdout).toMatch(
    new RegExp(`\\n${run_id} .* message +done +Café Lune`),
  );
  expect((await aimee("runs", run_id)).stdout).toMatch(
    /○ command[\s\S]*● creator \[● write\][\s\S]*write \(twitter\)/,
  );
  expect((await aimee("runs", run_id, "--step", 5)).stdout).toMatch(
    /Prompt, system[\s\S]*Answer from[\s\S]*State: written/,
  );
  expect(await aimee("replay", run_id)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^identical/),
  });
  const forked = await aimee("replay", run_id, "--brief", "50% off all week");
  expect(forked.stdout).toContain("[-10-]{+50+}% off");
  await aimee("replay", /aimee replay (\d+) --use/.exec(forked.stdout)[1], "--use");
  expect((await s.user.post(id)).revision).toBe(2);
});

test("an exported run is a test: it replays from its file, and eval scores it beside a baseline", async () => {
  const { run_id } = await s.write("10% off all week", "X");
  await aimee("runs", run_id, "--export", "offer.json");
  expect((await aimee("replay", "offer.json")).code).toBe(0);
  expect(await aimee("eval", ".", "--out", "before.json")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("1/1"),
  });
  s.script({ creator: () => ({ json: { text: "Now 99% off." } }) });
  const worse = await aimee("eval", ".", "--baseline", "before.json");
  expect(worse.code).toBe(1);
  expect(worse.stdout).toMatch(
    /Drafts passed first time +0% +100%\nUnsupported details caught +3 +0[\s\S]*Revisions +2 +0[\s\S]*passed in the baseline/,
  );

  const file = JSON.parse(readFileSync(join(cwd, "offer.json"), "utf8"));
  file.recordings.find(({ name }) => name === "creator").request.messages[0].sections[0] =
    "Older instructions.";
  writeFileSync(join(cwd, "offer.json"), JSON.stringify(file));
  expect(await aimee("replay", "offer.json")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("differs at step 5 (creator/write), prompt"),
  });
});

test("the shipped briefs run with no rows of their own, and a wrong tool is counted", async () => {
  s.script({
    liaison: () =>
      toolCall("generate_content", { client_id: 1, brief: "Good news", platforms: ["facebook"] }),
  });
  const before = await s.app.sql`select count(*) from posts`;
  const { code, stdout } = await aimee("eval", "--json", "--threshold", "10%");
  const { summary, cases } = JSON.parse(stdout);
  const facebookOnly = JSON.parse(readFileSync("graphs/eval/briefs.json", "utf8")).filter(
    ({ expected }) => expected.platforms?.join() === "facebook",
  );
  expect(cases.filter(({ passed }) => passed).map(({ name }) => name)).toEqual(
    facebookOnly.map(({ name }) => name),
  );
  expect([code, summary.cases]).toEqual([0, 30]);
  expect(summary.cost).toBeGreaterThan(0);
  expect(await s.app.sql`select count(*) from posts`).toEqual(before);
});
