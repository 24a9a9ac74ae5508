import { DateTime } from "luxon";
import { DAY } from "../../core/clock.ts";
import { transact } from "../../core/db.ts";
import { Conflict, LimitReached } from "../../core/errors.ts";
import { asKeeper } from "../access/keeper.ts";
import { type Client, getClient } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import { reworded } from "../content/time/relative.ts";
import type { Context, Services } from "../context.ts";
import { type State, tagOf } from "../conversations/button-state.ts";
import { literal } from "../conversations/overview.ts";
import type { Button } from "../conversations/reply.ts";
import { audienceOf, conversationFor } from "../notices/audience.ts";
import { notify } from "../notices/notify.ts";
import { type Preferences, preferencesOf, quietEnd } from "../notices/preferences.ts";
import { orderPost, titleOf } from "../posts/ordering.ts";
import { localeOf } from "../schedule/client-calendar.ts";
import { calendarOf } from "../schedule/send-times.ts";
import type { GivenSpan } from "../schedule/span.ts";
import { getSuggestion, type Suggestion, selectSuggestions } from "./suggestions.ts";

const DISMISSALS_BEFORE_BACKING_OFF = 3;

export async function clientsWithOffersDue({ sql, clock }: Services): Promise<number[]> {
  const rows = await sql<
    { client_id: number }[]
  >`select distinct client_id from suggestions where offer_at <= ${clock.now()}`;
  return rows.map(({ client_id }) => client_id);
}

/** Brings a client's waiting suggestions to the first person who wants them, if now is a good time. */
export function offerSuggestions(services: Services, clientId: number): Promise<void> {
  return transact(services, async (tx) => {
    const { sql, clock } = tx;
    // Locked, so that two workers cannot pass the daily cap together.
    await sql`select from clients where id = ${clientId} for no key update`;
    const due = await sql<{ id: number }[]>`
      select id from suggestions where client_id = ${clientId} and offer_at <= ${clock.now()} order by expires_at, id`;
    if (due.length === 0) return;
    const listener = await listenerOf(tx, clientId);
    const ctx = await asKeeper(tx, clientId, listener?.user_id);
    const client = await getClient(ctx, clientId);
    for (const { id } of due) {
      const suggestion = await getSuggestion(ctx, id);
      const wanted =
        listener &&
        client.max_daily_suggestions > 0 &&
        suggestion.status === "open" &&
        !(await isBackingOff(ctx, suggestion));
      const later = wanted
        ? (quietEnd(listener, clock.now(), client.timezone) ?? (await capEnd(ctx, client)))
        : null;
      const now = wanted && !later;
      await sql`update suggestions set offer_at = ${later}, offered_at = ${now ? clock.now() : null} where id = ${id}`;
      if (now) await offer(ctx, suggestion, listener.channel);
    }
  });
}

async function listenerOf(
  services: Services,
  clientId: number,
): Promise<(Preferences & { user_id: number }) | undefined> {
  // An admin may have set up every client, while an editor was given this one.
  const keepers = await services.sql<{ user_id: number }[]>`
    select id as user_id from users where id = any(${await audienceOf(services, clientId)}::bigint[]) order by role = 'admin', id`;
  for (const { user_id } of keepers) {
    const preferences = await preferencesOf(services, user_id, clientId);
    if (preferences.kinds.includes("suggestion")) return { ...preferences, user_id };
  }
  return undefined;
}

/** The next morning, if today's suggestions are used up. */
async function capEnd({ sql, clock }: Context, client: Client): Promise<Date | null> {
  const today = DateTime.fromJSDate(clock.now(), { zone: client.timezone }).startOf("day");
  const { count } =
    await sql`select from suggestions where client_id = ${client.id} and offered_at >= ${today.toJSDate()}`;
  return count >= client.max_daily_suggestions ? today.plus({ days: 1 }).set({ hour: 9 }).toJSDate() : null;
}

