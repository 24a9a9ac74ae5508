import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Jobs } from "../core/jobs.ts";
import { createLog } from "../core/log.ts";
import { readMigrations } from "../core/migrate.ts";
import { CLIENT_JOBS, SERVER_JOBS } from "../queues/jobs.ts";
import { startSite } from "./fakes/site.ts";
import { EMBEDDED, startFleet, WITH_REDIS } from "./support/fleet.ts";
import { heardBy } from "./support/notices.ts";
import { hasServers } from "./support/server-binaries.ts";
import { eventually } from "./support/waiting.ts";

// Room for a busy machine.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

const ROLES = ["web", "web", "worker", "worker"];
const WORKERS = [2, 3];

describe.each(hasServers ? [EMBEDDED, WITH_REDIS] : [EMBEDDED])(
  "two web and two worker processes on %s",
  (setUp) => {
    let [fleet, one, other, client_id, close] = [];
    beforeAll(async () => {
      fleet = await startFleet(setUp, ROLES, (given) => (close = given), { AIMEE_CLIENT_JOBS: "true" });
      [one, other] = fleet.webs;
      client_id = await fleet.addClient("Café Lune");
      for (const { name: job } of CLIENT_JOBS) await one.call("set_job", { client_id, job, enabled: false });
    });
    afterAll(() => close());

    test("starting together applies each migration once and makes one admin", async () => {
      const applied = await fleet.sql`select name from migrations order by name`;
      expect(applied.map(({ name }) => name)).toEqual((await readMigrations()).names);
      expect(await fleet.sql`select from users`).toHaveLength(1);
    });

    test("a chat becomes a card, is edited, approved and published, whichever process is asked", async () => {
      const chat = { conversation_id: "spring", client_id };
      const first = await one.say("Write a post for X about our spring menu", chat);
      const [post_id] = first.post_ids;
      expect(first.replies.at(-1).card).toMatchObject({ post_id, revision: 1 });
      const edited = await other.say("Make it shorter", chat);
      expect(edited.replies.at(-1).card).toMatchObject({ post_id, revision: 2 });
      await one.press(edited, "Approve");
      await other.call("publish_content", { post_id });
      await eventually(async () => expect((await one.post(post_id)).status).toBe("sent"));
      expect(fleet.network.posts).toMatchObject([{ post_id, content: "our spring menu (Make it shorter)" }]);
    });

    test("a message sent to one web process is seen live on the other, with the worker's answer", async () => {
      const events = await other.events();
      onTestFinished(events.close);
      const { run_id } = await one.say("hello", { conversation_id: "live", wait: false });
      const types = () => events.seen.filter((event) => event.run_id === run_id).map(({ type }) => type);
      await eventually(() => expect(types()).toContain("run_finished"));
      expect(types().filter((type) => !["stream", "progress"].includes(type))).toEqual([
        "message",
        "reply",
        "run_finished",
      ]);
    });

    test("a worker's run replays in a web process without asking the model", async () => {
      const { run_id } = await one.say("Write a post for X about jazz", {
        conversation_id: "jazz",
        client_id,
      });
      const asked = fleet.model.requests.length;
      expect(await other.call("replay_run", { run_id, mode: "recorded" })).toMatchObject({ identical: true });
      expect(fleet.model.requests).toHaveLength(asked);
    });

    test("a change on a watched page becomes one suggestion", async () => {
      const menu = (price) =>
        `<html><head><title>Menu</title></head><body><main><h1>Menu</h1><p>We bake every morning, by the river.</p><ul><li>Lemon tart ${price}</li></ul></main></body></html>`;
      const site = await startSite({ "/menu": menu("€4.20") });
      onTestFinished(() => site.close());
      await one.call("watch_url", { client_id, url: `${site.url}/menu` });
      await one.call("check_watched_urls", { client_id });
      site.routes["/menu"] = menu("€4.50");
      await fleet.sql`update watches set next_at = now()`;
      await Promise.all(fleet.webs.map((web) => web.call("run_job", { client_id, job: "site_monitor" })));
      const cards = async () => (await heardBy(other)).filter(({ card }) => card);
      await eventually(async () =>
        expect(await cards()).toMatchObject([{ text: expect.stringContaining("Lemon tart €4.50") }]),
      );
      expect((await one.call("list_suggestions")).items).toMatchObject([{ kind: "site_change" }]);
    });

    test("five joint starts of the workers leave one next job per schedule", async () => {
      const jobs = await Jobs.open(fleet.databaseUrl, fleet.redis?.url, createLog("error", []));
      onTestFinished(() => jobs.close());
      const queue = jobs.queue("repeatable");
      const { timezone } = await one.call("get_posting_schedule", { client_id });
      const wanted = [
        ...SERVER_JOBS.map(({ name }) => name),
        ...CLIENT_JOBS.map(({ name }) => `${name}@${timezone}`),
      ];
      const stopWorkers = async () => {
        for (const ended of await Promise.all(WORKERS.map((at) => fleet.processes[at].kill("SIGTERM"))))
          expect(ended).toMatchObject({ code: 0, stderr: "" });
      };
      const next = async () =>
        (await queue.getJobs(["delayed", "waiting"])).flatMap((job) => job.repeatJobKey ?? []);
      await stopWorkers();
      // The first start was on an empty database. Of the other four, every second finds the schedules gone.
      for (const emptied of [true, false, true, false]) {
        if (emptied)
          for (const { key } of await queue.getJobSchedulers()) await queue.removeJobScheduler(key);
        await Promise.all(WORKERS.map(fleet.start));
        await eventually(async () => expect(await queue.getJobSchedulers()).toHaveLength(wanted.length));
        await stopWorkers();
        expect((await next()).sort()).toEqual(wanted.sort());
      }
    });
  },
);
