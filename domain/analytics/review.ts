import { DateTime } from "luxon";
import { DAY, fromNow } from "../../core/clock.ts";
import { json } from "../../core/db.ts";
import { counted } from "../../core/text.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import { announce, type Context } from "../context.ts";
import { type State, tagOf } from "../conversations/button-state.ts";
import type { Button } from "../conversations/reply.ts";
import { brief } from "../digests/wording.ts";
import { notify } from "../notices/notify.ts";
import { getSchedule, type Schedule } from "../schedule/settings.ts";
import { type Comparison, compareGroups, findings, partOfDay } from "./comparisons.ts";
import { type Results, resultsBetween, type Sent, sentBetween, unitOf } from "./results.ts";

// One month seldom holds enough posts to learn from. And a post still gathering likes would look like a poor one.
const LEARN_FROM = 180 * DAY;
const SETTLED_AFTER = 3 * DAY;
const LEARNING_LIFE = 95 * DAY;

/** Stores what the results support, and tells the client how last month went. */
export async function reviewMonth(tx: Context, client_id: number): Promise<void> {
  const client = await getClient(tx, client_id);
  const learned = await learn(tx, client);
  const end = DateTime.fromJSDate(tx.clock.now(), { zone: client.timezone }).setLocale("en").startOf("month");
  const start = end.minus({ months: 1 });
  const results = await resultsBetween(tx, client, start.toJSDate(), end.toJSDate());
  if (results.length === 0 && learned.length === 0) return;
  const schedule = await getSchedule(tx, client_id);
  const text = [
    `${start.toFormat("LLLL")} at ${brief(client.name)}.`,
    results.map(resultLine).join("\n"),
    learned.length > 0
      ? ["**What I have learned**", ...learned.map((statement) => `- ${statement}`)].join("\n")
      : "There is no pattern yet that could not be luck.",
  ];
  await notify(tx, {
    kind: "summary",
    client_id,
    text: text.filter(Boolean).join("\n\n"),
    buttons: schedule.suggested_hour === null ? [] : [hourButton(schedule, schedule.suggested_hour)],
  });
}

async function learn(tx: Context, client: Client): Promise<string[]> {
  const { sql, clock } = tx;
  await sql`delete from learnings where client_id = ${client.id} and expires_at <= ${clock.now()}`;
  const sent = await sentBetween(tx, client, fromNow(clock, -LEARN_FROM), fromNow(clock, -SETTLED_AFTER));
  const measured = [...sent].map(([platform, posts]) => ({
    platform,
    posts: posts.filter(({ counts }) => counts),
  }));
  const platforms = measured.filter(({ posts }) => posts.length > 0).length;
  const statements: string[] = [];
  for (const { platform, posts } of measured) {
    for (const finding of findings(compareGroups(posts, platforms))) {
      const statement = statementOf(platform, finding);
      const evidence = {
        ...finding,
        post_ids: posts.map(({ post_id }) => post_id),
        hour: hourOf(finding, posts),
      };
      const row = {
        value: finding.value,
        statement,
        evidence: json(sql, evidence),
        learned_at: clock.now(),
        expires_at: fromNow(clock, LEARNING_LIFE),
      };
      await sql`
        insert into learnings ${sql({ ...row, client_id: client.id, platform, feature: finding.feature })}
        on conflict (client_id, platform, feature) do update set ${sql(row)}`;
      statements.push(statement);
    }
  }
  await announce(tx, { type: "client", client_id: client.id });
  return statements;
}

function statementOf(
  platform: Platform,
  { value, median, other_median, posts, other_posts }: Comparison,
): string {
  const figures = `typically ${median} ${unitOf(platform)} against ${other_median}, over ${posts} and ${other_posts} posts`;
  return `On ${platformLabel(platform)}, posts ${value} did ${median > other_median ? "better" : "worse"} than the others: ${figures}.`;
}

function hourOf({ feature, value, median, other_median }: Comparison, posts: Sent[]): number | undefined {
  if (feature !== "hour" || median < other_median) return undefined;
  const hours = posts.map(({ hour }) => hour).filter((hour) => value.endsWith(partOfDay(hour)));
  return hours.sort((a, b) => a - b)[hours.length >> 1];
}

function resultLine({ platform, posts, average_score, unit, top }: Results): string {
  const figures = top
    ? `, with ${average_score} ${unit} on average. Best: post ${top.post_id}, ${brief(top.title)} (${top.score}).`
    : ". It gave no figures.";
  return `- **${platformLabel(platform)}**: ${counted(posts, "post")}${figures}`;
}

const onTheHour = (hour: number): string => `${String(hour).padStart(2, "0")}:00`;

export function hourState({ client_id, preferred_hour }: Schedule): State {
  return { client_id, words: `Posts are now planned for ${onTheHour(preferred_hour)}.` };
}

function hourButton(schedule: Schedule, preferred_hour: number): Button {
  const time = onTheHour(preferred_hour);
  return {
    label: `Plan posts for ${time}`,
    action: {
      type: "call",
      tool: "set_posting_frequency",
      input: { client_id: schedule.client_id, preferred_hour, state_tag: tagOf(hourState(schedule)) },
      outcome: `Planned for ${time}`,
    },
  };
}
