import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished as onFinished, test, vi } from "vitest";
import { startFakeBluesky } from "./fakes/bluesky.ts";
import { startFakeLate } from "./fakes/late.ts";
import { startFakeLinkedIn } from "./fakes/linkedin.ts";
import { startFakeMastodon } from "./fakes/mastodon.ts";
import { startFakeMeta } from "./fakes/meta.ts";
import { startFakePostForMe } from "./fakes/postforme.ts";
import { startFakeTelegramChannel } from "./fakes/telegram-channel.ts";
import { startFakeTikTok } from "./fakes/tiktok.ts";
import { startFakeTwitter } from "./fakes/twitter.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startFakeWordPress } from "./fakes/wordpress.ts";
import { startTestApp, testEnv } from "./support/app.ts";
import { gate } from "./support/model.ts";
import { picture, video } from "./support/pictures.ts";
import { startAimee } from "./support/process.ts";
import { seeded } from "./support/random.ts";
import { eventually } from "./support/waiting.ts";

// The full run is AIMEE_CRASH_POSTS=200.
const POSTS = Number(process.env.AIMEE_CRASH_POSTS ?? 30);
const SEED = Number(process.env.AIMEE_CRASH_SEED ?? 2027);

/** A web process here, a client, and workers as real processes. */
async function setUp(env = {}, onTestFinished = onFinished) {
  const app = await startTestApp(env, { role: "web" });
  onTestFinished(() => app.stop());
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  async function worker(more = {}) {
    const started = await startAimee(testEnv(app.settings.DATABASE_URL, { ...env, ...more }), [
      "--role",
      "worker",
    ]);
    onTestFinished(() => started.kill());
    return started;
  }
  async function schedule(content, platform, inMs) {
    const { id: post_id } = await app.call("create_post", { client_id, title: content });
    await app.call("save_platform_content", { post_id, platform, content, fields: { title: "A title" } });
    const file = { instagram: () => picture().jpeg().toBuffer(), tiktok: video }[platform];
    if (file) {
      const { id } = await app.call("upload_media", {
        client_id,
        name: platform,
        data: (await file()).toString("base64"),
      });
      await app.call("set_post_media", { post_id, media_ids: [id] });
    }
    return app.call("approve_post", {
      post_id,
      revision: file ? 2 : 1,
      action: "approve",
      scheduled_at: new Date(Date.now() + inMs).toISOString(),
    });
  }
  async function destination(platform, provider, fake) {
    const account_id = fake.accounts?.find((account) => account.platform === platform).account_id;
    onTestFinished(() => fake.close());
    await app.call("connect_account", {
      client_id,
      platform,
      provider,
      credentials: fake.credentialsFor?.[platform] ?? fake.credentials,
      account_id,
    });
    return fake;
  }
  return { app, worker, schedule, destination };
}

const RELAYED = async () => ({
  twitter: ["postforme", await startFakePostForMe(), "POSTFORME_BASE_URL"],
  linkedin: ["late", await startFakeLate(), "LATE_BASE_URL"],
  facebook: ["webhook", await startFakeWebhook()],
  threads: ["webhook", await startFakeWebhook({ deduplicates: true })],
  blog: ["wordpress", await startFakeWordPress()],
});

async function DIRECT() {
  // A network's own rule against twins would hide a duplicate.
  const lenient = { refusesTwins: false, postsPerWindow: 1000, startsPerMinute: 1000 };
  const fakes = {
    twitter: startFakeTwitter(),
    linkedin: startFakeLinkedIn(),
    tiktok: startFakeTikTok(),
    bluesky: startFakeBluesky(),
    mastodon: startFakeMastodon(),
    telegram: startFakeTelegramChannel(),
  };
  const routes = {};
  for (const [name, fake] of Object.entries(fakes)) routes[name] = [name, Object.assign(await fake, lenient)];
  const meta = await startFakeMeta();
  for (const name of ["instagram", "facebook", "threads"]) routes[name] = [name, meta];
  return routes;
}

