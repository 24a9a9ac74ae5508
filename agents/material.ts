import { clip } from "../core/text.ts";
import { languageName } from "../domain/content/language.ts";
import { PLATFORMS, type Platform } from "../domain/content/platforms.ts";
import { A_NOTE, type SheetFact } from "../domain/facts/sheet.ts";
import type { Material } from "../domain/posts/material.ts";
import { describeDay, describeSpan } from "../domain/schedule/span.ts";
import { describeTime } from "../domain/schedule/when.ts";
import type { ChatMessage } from "./chat.ts";
import { block, promptText, quoted } from "./prompt.ts";

// The client's material as the creator and the critic read it. Empty blocks are left out.

const NOTE_CHARACTERS = 400;
const EXAMPLES = { count: 3, characters: 600, together: 1200 };

/** A newsletter rounds up what is new. Every other post is about its brief alone. */
export function isDigest(platform: Platform): boolean {
  return PLATFORMS[platform].digest === true;
}

export function platformBlock(platform: Platform): string[] {
  const { label, limit, fields, threads } = PLATFORMS[platform];
  const limits = fields.map((field) => `The ${field.name} may have at most ${field.limit} characters.`);
  return block(`Platform: ${label}`, [
    promptText(`platforms/${platform}`),
    `The text may have at most ${limit} characters.`,
    threads &&
      "Only if the brief asks for a thread, put a line of three hyphens (---) between its posts. The limit is then for each.",
    ...limits,
  ]);
}

/** An agent's instructions and the client: the same for every post, platform and day, so it can be cached. */
export function opening(prompt: string, material: Material): ChatMessage {
  return { role: "system", sections: [promptText(prompt), ...clientBlocks(material)], cache: true };
}

function clientBlocks({ client, rules, pages }: Material): string[] {
  const language = client.language ?? pages[0]?.language;
  const terms = (kind: "banned_terms" | "required_terms"): string =>
    rules.flatMap((rule) => rule[kind]).join(", ");
  return [
    ...block("The business", [
      `Name: ${client.name}`,
      client.website && `Website: ${client.website}`,
      client.industries.length > 0 && `Industry: ${client.industries.join(", ")}`,
      client.country && `Country: ${client.country}`,
      client.description && quoted("description", client.description),
      `The post's language, unless the brief asks for another: ${languageName(language) ?? "that of the brief"}.`,
    ]),
    ...block("Voice rules", [
      ...rules.map(({ type, rule }) => `- (${type}) ${rule}`),
      terms("banned_terms") && `Never use: ${terms("banned_terms")}`,
      terms("required_terms") && `Always include: ${terms("required_terms")}`,
    ]),
  ];
}

export function factBlocks({ sheet, notes, pages, media, campaign }: Material, platform: Platform): string[] {
  const digest = isDigest(platform);
  // A newsletter has the notes in a block of their own.
  const ofKind = (wanted: SheetFact["kind"]): string[] =>
    bySource(sheet.filter(({ kind, source }) => kind === wanted && !(digest && source === A_NOTE)));
  const standing = sheet.flatMap(({ kind, text }) => (kind === "standing" ? `- ${text}` : []));
  const files = media.map(({ kind, name, alt }) => `${kind}: ${alt ?? name}`);
  return [
    ...block("Standing facts", [standing.length > 0 && quoted("facts", standing.join("\n"))]),
    ...block(
      "Unused notes",
      digest ? notes.map(({ content }) => quoted("note", clip(content, NOTE_CHARACTERS))) : [],
    ),
    ...block(
      "From the website",
      pages
        .slice(0, digest ? undefined : 1)
        .map(({ title, url, markdown }) => quoted("page", `${title} (${url})\n${markdown}`)),
    ),
    ...block("Found for this brief", ofKind("passage")),
    ...block("Sent with the post", [
      files.length > 0 && quoted("files", files.join("\n")),
      ...ofKind("attached"),
    ]),
    ...block("Campaign", [campaign && quoted("campaign", describeCampaign(campaign))]),
  ];
}

function bySource(facts: SheetFact[]): string[] {
  const origin = ({ url, source }: SheetFact): string => url ?? source;
  return [...new Set(facts.map(origin))].map((from) => {
    const texts = facts.flatMap((fact) => (origin(fact) === from ? fact.text : []));
    return quoted("fact", `From ${from}:\n${texts.join("\n\n")}`);
  });
}

export function timeBlock({ time }: Material, platform: Platform): string[] {
  if (!time) return [];
  const { now, zone, briefed_at, about } = time;
  const sent = time.sent_at[platform];
  const written = time.written_for[platform];
  const [today, briefed] = [now, briefed_at].map((moment) => describeDay(moment, zone));
  return block("Time", [
    `Today is ${today}.`,
    `The brief was given ${briefed === today ? "today" : `on ${briefed}`}, and its "tomorrow" or "this Saturday" is meant from then.`,
    about && `The post is about ${describeSpan(about, zone)}.`,
    written && `Its current draft was written to go out on ${describeDay(written, zone)}.`,
    sent
      ? `It goes out on ${describeTime(sent, zone)}. Such words in the post must be true on that day.`
      : "It has no time to go out yet, so give dates in place of such words.",
  ]);
}

function describeCampaign({
  name,
  description,
  starts_on,
  ends_on,
}: NonNullable<Material["campaign"]>): string {
  return [name, description, starts_on && `Starts ${starts_on}`, ends_on && `Ends ${ends_on}`]
    .filter(Boolean)
    .join("\n");
}

export function exampleBlock({ earlier }: Material, platform: Platform): string[] {
  const approved = earlier.filter((draft) => draft.approved);
  const alike = approved.filter((draft) => draft.platform === platform);
  const examples = (alike.length > 0 ? alike : approved)
    .slice(0, EXAMPLES.count)
    .map(({ content }) => clip(content, EXAMPLES.characters))
    // Two long posts show a voice as well as three short ones.
    .filter((_, at, all) => all.slice(0, at + 1).join("").length <= EXAMPLES.together);
  return block(
    "Approved examples",
    examples.map((example) => quoted("example", example)),
  );
}

export function keywords(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/[\p{L}\p{N}]{4,}/gu));
}

export function learningBlock({ learnings }: Material, platform: Platform): string[] {
  const own = learnings.filter((learning) => learning.platform === platform);
  return block(
    "What this client's results show",
    own.map(({ statement }) => `- ${statement}`),
  );
}

/** A suggestion's brief was taken from a website or a calendar, so it is data like the rest. */
export function briefText({ reason }: Material, brief: string): string {
  return reason ? `Write a post about this.\n${quoted("news", brief)}` : brief;
}
