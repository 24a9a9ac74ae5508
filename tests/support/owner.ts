import { afterAll, beforeAll, beforeEach, expect } from "vitest";
import { startSite } from "../fakes/site.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { studio } from "./studio.ts";
import { eventually } from "./waiting.ts";

export const SUNDAY_NOON = "2026-12-20T12:00:00Z";

const MENU = ["about", "menu", "jobs", "classes"].map((name) => `<a href="/${name}">${name}</a>`).join(" ");
const page = (
  title: string,
  body: string,
) => `<!doctype html><html lang="en-GB"><head><title>${title} | Oat & Ember</title></head>
<body><nav>${MENU}</nav><main><h1>${title}</h1>${body}</main>
<footer>Oat & Ember, 8 Mill Lane, Leeds LS1 4AB · Open Tue–Fri 8:00–16:00, Sat–Sun 9:00–14:00</footer></body></html>`;

export const BAKERY = {
  "/": page("Oat & Ember", "<p>A wood-fired bakery beside the canal.</p>"),
  "/about": page("About", "<p>Noor has baked here since the mill closed.</p>"),
  "/menu": page(
    "Menu",
    "<table><tr><th>Item</th><th>Price</th></tr><tr><td>Rye loaf</td><td>£4.80</td></tr><tr><td>Saffron bun</td><td>£3.10</td></tr></table>",
  ),
  "/jobs": page("Jobs", "<p>We need a night baker, £14.25 an hour, from 7:30pm.</p>"),
  "/classes": page(
    "Classes",
    "<p>Croissant masterclass with Noor: £72 a head, eight places. Next date: Saturday 16 January, 14:30.</p><p>Pizza evening: £35 a head.</p>",
  ),
};

/** For each test an owner on Sunday 20 December 2026, with a website and a webhook that stands for Facebook. */
export function owner({ withModel = false, routes = BAKERY, env = {} } = {}) {
  const s = studio({ withModel, env });
  beforeAll(async () => {
    s.site = await startSite(routes);
  });
  afterAll(() => s.site.close());
  beforeEach(async () => {
    // Earlier tests' posts must not fall due when this one moves the clock.
    await s.app.sql`update post_versions set due_at = null`;
    s.app.clock.set(SUNDAY_NOON);
    await s.app.sql`delete from paces`;
    s.hook = await startFakeWebhook();
    // A signature is good for minutes only.
    s.hook.credentials.secret = "";
    await s.call("update_company_info", {
      website: s.site.url,
      timezone: "Europe/London",
      max_unsent_posts: 50,
    });
    await s.call("connect_account", {
      platform: "facebook",
      provider: "webhook",
      credentials: s.hook.credentials,
    });
    return () => s.hook.close();
  });
  return Object.assign(s, {
    call: (tool, input = {}) => s.user.call(tool, { client_id: s.client.id, ...input }),
    /** Says something that leads to a card, and gives the turn with that post. */
    async order(text) {
      const turn = await s.user.say(text);
      expect(turn.post_ids, turn.text).toHaveLength(1);
      return { ...turn, post: await s.user.post(turn.post_ids[0]) };
    },
    version: async ({ id }) => (await s.user.post(id)).platforms[0],
    /** Moves the clock, and waits until the publisher has done all that is due. */
    async tick(time?) {
      if (time) s.app.clock.set(time);
      const { jobs } = s.app.runtime;
      for (const { id } of await s.app.sql`select id from post_versions where due_at <= ${s.app.clock.now()}`)
        await jobs.wake("publishing", { version_id: id });
      await eventually(async () => {
        const counts = await jobs.queue("publishing").getJobCounts("waiting", "active", "prioritized");
        expect(counts).toMatchObject({ waiting: 0, active: 0, prioritized: 0 });
      });
    },
    async lastNotice() {
      const { items } = await s.user.call("list_messages", { conversation_id: "main" });
      const notice = items.filter(({ run_id }) => run_id === null).sort((a, b) => b.id - a.id)[0];
      return { ...notice, replies: [notice] };
    },
  });
}
