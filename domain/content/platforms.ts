import { addressedIn, type Name } from "./addressed.ts";

export const PLATFORM_NAMES = [
  "twitter",
  "linkedin",
  "instagram",
  "facebook",
  "threads",
  "bluesky",
  "tiktok",
  "youtube",
  "pinterest",
  "mastodon",
  "telegram",
  "blog",
  "email",
] as const;

export type Platform = (typeof PLATFORM_NAMES)[number];

export type Counting = "characters" | "graphemes" | "bytes" | "emoji_as_bytes" | "weighted";

export interface FieldSpec {
  name: string;
  label: string;
  /** In characters. */
  limit: number;
  required: boolean;
  /** The only values that it may have, beside being empty. */
  choices?: readonly string[];
}

export interface PlatformSpec {
  label: string;
  /** Spellings that can mean nothing else. A space in one may also be a hyphen, or be left out. */
  aliases: readonly string[];
  /** Spellings that are everyday words too, so a sentence must show that the platform is meant. */
  loose_aliases: readonly string[];
  limit: number;
  counting: Counting;
  /** A second cap, on the text as UTF-8. */
  byte_limit?: number;
  /** The network refuses more than `limit`; more than `advised` reads as spam. */
  hashtags: { limit?: number; advised: number };
  fields: readonly FieldSpec[];
  /** Fields that only a person can fill, at review. */
  asked?: readonly FieldSpec[];
  /** A line of three hyphens splits the text into a thread, and the limit is for each part. */
  threads?: true;
  /** Whether a link in the text can be followed. */
  links_work: boolean;
  /** It rounds up the client's news, where other posts keep to their brief. */
  digest?: boolean;
}

const firstComment = (limit: number): FieldSpec => ({
  name: "first_comment",
  label: "First comment",
  limit,
  required: false,
});

