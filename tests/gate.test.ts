import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { pauseForRestore } from "../core/backup/pause.ts";
import { DAY, HOUR } from "../core/clock.ts";
import { sendReply } from "../domain/community/sending.ts";
import { dueComments, sendComment } from "../domain/publishing/comment.ts";
import { community } from "./support/community.ts";
import { heardBy } from "./support/notices.ts";
import { eventually } from "./support/waiting.ts";

const now = community();
const pause = (paused = true) => now.user.call("pause_publishing", { client_id: now.client.id, paused });
const told = async () => (await heardBy(now.user)).map(({ text }) => text).join("\n");
const facebook = () => now.app.runtime.providers.find(({ name }) => name === "facebook");

/** Does `change` once, when the provider has been handed a post and before it comes to the gate, or after it has sent it. */
function whileSending(when, change) {
  const { send } = facebook();
  const spy = vi.spyOn(facebook(), "send").mockImplementationOnce(async (sending) => {
    if (when === "before") await change(sending.post.post_id);
    const result = await send(sending);
    if (when === "after") await change(sending.post.post_id);
    return result;
  });
  onTestFinished(() => spy.mockRestore());
}

async function publish(fields = {}, more = {}) {
  const { id: post_id } = await now.user.call("create_post", { client_id: now.client.id, title: "Tart" });
  await now.user.call("save_platform_content", { post_id, platform: "facebook", content: "Tart", fields });
  await now.user.call("approve_post", { post_id, revision: 1, action: "approve" });
  await now.user.call("publish_content", { post_id, ...more });
  return post_id;
}

describe("a post", () => {
  test("whose approval ends while it is being prepared is not sent", async () => {
    whileSending(
      "before",
      (post_id) => now.app.sql`
      insert into reviews (post_id, revision, action, channel, created_at) values (${post_id}, 1, 'withdraw', 'api', now())`,
    );
    const post_id = await publish();
    await eventually(async () => {
      expect((await now.user.post(post_id)).platforms[0]).toMatchObject({
        delivery: "failed",
        problem: "Its approval no longer stands.",
      });
    });
    expect(now.meta.posts).toEqual([]);
  });
});

describe("a first comment", () => {
  const comments = (text) => now.meta.comments.filter((comment) => JSON.stringify(comment).includes(text));
  const sweep = async () => {
    for (const id of await dueComments(now.app.runtime)) await sendComment(now.app.runtime, id);
  };
  async function pausedAfterPost(first_comment) {
    whileSending("after", () => pause());
    const post_id = await publish({ first_comment });
    await eventually(async () => expect((await now.user.post(post_id)).status).toBe("sent"));
    await sweep();
    expect(comments(first_comment)).toEqual([]);
  }

  test("waits for a pause to end", async () => {
    await pausedAfterPost("Waited");
    await pause(false);
    await sweep();
    await eventually(() => expect(comments("Waited")).toHaveLength(1));
  });

  test("that a pause holds for too long is reported missing", async () => {
    await pausedAfterPost("Too late");
    now.clock.advance(3 * HOUR);
    await sweep();
    await eventually(async () =>
      expect(await told()).toContain("its first comment is missing. Publishing has been paused"),
    );
    await pause(false);
    await sweep();
    expect(comments("Too late")).toEqual([]);
  });

  test("goes with a post that was let through a pause", async () => {
    await pause();
    await publish({ first_comment: "Let through" }, { through_pause: true });
    await eventually(() => expect(comments("Let through")).toHaveLength(1));
  });
});

