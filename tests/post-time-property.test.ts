import fc from "fast-check";
import { expect, test } from "vitest";
import { owner, SUNDAY_NOON } from "./support/owner.ts";

const HOUR = 3_600_000;
const s = owner();

const hours = (max) => fc.integer({ min: 1, max });
const which = fc.nat(2);
const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ approve: which }) },
  fc.record({ look: which }),
  fc.record({ move: which, by: hours(60) }),
  fc.record({ pause: hours(30), length: fc.option(hours(40)) }),
  fc.record({ resume: fc.constant(true) }),
  { weight: 3, arbitrary: fc.record({ wait: hours(30) }) },
  { weight: 3, arbitrary: fc.record({ waitFor: which, late: fc.nat(4) }) },
);
const story = fc.record({
  timezone: fc.constantFrom("Europe/London", "America/Los_Angeles", "Asia/Kathmandu", "Pacific/Kiritimati"),
  spans: fc.array(fc.option(fc.record({ from: hours(60), length: hours(6) })), {
    minLength: 3,
    maxLength: 3,
  }),
  steps: fc.array(step, { minLength: 10, maxLength: 16 }),
});

test("whatever is approved, moved or paused, nothing goes out by itself after its span, in a pause, or at a time that was not shown", async () => {
  const ends = new Set();
  const play = async ({ timezone, spans, steps }) => {
    await s.app.sql`delete from posts`;
    await s.app.sql`delete from paces`;
    s.app.clock.set(SUNDAY_NOON);
    await s.call("update_company_info", { timezone });
    await s.call("pause_publishing", { paused: false });
    const now = () => s.app.clock.now().getTime();
    const ahead = (count) => new Date(now() + count * HOUR).toISOString();
    // What the person last saw of each post, and the time that they agreed to.
    const [seen, agreed] = [[], new Map()];
    for (const [at, span] of spans.entries()) {
      const about = span && { from: ahead(span.from), until: ahead(span.from + span.length) };
      const { id } = await s.call("create_post", { title: "A post", about });
      seen.push(
        await s.user.call("save_platform_content", {
          post_id: id,
          platform: "facebook",
          content: `News ${at}.`,
        }),
      );
    }
    let pause = null;
    for (const act of steps) {
      const post = seen[act.approve ?? act.look ?? act.move ?? act.waitFor];
      const target = { post_id: post?.id, revision: 1 };
      const sentBefore = s.hook.posts.length;
      if ("look" in act) seen[act.look] = await s.user.post(post.id);
      if ("approve" in act) {
        const [{ planned_at, on_approval }] = post.platforms;
        const asked = now();
        const { status } = await s.user.request("approve_post", {
          ...target,
          action: "approve",
          times_tag: post.times_tag,
        });
        if (status === 200) agreed.set(post.id, on_approval ? asked : Date.parse(planned_at));
        else seen[act.approve] = await s.user.post(post.id);
      }
      if ("move" in act) {
        const scheduled_at = ahead(act.by);
        const { status } = await s.user.request("schedule_post", { ...target, scheduled_at });
        if (status === 200) agreed.set(post.id, Date.parse(scheduled_at));
      }
      if ("pause" in act) {
        pause = act.length ? { from: ahead(act.pause), until: ahead(act.pause + act.length) } : {};
        await s.call("pause_publishing", pause);
      }
      if ("resume" in act) pause = (await s.call("pause_publishing", { paused: false })).pause;
      if ("wait" in act) s.app.clock.advance(act.wait * HOUR);
      if ("waitFor" in act)
        s.app.clock.advance(Math.max(0, (agreed.get(post.id) || 0) - now()) + act.late * HOUR + 60_000);
      await s.tick();
      for (const { post_id } of s.hook.posts.slice(sentBefore)) {
        const [{ at }] = await s.app.sql`select sent_at as at from post_versions where post_id = ${post_id}`;
        const { about } = seen.find(({ id }) => id === post_id);
        expect(at <= (about?.until ?? at)).toBe(true);
        expect(pause !== null && (pause.from ?? at) <= at && at <= (pause.until ?? at)).toBe(false);
        // AIMEE_HOLD_AFTER_HOURS is the lateness that is allowed.
        expect(Date.parse(at) - agreed.get(post_id)).toBeGreaterThanOrEqual(0);
        expect(Date.parse(at) - agreed.get(post_id)).toBeLessThan(
          s.app.runtime.config.settings.AIMEE_HOLD_AFTER_HOURS * HOUR,
        );
      }
    }
    for (const post of seen) {
      const { delivery, problem } = await s.version(post);
      ends.add(problem?.includes("is over") ? "held after its span" : delivery);
    }
  };
  await fc.assert(fc.asyncProperty(story, play), { seed: 14, numRuns: 20, endOnFailure: true });
  expect([...ends]).toEqual(expect.arrayContaining(["sent", "held after its span"]));
});