test.concurrent.for([
  ["aggregators and webhooks", RELAYED],
  ["the networks themselves", DIRECT],
])(
  `${POSTS} posts through %s, two workers, kill -9 and faults: none twice, none silent, none altered`,
  { timeout: 600_000 },
  async ([way, start], { onTestFinished }) => {
    const random = seeded(SEED);
    const routes = await start();
    const settings = Object.values(routes).map(([, fake, setting]) =>
      setting ? { [setting]: fake.url } : fake.settings,
    );
    const env = Object.assign(
      { AIMEE_PUBLISH_TIMEOUT: "2", AIMEE_PUBLIC_URL: "https://aimee.example" },
      ...settings,
    );
    const { app, worker, schedule, destination } = await setUp(env, onTestFinished);
    const networks = {};
    for (const [platform, [provider, fake]] of Object.entries(routes))
      networks[platform] = await destination(platform, provider, fake);
    const faults = [
      "accept-then-hang-up",
      "accept-then-500",
      "hang-up-before-accepting",
      "refuse",
      () => sleep(3000),
      () => sleep(900),
      () => sleep(900),
      () => sleep(900),
    ];
    for (const network of Object.values(networks))
      network.chaos = () => faults[Math.floor(random() * faults.length * 1.5)];

    const workers = await Promise.all([worker(), worker()]);
    const span = Math.max(12_000, POSTS * 300);
    const end = Date.now() + 3000 + span;
    const platforms = Object.keys(networks);
    const planning = (async () => {
      for (let n = 0; n < POSTS; n++)
        await schedule(
          `Post number ${n} of the crash test.`,
          platforms[n % platforms.length],
          Math.max(1000, (end - Date.now()) * random()),
        );
    })();
    let kills = 0;
    while (Date.now() < end) {
      await sleep(300 + random() * 1200);
      const victim = kills++ % 2;
      await workers[victim].kill();
      workers[victim] = await worker();
    }
    await planning;

    const open = () => app.sql`select from post_versions where delivery in ('pending', 'sending')`;
    await vi.waitFor(async () => expect(await open()).toHaveLength(0), { timeout: 180_000, interval: 250 });
    const versions =
      await app.sql`select v.post_id, v.platform, v.delivery, p.title as text from post_versions v join posts p on p.id = v.post_id`;
    const notices = (await app.sql`select text from outbox`).map(({ text }) => text);
    const tally = {
      kills,
      cut_off: (await app.sql`select from publish_attempts where result = 'cut_off'`).length,
    };
    expect(versions).toHaveLength(POSTS);
    for (const { post_id, platform, delivery, text } of versions) {
      const copies = networks[platform].posts.filter(({ content }) => content === text).length;
      expect(
        { sent: [1], failed: [0], held: [0], unknown: [0, 1] }[delivery],
        `post ${post_id} is ${delivery}`,
      ).toContain(copies);
      expect(
        notices.some((notice) => notice.startsWith(`Post ${post_id} for`)),
        `a notice for post ${post_id}`,
      ).toBe(true);
      tally[delivery] = (tally[delivery] ?? 0) + 1;
      tally.published = (tally.published ?? 0) + copies;
    }
    expect([...new Set(Object.values(networks))].flatMap(({ posts }) => posts)).toHaveLength(tally.published);
    expect(tally.sent).toBeGreaterThan(POSTS / 3);
    console.log(`Crash test, ${way}:`, JSON.stringify(tally));
  },
);

test("worker A freezes after the network accepts, B takes over, A wakes: one post, and it ends as sent", async () => {
  const { app, worker, schedule, destination } = await setUp();
  const hook = await destination("twitter", "webhook", await startFakeWebhook());
  const { opened, open } = gate();
  hook.next(() => opened);
  const a = await worker();
  const { id } = await schedule("Frozen.", "twitter", 1000);
  await eventually(() => expect(hook.posts).toHaveLength(1));
  a.child.kill("SIGSTOP");
  await app.sql`update leases set until = now()`;
  await worker();
  const delivery = async () => (await app.post(id)).platforms[0].delivery;
  await eventually(async () => expect(await delivery()).toBe("unknown"));
  open();
  a.child.kill("SIGCONT");
  await eventually(async () => expect(await delivery()).toBe("sent"));
  expect(hook.requests).toHaveLength(1);
});

/** A TCP relay to Postgres that a test can cut. */
async function relayTo(databaseUrl) {
  const url = new URL(databaseUrl);
  const [target, sockets, relay] = [Number(url.port), new Set(), { up: true }];
  const server = createServer((client) => {
    if (!relay.up) return client.destroy();
    const upstream = connect(target, "127.0.0.1");
    for (const socket of [client, upstream])
      sockets.add(
        socket.on("error", () => socket.destroy()).on("close", () => client.destroy() && upstream.destroy()),
      );
    client.pipe(upstream).pipe(client);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onFinished(() => server.close());
  url.port = server.address().port;
  return {
    url: url.href,
    async cutFor(ms) {
      relay.up = false;
      for (const socket of sockets) socket.destroy();
      await sleep(ms);
      relay.up = true;
    },
  };
}

test("with Postgres away for ten seconds, the post in flight and the one that falls due each go once, and the process stays up", async () => {
  const { app, worker, schedule, destination } = await setUp();
  const hook = await destination("twitter", "webhook", await startFakeWebhook());
  const relay = await relayTo(app.settings.DATABASE_URL);
  const only = await worker({ DATABASE_URL: relay.url });
  const { opened, open } = gate();
  hook.next(() => opened);
  const posts = [
    await schedule("In flight.", "twitter", 1000),
    await schedule("Due meanwhile.", "twitter", 7000),
  ];
  await eventually(() => expect(hook.posts).toHaveLength(1));
  const outage = relay.cutFor(10_000);
  open();
  await outage;
  for (const { id } of posts) await eventually(async () => expect((await app.post(id)).status).toBe("sent"));
  expect([hook.requests.length, only.child.exitCode]).toEqual([2, null]);
});
