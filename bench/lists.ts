import { DateTime } from "luxon";
import { type Figure, inTurn, median, timed, times } from "./figures.ts";
import type { Rig, Subject } from "./rig.ts";

/** 100 posts for each client, twice a week: 92 sent and measured, 5 scheduled and 3 waiting for review. */
async function addClients({ sql }: Subject, count: number): Promise<void> {
  const drafts = sql.json([
    {
      platform: "linkedin",
      content: "Our spring menu is here, with a terrace by the river.",
      fields: {},
      issues: [],
    },
  ]);
  await sql`
    with made as (insert into clients (name, created_at) select 'Café ' || n, now() from generate_series(1, ${count}) n returning id),
    written as (
      insert into posts (client_id, title, sender, platforms, status, revision, created_at, updated_at)
      select id, 'Post ' || n, jsonb_build_object('name', 'Café', 'website', null), '{linkedin}', case when n > 97 then 'pending_review' when n > 92 then 'scheduled' else 'sent' end, 1,
        now() + (n - 92.5) * interval '84 hours' + (id % 80 - 40) * interval '1 hour', now()
      from generate_series(1, 100) n, made order by n, id returning *
    ), revised as (
      insert into revisions (post_id, revision, author, drafts, changed, created_at)
      select id, 1, 'person', ${drafts}, '{linkedin}', now() - id % 1000 * interval '1 minute' from written
    ), versions as (
      insert into post_versions (post_id, platform, delivery, scheduled_at, sent_at, due_at)
      select id, 'linkedin', case status when 'sent' then 'sent' else 'pending' end, case when status <> 'pending_review' then created_at end,
        case status when 'sent' then created_at end, case status when 'scheduled' then created_at end from written returning id, post_id, sent_at
    )
    insert into post_metrics (version_id, client_id, sent_at, counts, interactions)
    select v.id, client_id, sent_at, '{"likes": 1}', v.id % 97 from versions v join written w on w.id = v.post_id where sent_at is not null`;
  await sql`vacuum analyze`;
}

/** What each page asks for: as an admin across all clients, and for one client. */
function pagesOf({ call }: Subject): Record<string, () => Promise<unknown>> {
  const now = DateTime.now();
  const month = {
    from: now.startOf("month").toFormat("yyyy-MM-dd"),
    to: now.endOf("month").toFormat("yyyy-MM-dd"),
    limit: 200,
  };
  return {
    clients: () => call("list_user_customers", {}),
    posts: () => call("list_posts", {}),
    review: () => call("list_pending_posts", {}),
    history: () => call("list_deliveries", { delivery: ["sent"] }),
    calendar: () => call("list_deliveries", month),
    home: () => call("get_home", {}),
    "a client's posts": () => call("list_posts", { client_id: 50 }),
    "a client's calendar": () => call("list_deliveries", { ...month, client_id: 50 }),
    "a client's home": () => call("get_home", { client_id: 50 }),
  };
}

export async function lists(rig: Rig): Promise<Figure[]> {
  const subject = await rig.aimee();
  const pages = Object.entries(pagesOf(subject));
  const measure = (): Promise<number[]> =>
    inTurn(pages.length, async (at) =>
      median((await inTurn(80, () => timed(async () => pages[at]?.[1]()))).slice(40)),
    );
  await addClients(subject, 100);
  await measure();
  const small = await measure();
  await addClients(subject, 900);
  const large = await measure();
  return pages.map(([name], at) => {
    const [before = 0, after = 0] = [small[at], large[at]];
    const result = `${after.toFixed(1)} ms against ${before.toFixed(1)} ms, ${times(after / before)}`;
    return {
      measure: `100,000 posts against 10,000: ${name}`,
      result,
      target: "2×",
      met: after <= 2 * before,
    };
  });
}
