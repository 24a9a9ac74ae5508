import type { DateTime } from "luxon";
import { Invalid } from "../../core/errors.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { mentionsIn } from "../content/time/mentions.ts";
import { relativeDaysIn } from "../content/time/relative.ts";
import { scannerOf } from "../content/time/scanner.ts";
import { wallClock } from "../content/time/wall-clock.ts";
import type { Context } from "../context.ts";
import { claimMedia, selectMedia, updateMedia } from "./library.ts";
import type { Media } from "./view.ts";

export interface Days {
  use_from: string;
  use_until: string;
}

/** The days that a phrase such as "next week's posts" or "am Freitag" means. */
function daysMeant(text: string, { language, country }: Client, today: DateTime): Days | undefined {
  const named = mentionsIn(scannerOf(text, language), { today, country }).filter(
    ({ doubt, problem }) => !problem && doubt !== "vague",
  );
  const days = named
    .flatMap(({ first, last }) => [first, last].map((day) => day.toFormat("yyyy-MM-dd")))
    .sort();
  const [use_from, use_until] = [days[0], days.at(-1)];
  return use_from && use_until ? { use_from, use_until } : undefined;
}

/** The words of a request that say which days a post is for. */
export function daysPhraseIn(request: string): string | undefined {
  // Only the words are wanted, so any day will do.
  return relativeDaysIn(request, { now: new Date(0), zone: "UTC", hour: 0 })[0]?.words;
}

function todayOf({ clock }: Context, { timezone }: Client): DateTime {
  return wallClock(clock.now(), timezone).startOf("day");
}

/** Keeps media for the posts of some days. */
export async function planMedia(
  ctx: Context,
  clientId: number,
  ids: number[],
  when: string,
): Promise<Days & { media_ids: number[] }> {
  const client = await getClient(ctx, clientId);
  const today = todayOf(ctx, client);
  const days = daysMeant(when, client, today);
  if (!days)
    throw new Invalid(
      'I could not tell which days that means. Say "next week", "this weekend", "Friday" or a date such as 2027-03-21.',
    );
  if (days.use_until < today.toFormat("yyyy-MM-dd")) throw new Invalid("Those days have passed.");
  for (const { id } of await claimMedia(ctx, clientId, ids)) await updateMedia(ctx, id, days);
  return { ...days, media_ids: ids };
}

/** The picture kept for a post that is written on those days, or for them. Several take turns. */
export async function plannedFor(ctx: Context, client: Client, when = ""): Promise<Media[]> {
  const { sql } = ctx;
  const today = todayOf(ctx, client);
  const day = today.toFormat("yyyy-MM-dd");
  const { use_from, use_until } = daysMeant(when, client, today) ?? { use_from: day, use_until: day };
  return selectMedia(
    ctx,
    sql`client_id = ${client.id} and kind in ('image', 'video') and use_until >= ${day}::date
      and (use_from <= ${day}::date or (use_from <= ${use_until}::date and use_until >= ${use_from}::date))
      order by (select count(distinct post_id) from revisions where media @> jsonb_build_array(jsonb_build_object('id', media.id))), id
      limit 1`,
  );
}
