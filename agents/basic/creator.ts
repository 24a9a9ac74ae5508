import { Invalid } from "../../core/errors.ts";
import { clip, oneLine } from "../../core/text.ts";
import { corrected } from "../../domain/content/corrections.ts";
import { findDetails } from "../../domain/content/details/find.ts";
import { type Draft, draftText } from "../../domain/content/draft.ts";
import { measure } from "../../domain/content/length.ts";
import { PLATFORMS, type Platform } from "../../domain/content/platforms.ts";
import { reworded } from "../../domain/content/time/relative.ts";
import { gives, wantedIn } from "../../domain/content/wanted.ts";
import { factGiving } from "../../domain/facts/sheet.ts";
import { localeAt } from "../../domain/posts/evidence.ts";
import type { Material } from "../../domain/posts/material.ts";
import type { Assignment } from "../creator.ts";
import { isDigest } from "../material.ts";
import { CHANGES_POSSIBLE, type Change, changesIn, STRIPPED } from "./changes.ts";

/** Lays out the person's own words and the client's own facts. It writes nothing new. */
export function basicDraft({ order, platform, material }: Assignment): Draft {
  const current =
    order.kind === "edit" ? material.drafts.find((draft) => draft.platform === platform) : undefined;
  const feedback = order.feedback ?? "";
  const changes = changesIn(feedback);
  const { time } = material;
  const forSendDay = (text: string, meantFrom = time?.briefed_at): string =>
    time && meantFrom
      ? reworded(text, localeAt(material, time, meantFrom), new Date(time.sent_at[platform] ?? time.now))
      : text;
  const correct = (text: string): string =>
    changes.some(({ kind }) => kind === "replace") ? text : corrected(text, feedback);
  const draft = current
    ? rewritten(current, (text) => correct(forSendDay(text, time?.written_for[platform])))
    : layOut(withWanted(forSendDay(order.brief), platform, material), platform, material);
  if (current && changes.length === 0 && draftText(draft) === draftText(current))
    throw new Invalid(CHANGES_POSSIBLE, "basic_mode");
  return changes.reduce((changed, change) => apply(change, changed, material), draft);
}

function rewritten(draft: Draft, rewrite: (text: string) => string): Draft {
  const fields = Object.entries(draft.fields).map(([name, text]) => [name, rewrite(text)]);
  return { ...draft, content: rewrite(draft.content), fields: Object.fromEntries(fields) };
}

/** The brief, and in the material's own words whatever it asks to have put in. */
function withWanted(brief: string, platform: Platform, { sheet, time }: Material): string {
  const { rest, ...wanted } = wantedIn(brief);
  // "Our opening hours" is about nothing but the detail.
  const kinds = wanted.kinds.length > 0 ? wanted.kinds : wantedIn(`with ${rest}`).kinds;
  const linked = sheet.find(({ kind, url }) => kind === "attached" && url);
  if (linked) return `${sentence(linked.text.split("\n")[0] ?? "")}\n\n${linked.url}`;
  const facts = new Set(kinds.flatMap((kind) => (kind === "link" ? [] : (factGiving(sheet, kind) ?? []))));
  // A bare topic says little, so the passage that gave the post its date speaks for it.
  const bare = rest.split(/\s+/).length <= 5 && findDetails(rest).length === 0;
  const topical = sheet.filter(({ on_topic }) => on_topic).slice(0, 3);
  for (const fact of topical) if (kinds.includes("price") && gives(fact.text, "price")) facts.add(fact);
  if (bare && time?.about && topical[0]) facts.add(topical[0]);
  const link = kinds.includes("link") ? factGiving(sheet, "link")?.url : undefined;
  const whole = [...facts].map(({ on_topic, text }) => (on_topic ?? text).replace(" | ", ": "));
  const short = whole.map((text) =>
    text
      .split(/(?<=[.!?])\s+/)
      .filter((part, at) => at === 0 || kinds.some((kind) => gives(part, kind)))
      .join(" "),
  );
  const lead = bare && [...facts].some(({ on_topic }) => on_topic) ? [] : [rest];
  const join = (found: string[]): string =>
    [...[...lead, ...found].map(sentence), link].filter(Boolean).join("\n\n");
  return measure(platform, join(whole)) <= PLATFORMS[platform].limit ? join(whole) : join(short);
}