/** After three dismissals in a row a kind rests for a week, and twice as long after each further one. */
async function isBackingOff(ctx: Context, { client_id, kind }: Suggestion): Promise<boolean> {
  const answered = await selectSuggestions(
    ctx,
    ctx.sql`client_id = ${client_id} and kind = ${kind} and status in ('approved', 'dismissed') order by answered_at desc limit 7`,
  );
  const streak = [...answered, { status: "approved" }].findIndex(({ status }) => status === "approved");
  if (streak < DISMISSALS_BEFORE_BACKING_OFF) return false;
  const rest = 7 * DAY * 2 ** (streak - DISMISSALS_BEFORE_BACKING_OFF);
  return ctx.clock.now().getTime() < Date.parse(answered[0]?.answered_at ?? "") + rest;
}

export function suggestionState({ client_id, status, post_id }: Suggestion): State {
  return { client_id, words: `That suggestion is ${status}${post_id ? `, as post ${post_id}` : ""}.` };
}

async function offer(ctx: Context, suggestion: Suggestion, channel: Preferences["channel"]): Promise<void> {
  const { id, client_id, client_name, reason } = suggestion;
  const { user_id } = ctx.actor;
  try {
    await draftSuggestion(ctx, id, (await conversationFor(ctx, user_id, channel)).name);
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    const button = (label: string, tool: string, outcome: string): Button => ({
      label,
      action: {
        type: "call",
        tool,
        input: { suggestion_id: id, state_tag: tagOf(suggestionState(suggestion)) },
        outcome,
      },
    });
    await notify(ctx, {
      kind: "suggestion",
      client_id,
      to: [user_id],
      text: `A suggestion for ${literal(client_name)}. ${literal(reason)}\n\nI have not drafted it. ${literal(error.message)}`,
      buttons: [
        button("Draft it", "draft_suggestion", "Drafted"),
        button("Dismiss", "dismiss_suggestion", "Dismissed"),
      ],
    });
  }
}

/** Sends it through the creator and the critic, like any other brief. */
export function draftSuggestion(ctx: Context, id: number, conversation_id?: string): Promise<Suggestion> {
  return transact(ctx, async (tx) => {
    // The client is locked first, as in `offerSuggestions`, or the two could wait for each other.
    await tx.sql`select from clients where id = (select client_id from suggestions where id = ${id}) for no key update`;
    const { client_id, status, brief, wanted_at, created_at } = await getSuggestion(tx, id);
    if (status !== "open") throw new Conflict(`That suggestion is ${status} already.`);
    const now = tx.clock.now();
    const written = localeOf(await calendarOf(tx, client_id), new Date(created_at));
    const { post_id } = await orderPost(tx, {
      client_id,
      brief: reworded(brief, written, now),
      title: titleOf(brief.split("\n")[0] ?? brief),
      platforms: await usualPlatforms(tx, await getClient(tx, client_id)),
      scheduled_at: wanted_at && new Date(wanted_at) > now ? wanted_at : undefined,
      about: await occasionOf(tx, id),
      conversation_id,
      unasked: true,
    });
    await tx.sql`update suggestions set post_id = ${post_id}, offer_at = null where id = ${id}`;
    return getSuggestion(tx, id);
  });
}

/** An occasion's suggestion expires as its day begins. */
async function occasionOf({ sql }: Context, id: number): Promise<GivenSpan | undefined> {
  const [occasion] = await sql<GivenSpan[]>`
    select (s.expires_at at time zone c.timezone)::date as from from suggestions s join clients c on c.id = s.client_id
    where s.id = ${id} and s.kind = 'event'`;
  return occasion;
}

/** Failing all else Facebook, which takes any text and needs no picture. */
export async function usualPlatforms({ sql }: Context, client: Client): Promise<Platform[]> {
  if (client.platforms.length > 0) return client.platforms;
  const connected = await sql<{ platform: Platform }[]>`
    select distinct platform from accounts where client_id = ${client.id} and removed_at is null and platform not in ('blog', 'email') order by 1`;
  return connected.length > 0 ? connected.map(({ platform }) => platform) : ["facebook"];
}
