import { z } from "zod";
import { given, one, type Page, type Paging, paged, toPage, transact } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { platformSchema } from "../content/draft.ts";
import { announce, type Context } from "../context.ts";

const PLACE = ["timezone", "country", "language"] as const;

export const clientView = z.object({
  id: z.number(),
  name: z.string(),
  website: z.string().nullable(),
  description: z.string().nullable(),
  timezone: z.string(),
  timezone_source: z
    .enum(["person", "site", "browser"])
    .nullable()
    .describe("Where the zone came from. Null when UTC is only assumed."),
  suggested_timezone: z.string().nullable().describe("Where the website points, if that is another zone."),
  unconfirmed: z.array(z.enum(PLACE)).describe("What no person has given, and so may be proposed."),
  country: z.string().nullable(),
  language: z.string().nullable(),
  industries: z.array(z.string()),
  platforms: z.array(platformSchema),
  max_unsent_posts: z.number(),
  max_daily_suggestions: z.number(),
  auto_publish: z.boolean(),
  onboarding_step: z.number().describe("How many of the four set-up questions are behind."),
  site_problem: z.string().nullable(),
  created_at: z.string(),
});
export type Client = z.infer<typeof clientView>;
export type ClientPatch = Partial<
  Omit<Client, "id" | "created_at" | "timezone_source" | "suggested_timezone" | "unconfirmed">
>;

export async function findClient(ctx: Context, id: number): Promise<Client | undefined> {
  const [client] = await ctx.sql<Client[]>`select * from clients where id = ${id} and ${reaches(ctx, "id")}`;
  return client;
}

export async function getClient(ctx: Context, id: number): Promise<Client> {
  const client = await findClient(ctx, id);
  if (!client) throw new NotFound(`Client ${id}`);
  return client;
}

export async function listClients(ctx: Context, paging: Paging): Promise<Page<Client>> {
  const rows = await ctx.sql<Client[]>`
    select * from clients where ${reaches(ctx, "id")} ${paged(ctx.sql, "id", paging)}`;
  return toPage(rows, paging);
}

/** Best match first, whatever the case and accents, and through a typo or two. */
export async function searchClients(ctx: Context, query: string, limit: number): Promise<Client[]> {
  return ctx.sql<Client[]>`
    select c.* from clients c,
      lower(unaccent(c.name)) as name_key,
      lower(unaccent(${query})) as wanted,
      greatest(
        similarity(name_key, wanted),
        word_similarity(wanted, name_key) - 0.1,
        case when strpos(name_key, wanted) > 0 or strpos(c.website, wanted) > 0 then 0.8 end,
        -- Trigrams are too few in a short word for a typo to leave enough of them.
        (select 0.5 from regexp_split_to_table(name_key || ' ' || replace(name_key, ' ', ''), '\\W+') as word
          where length(wanted) >= 4 and levenshtein_less_equal(left(word, 200), left(wanted, 200), 2) <= 2
            and (length(wanted) > 5 or left(word, 1) = left(wanted, 1)) limit 1)
      ) as score
    where score >= 0.35 and ${reaches(ctx, "c.id")}
    order by score desc, similarity(name_key, wanted) desc, c.id limit ${limit}`;
}

export function createClient(ctx: Context, fields: ClientPatch & { name: string }): Promise<Client> {
  return transact(ctx, async (tx) => {
    const row = {
      ...given(fields),
      timezone_source: fields.timezone ? "person" : null,
      unconfirmed: PLACE.filter((field) => !fields[field]),
      created_at: tx.clock.now(),
    };
    const client = await one(tx.sql<Client[]>`insert into clients ${tx.sql(row)} returning *`);
    await tx.sql`insert into client_members (user_id, client_id) values (${tx.actor.user_id}, ${client.id})`;
    await announce(tx, { type: "client", client_id: client.id });
    return client;
  });
}

/** A zone, country or language in the patch counts as a person's word, which no proposal overwrites. */
export async function updateClient(ctx: Context, id: number, patch: ClientPatch): Promise<Client> {
  const changes = given({
    ...patch,
    ...(patch.timezone && { timezone_source: "person", suggested_timezone: null }),
  });
  const confirmed = PLACE.filter((field) => patch[field] !== undefined);
  if (Object.keys(changes).length === 0) return getClient(ctx, id);
  const [client] = await ctx.sql<Client[]>`
    update clients set ${ctx.sql(changes)},
      unconfirmed = array(select field from unnest(unconfirmed) as field where field <> all(${confirmed}::text[]))
    where id = ${id} and ${reaches(ctx, "id")} returning *`;
  if (!client) throw new NotFound(`Client ${id}`);
  await announce(ctx, { type: "client", client_id: id });
  return client;
}