function layOut(lead: string, platform: Platform, material: Material): Draft {
  const { client, pages, rules } = material;
  const spec = PLATFORMS[platform];
  const about = client.description ?? pages[0]?.description;
  const news = isDigest(platform) ? material.notes.map(({ content }) => `- ${oneLine(content)}`) : [];
  const required = rules.flatMap((rule) => rule.required_terms).filter((term) => !includes(lead, term));
  const banned = rules.flatMap((rule) => rule.banned_terms);
  const extras = [
    about && spec.limit >= 500 ? clip(oneLine(about), 300) : null,
    spec.links_work && client.website && !includes(lead, new URL(client.website).host)
      ? bare(client.website)
      : null,
    spec.hashtags.advised > 0 ? hashtag(client.name) : client.name,
  ].filter((extra): extra is string => Boolean(extra) && !banned.some((term) => includes(extra ?? "", term)));
  const join = (kept: string[]): string =>
    [lead, news.join("\n"), ...kept, required.join(" ")].filter(Boolean).join("\n\n");
  // The brief itself is never cut: if it does not fit, the person is told.
  while (extras.length > 0 && measure(platform, join(extras)) > spec.limit) extras.shift();
  const headline =
    oneLine(lead)
      .split(/(?<=[.!?])\s/)[0]
      ?.replace(/\.$/, "") ?? lead;
  const fieldText: Record<string, string> = {
    preheader: `News from ${client.name}`,
    call_to_action: "Find out more",
  };
  const fields = spec.fields.map(({ name, limit }) => [name, clip(fieldText[name] ?? headline, limit)]);
  return { platform, content: join(extras), fields: Object.fromEntries(fields) };
}

function apply(change: Change, draft: Draft, { client }: Material): Draft {
  const edit = (rewrite: (text: string) => string): Draft => ({
    ...draft,
    content: tidy(rewrite(draft.content)) || draft.content,
  });
  switch (change.kind) {
    case "shorten":
      return edit(shorten);
    case "strip":
      return edit((text) => text.replace(STRIPPED[change.what], ""));
    case "add":
      return edit((text) => insert(text, change.text.startsWith("#") ? change.text : sentence(change.text)));
    case "add_link": {
      const link = change.link ?? (client.website && bare(client.website));
      if (!link)
        throw new Invalid(`I have no website for ${client.name}. Tell me the link to add.`, "basic_mode");
      return edit((text) => (includes(text, link) ? text : insert(text, link)));
    }
    case "replace": {
      const pattern = new RegExp(change.from.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
      const swap = (text: string): string => text.replace(pattern, () => change.to);
      return { ...rewritten(draft, swap), content: edit(swap).content };
    }
  }
}

/** Drops the longest paragraph after the first, or else the last sentence. */
function shorten(text: string): string {
  const [lead = "", ...rest] = text.split(/\n{2,}/);
  if (rest.length === 0) return lead.replace(/(?<=[.!?])\s+[^.!?]+[.!?]*$/, "");
  const lengths = rest.map((paragraph) => paragraph.length);
  return [lead, ...rest.toSpliced(lengths.indexOf(Math.max(...lengths)), 1)].join("\n\n");
}

/** Adds a paragraph, above a closing line of hashtags. */
function insert(text: string, paragraph: string): string {
  const paragraphs = text.split(/\n{2,}/);
  const aboveTags = paragraphs.length > 1 && paragraphs.at(-1)?.startsWith("#") && !paragraph.startsWith("#");
  return paragraphs.toSpliced(aboveTags ? -1 : paragraphs.length, 0, paragraph).join("\n\n");
}

function sentence(text: string): string {
  const [first = ""] = text.trim().split(/\s/);
  // "iPhone" and "cafelune.com" keep their case, and a link or tag takes no full stop.
  const opened = /^\p{Ll}+[,:]?$|^\p{Ll}+['’]/u.test(first)
    ? text.trim().replace(/^./u, (letter) => letter.toUpperCase())
    : text.trim();
  return /[\p{L}\p{N}%]$/u.test(opened) && !/[#/.]/.test(opened.split(/\s/).at(-1) ?? "")
    ? `${opened}.`
    : opened;
}

function hashtag(name: string): string | null {
  const words = name.replace(/['’]/g, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  const tag = words.map((word) => word.replace(/^./u, (letter) => letter.toUpperCase())).join("");
  return /\p{L}/u.test(tag) ? `#${tag}` : null;
}

function bare(website: string): string {
  return website.replace(/\/$/, "");
}

function includes(text: string, part: string): boolean {
  return text.toLowerCase().includes(part.toLowerCase());
}

function tidy(text: string): string {
  return text
    .replace(/(?<=\S) {2,}/g, " ")
    .replace(/ ?\n(?: ?\n)+/g, "\n\n")
    .replace(/ (?=[.,!?](?:\s|$))/g, "")
    .trim();
}
