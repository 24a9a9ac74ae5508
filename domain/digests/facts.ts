import { z } from "zod";
import type { Fragment } from "../../core/db.ts";
import { reaches } from "../access/actor.ts";
import { platformSchema } from "../content/draft.ts";
import type { Context } from "../context.ts";
import { destinationNames } from "../publishing/destination.ts";

// What briefings, summaries and the home page report. Each is a count and its first few rows.

export const entryView = z.object({
  post_id: z.number(),
  client_id: z.number(),
  client_name: z.string(),
  timezone: z.string(),
  title: z.string(),
  platform: platformSchema.nullable(),
  account_id: z.number().nullable(),
  destination: z
    .string()
    .nullable()
    .describe("The platform, with the account where the client has several there."),
  at: z.string(),
  url: z.string().nullable(),
});
export type Entry = z.infer<typeof entryView>;

export const tallyView = z.object({ count: z.number(), items: z.array(entryView) });
export type Tally = z.infer<typeof tallyView>;

type Row = Omit<Entry, "destination">;

const SHOWN = 5;

export class Facts {
  /** About one client, or all within reach. Counting stops at `countUpTo`, for a page that must stay quick at any size. */
  constructor(
    private readonly ctx: Context,
    private readonly clientId?: number,
    private readonly countUpTo: number | null = null,
  ) {}

  /** Oldest first. */
  waiting(since: Date = this.ctx.clock.now()): Promise<Tally> {
    const { sql } = this.ctx;
    return this.#tally(sql`
      select p.id as post_id, p.client_id, p.title, null as platform, null as account_id, p.updated_at as at, null as url
      from posts p where p.status = 'pending_review' and p.updated_at <= ${since} and ${this.#scope()}`);
  }

  scheduled(until: Date): Promise<Tally> {
    return this.#versions(
      "scheduled_at",
      this.ctx.sql`v.delivery = 'pending' and v.scheduled_at <= ${until}`,
    );
  }

  published(since: Date): Promise<Tally> {
    return this.#versions("sent_at", this.ctx.sql`v.sent_at >= ${since}`, "desc");
  }

  /** Failed, unknown or held, and not yet dealt with. */
  stuck(): Promise<Tally> {
    return this.#versions(
      "scheduled_at",
      this.ctx.sql`v.delivery in ('failed', 'unknown', 'held') and not v.dropped and p.status = 'scheduled'`,
    );
  }

  /** By likes, comments, shares, saves and clicks together. Null if nothing has earned any. */
  async best(since: Date): Promise<(Entry & { interactions: number }) | null> {
    const found = await this.ctx.sql<(Row & { interactions: number })[]>`
      select p.id as post_id, p.client_id, c.name as client_name, c.timezone, p.title, v.platform, v.for_account as account_id,
        v.sent_at as at, v.url, m.interactions
      from (
        select version_id, interactions from post_metrics p where sent_at >= ${since} and interactions > 0 and ${this.#scope()}
        order by interactions desc, version_id limit 1
      ) m join post_versions v on v.id = m.version_id join posts p on p.id = v.post_id join clients c on c.id = p.client_id`;
    return (await this.#named(found))[0] ?? null;
  }

  #scope(): Fragment {
    return this.ctx
      .sql`${reaches(this.ctx, "p.client_id")} ${this.clientId ? this.ctx.sql`and p.client_id = ${this.clientId}` : this.ctx.sql``}`;
  }

  #versions(time: "scheduled_at" | "sent_at", where: Fragment, order?: "desc"): Promise<Tally> {
    const { sql } = this.ctx;
    const rows = sql`
      select p.id as post_id, p.client_id, p.title, v.platform, v.for_account as account_id, v.${sql(time)} as at, v.url
      from post_versions v join posts p on p.id = v.post_id where ${where} and ${this.#scope()}`;
    return this.#tally(rows, order);
  }

  async #tally(rows: Fragment, order?: "desc"): Promise<Tally> {
    const { sql } = this.ctx;
    const direction = order ? sql`desc` : sql`asc`;
    const found = await sql<(Row & { count: number })[]>`
      select e.*, c.name as client_name, c.timezone
      from (
        select *, count(*) over () from (${rows} order by at ${direction} limit ${this.countUpTo}) e order by at ${direction}, post_id limit ${SHOWN}
      ) e
      join clients c on c.id = e.client_id order by at ${direction}, post_id`;
    return {
      count: found[0]?.count ?? 0,
      items: await this.#named(found.map(({ count: _, ...row }) => row)),
    };
  }

  async #named<Each extends Row>(rows: Each[]): Promise<(Each & Entry)[]> {
    const describe = await destinationNames(
      this.ctx,
      rows.map(({ client_id }) => client_id),
    );
    return rows.map((row) => ({
      ...row,
      destination: row.platform && describe({ ...row, platform: row.platform }),
    }));
  }
}
