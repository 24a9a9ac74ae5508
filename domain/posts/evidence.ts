import { DateTime } from "luxon";
import { type CheckResult, type CheckRules, checkDraft } from "../content/check.ts";
import { type DayRules, dayIssues } from "../content/checks/days.ts";
import { corrected } from "../content/corrections.ts";
import { type Draft, draftText } from "../content/draft.ts";
import type { Evidence, Fact } from "../content/fact-sheet.ts";
import { habitsForbiddenBy } from "../content/habits.ts";
import { PLATFORMS, type Platform } from "../content/platforms.ts";
import type { Locale, Span } from "../content/time/locale.ts";
import { daysIn } from "../content/time/span.ts";
import { A_NOTE, pageName } from "../facts/sheet.ts";
import { spanOf } from "../schedule/span.ts";
import type { Material } from "./material.ts";
import type { PostTime } from "./writing-time.ts";

// What a draft is checked against, made from the material alone, so that a replay checks alike.

/** The brief as it now stands, and any change that has just been asked for. */
export interface Asked {
  brief?: string | null;
  feedback?: string | null;
}

export function localeAt({ client }: Material, { zone }: PostTime, moment: string): Locale {
  return { now: new Date(moment), zone, hour: 12, language: client.language, country: client.country };
}

/** The days that the person means, each read from the day on which they said it. */
export function daysMeant(material: Material, { brief, feedback }: Asked): Span[] {
  const { time } = material;
  if (!time) return [];
  const since = [...material.feedback, feedback ?? ""].map((text) => corrected(text, text));
  return [
    ...(time.about ? [spanOf(time.about)] : []),
    ...daysIn(brief ?? "", localeAt(material, time, time.briefed_at)),
    ...since.flatMap((text) => daysIn(text, localeAt(material, time, time.now))),
  ];
}

/** Earlier posts are no source of facts: last month's price is not this month's. */
export function evidenceFor(material: Material, platform: Platform, asked: Asked): Evidence {
  const { client, rules, campaign, sheet, notes, pages, time } = material;
  const { brief, feedback } = asked;
  const from = (source: string, ...texts: (string | null | undefined)[]): Fact[] =>
    texts.flatMap((text) => (text ? { text, source } : []));
  const digest = PLATFORMS[platform].digest === true;
  const day = (moment: Date): string =>
    DateTime.fromJSDate(moment, { zone: time?.zone }).toFormat("yyyy-MM-dd");
  return {
    said: [brief, ...material.said, feedback && corrected(feedback, feedback)].flatMap((text) => text || []),
    facts: [
      ...sheet.map(({ text, source, details }) => ({ text, source, details })),
      ...sheet.flatMap(({ source, url }) => from(source, url)),
      ...(digest ? notes.flatMap(({ content }) => from(A_NOTE, content)) : []),
      ...pages
        .slice(0, digest ? undefined : 1)
        .flatMap(({ url, description, markdown }) => from(pageName(url), url, description, markdown)),
      ...from("the campaign", campaign?.name, campaign?.description, campaign?.starts_on, campaign?.ends_on),
      ...from("your profile", client.name, client.website, client.description),
      ...from("your voice rules", ...rules.flatMap(({ rule, required_terms }) => [rule, ...required_terms])),
    ],
    today: time ? day(new Date(time.briefed_at)) : undefined,
    days: [...new Set(daysMeant(material, asked).flatMap(({ from, until }) => [day(from), day(until)]))],
  };
}

export function checkRules(material: Material, platform: Platform, asked: Asked = {}): CheckRules {
  const { rules, earlier } = material;
  return {
    evidence: evidenceFor(material, platform, asked),
    banned: rules.flatMap((rule) => rule.banned_terms),
    required: rules.flatMap((rule) => rule.required_terms),
    forbidden: [...new Set(rules.flatMap(({ rule }) => habitsForbiddenBy(rule)))],
    recent: earlier.filter((draft) => draft.platform === platform),
  };
}

/** All the checks in code, with "tomorrow" and "this Saturday" read on the day that the draft goes out. */
export function checkPostDraft(material: Material, draft: Draft, asked: Asked): CheckResult {
  const result = checkDraft(draft, checkRules(material, draft.platform, asked));
  const { time } = material;
  if (!time) return result;
  const days: DayRules = {
    sent: localeAt(material, time, time.sent_at[draft.platform] ?? time.now),
    meant: daysMeant(material, asked),
    brief: asked.brief ?? "",
  };
  const issues = [...result.issues, ...dayIssues(draftText(draft), days)];
  return { ...result, issues, pass: issues.length === 0 };
}