describe("a person's reply", () => {
  /** One that the network has asked to wait. */
  async function waitingReply() {
    const item = await now.hear("Do you open on Sunday?", { network: "facebook" });
    const spy = vi.spyOn(facebook().inbox, "reply").mockResolvedValueOnce({ kind: "later", reason: "Busy." });
    onTestFinished(() => spy.mockRestore());
    await now.user.call("reply_to_inbox_item", { item_id: item.id, text: "Yes!" });
    await now.settle();
    return item;
  }

  test.each([
    [
      "its author has edited it",
      ({ said }) => now.deliver({ ...said, text: "Is it full of nuts?" }, "edited"),
    ],
    ["It has been ignored", ({ id }) => now.user.call("ignore_inbox_item", { item_id: id })],
    ["Publishing was paused", () => pause()],
  ])("is given up, and that is said, when %s", async (reason, change) => {
    const item = await waitingReply();
    await change(item);
    await now.settle();
    await now.pass(3 * HOUR);
    expect(item.public()).toEqual([]);
    expect(await told()).toMatch(new RegExp(`was not sent. ${reason}`, "i"));
  });

  test("is stopped by a pause that begins after a worker has taken it, and goes once that ends", async () => {
    const item = await waitingReply();
    const { runtime } = now.app;
    let pausing;
    // The account is read between the claim and the request.
    const sql = new Proxy(runtime.sql, {
      apply(target, self, query) {
        if (!String(query[0]).includes("select * from accounts where id"))
          return Reflect.apply(target, self, query);
        pausing = pause();
        return pausing.then(() => Reflect.apply(target, self, query));
      },
    });
    const clock = { now: () => new Date(now.clock.now().getTime() + HOUR) };
    await sendReply({ ...runtime, sql, clock }, (await now.item(item)).replies[0].id);
    expect([pausing !== undefined, item.public()]).toEqual([true, []]);
    expect((await now.item(item)).replies).toMatchObject([{ status: "waiting" }]);
    await pause(false);
    await now.pass(HOUR);
    expect(item.public()).toEqual(["Yes!"]);
  });

  test("that was waiting at a restore is reported", async () => {
    const item = await waitingReply();
    await pauseForRestore(now.app.sql, {
      taken_at: "2027-03-01T09:00:00Z",
      restored_at: "2027-03-02T09:00:00Z",
    });
    await now.app.call("confirm_restore");
    await now.pass(DAY);
    expect(item.public()).toEqual([]);
    expect(await told()).toContain("an approved reply may or may not have gone out");
  });
});

test("a comment can be hidden and deleted during a pause, but not liked", async () => {
  const { id: item_id } = await now.hear("Rude", { network: "facebook" });
  await pause();
  expect(await now.user.refusal("moderate_inbox_item", { item_id, action: "like" })).toMatchObject({
    code: "paused",
  });
  expect(await now.user.call("moderate_inbox_item", { item_id, action: "hide" })).toMatchObject({
    hidden: true,
    liked: false,
  });
  expect(await now.user.call("delete_inbox_item", { item_id })).toMatchObject({ deleted: true });
});

// The type checker refuses a public call without a `Passed`. These keep that from being got round.
describe("nothing goes round the gate", () => {
  const filesWith = (pattern) =>
    ["api", "agents", "channels", "cli", "domain", "graphs", "integrations", "queues", "tools"]
      .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
      .filter((path) => /(?<!\.test)\.ts$/.test(path) && pattern.test(readFileSync(path, "utf8")))
      .sort();

  test("only the gate makes the proof", () => {
    expect(filesWith(/\bas (?:\w+ as )?(?:Promise<)?Passed\b/)).toEqual(["domain/publishing/gate.ts"]);
  });

  test("a provider's method either asks for the proof or is known to change nothing in public", () => {
    const contract = readFileSync("integrations/publishing/provider.ts", "utf8");
    const bodies = contract.match(/^export interface (?:Provider|Inbox)<.*?^}/gms).join("\n");
    const ungated = [...bodies.matchAll(/^ {2}(\w+)\??\(([^;]*);/gm)]
      .filter(([, , signature]) => !/\b(?:Passed|Sending)\b/.test(signature))
      .map(([, name]) => name);
    expect(ungated.sort()).toEqual(
      "address audience author connectLink covers expiresAt listAccounts metrics pictures read refresh replyLimit safeToResend verify".split(
        " ",
      ),
    );
  });

  test("mail goes to the team, or through the gate", () => {
    expect(filesWith(/\bmailer\??\.send\(/)).toEqual([
      "channels/email/notice.ts",
      "domain/access/team.ts",
      "domain/reports/deliver.ts",
    ]);
  });
});