export const PLATFORMS: Record<Platform, PlatformSpec> = {
  twitter: {
    label: "X",
    aliases: ["twitter", "twitter.com", "x.com", "x/twitter", "twitter/x", "𝕏"],
    loose_aliases: ["x", "tweet", "tweets"],
    limit: 280,
    counting: "weighted",
    hashtags: { advised: 3 },
    fields: [],
    asked: [firstComment(280)],
    threads: true,
    links_work: true,
  },
  linkedin: {
    label: "LinkedIn",
    aliases: ["linkedin", "linkedin.com"],
    loose_aliases: ["linked in"],
    limit: 3000,
    counting: "characters",
    hashtags: { advised: 5 },
    fields: [],
    asked: [firstComment(1250)],
    links_work: true,
  },
  instagram: {
    label: "Instagram",
    aliases: ["instagram", "instagram.com", "insta", "ig"],
    loose_aliases: [],
    limit: 2200,
    counting: "characters",
    hashtags: { limit: 30, advised: 15 },
    fields: [],
    asked: [
      { name: "format", label: "Format", limit: 10, required: false, choices: ["post", "story"] },
      firstComment(2200),
    ],
    links_work: false,
  },
  facebook: {
    label: "Facebook",
    aliases: ["face book", "facebook.com", "fb"],
    loose_aliases: [],
    limit: 63_206,
    counting: "characters",
    hashtags: { advised: 5 },
    fields: [],
    asked: [{ name: "link", label: "Link", limit: 2000, required: false }, firstComment(8000)],
    links_work: true,
  },
  threads: {
    label: "Threads",
    aliases: ["threads.net", "threads.com"],
    loose_aliases: ["threads"],
    limit: 500,
    counting: "emoji_as_bytes",
    hashtags: { advised: 3 },
    fields: [],
    asked: [firstComment(500)],
    threads: true,
    links_work: true,
  },
  bluesky: {
    label: "Bluesky",
    aliases: ["bluesky", "bsky", "bsky.app"],
    loose_aliases: ["blue sky"],
    limit: 300,
    counting: "graphemes",
    byte_limit: 3000,
    hashtags: { advised: 3 },
    fields: [],
    asked: [firstComment(300)],
    threads: true,
    links_work: true,
  },
  tiktok: {
    label: "TikTok",
    aliases: ["tik tok", "tiktok.com"],
    loose_aliases: [],
    limit: 2200,
    counting: "characters",
    hashtags: { advised: 8 },
    fields: [],
    links_work: false,
  },
  youtube: {
    label: "YouTube",
    aliases: ["you tube", "youtube.com", "yt"],
    loose_aliases: [],
    limit: 5000,
    counting: "bytes",
    hashtags: { advised: 15 },
    fields: [{ name: "title", label: "Title", limit: 100, required: true }],
    links_work: true,
  },
  pinterest: {
    label: "Pinterest",
    aliases: ["pinterest", "pinterest.com"],
    loose_aliases: [],
    limit: 800,
    counting: "characters",
    hashtags: { advised: 8 },
    fields: [{ name: "title", label: "Title", limit: 100, required: true }],
    asked: [{ name: "board", label: "Board id", limit: 100, required: false }],
    links_work: true,
  },
  mastodon: {
    label: "Mastodon",
    aliases: ["mastodon", "mastodon.social"],
    loose_aliases: ["toot"],
    limit: 500,
    counting: "characters",
    hashtags: { advised: 5 },
    fields: [],
    asked: [firstComment(500)],
    threads: true,
    links_work: true,
  },
  telegram: {
    label: "Telegram",
    aliases: ["telegram channel"],
    loose_aliases: ["telegram"],
    limit: 4096,
    counting: "characters",
    hashtags: { advised: 3 },
    fields: [],
    links_work: true,
  },
  // No network sets the limits of a blog post or an e-mail: these are Aimee's own.
  blog: {
    label: "Blog",
    aliases: [],
    loose_aliases: ["blog", "blog post", "article", "wordpress"],
    limit: 100_000,
    counting: "characters",
    hashtags: { advised: 0 },
    fields: [{ name: "title", label: "Title", limit: 200, required: true }],
    links_work: true,
  },
  email: {
    label: "E-mail",
    aliases: [],
    loose_aliases: ["e mail", "news letter", "e mail newsletter", "mailing list"],
    limit: 100_000,
    counting: "characters",
    hashtags: { advised: 0 },
    fields: [
      { name: "subject", label: "Subject", limit: 150, required: true },
      { name: "preheader", label: "Preheader", limit: 200, required: true },
      { name: "call_to_action", label: "Call to action", limit: 200, required: true },
    ],
    links_work: true,
    digest: true,
  },
};

const NAMES: Name<Platform>[] = PLATFORM_NAMES.flatMap((platform) => [
  ...PLATFORMS[platform].aliases.map((spelling) => ({ spelling, means: platform, loose: false })),
  ...PLATFORMS[platform].loose_aliases.map((spelling) => ({ spelling, means: platform, loose: true })),
]);

const BY_SPELLING = new Map(NAMES.map(({ spelling, means }) => [squeezed(spelling), means]));

export function platformLabel(platform: Platform): string {
  return PLATFORMS[platform].label;
}

export function parsePlatform(spelling: string): Platform | undefined {
  return BY_SPELLING.get(squeezed(spelling));
}

/** The platforms that a request asks for, in order of mention. */
export const findPlatforms: (sentence: string) => Platform[] = addressedIn(NAMES);

function squeezed(spelling: string): string {
  return spelling
    .normalize("NFKC")
    .toLowerCase()
    .replace(/^\s*(?:https?:\/\/)?(?:www\.)?|[^\p{L}\p{N}]/gu, "");
}

/** The posts of a thread, or the text alone. */
export function partsOf(platform: Platform, content: string): string[] {
  const parts = PLATFORMS[platform].threads ? content.split(/^[ \t]*---[ \t]*\r?$/m) : [];
  const filled = parts.map((part) => part.trim()).filter(Boolean);
  return filled.length > 1 ? filled : [content];
}
