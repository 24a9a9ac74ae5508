import { IANAZone } from "luxon";
import { z } from "zod";
import { messageOf } from "../core/errors.ts";
import { clip } from "../core/text.ts";
import { PLATFORM_NAMES, parsePlatform } from "../domain/content/platforms.ts";
import { parseWebAddress } from "../integrations/web/address.ts";

// The field types that tools share. Each takes what people and query strings really send.

export function whole(min: number, max: number): z.ZodType<number, number | string> {
  const fromText = (value: number | string): unknown =>
    typeof value === "string" && /^#?\d+$/.test(value.trim()) ? Number(value.replace("#", "")) : value;
  return z.preprocess(fromText, z.int("must be a whole number").min(min).max(max));
}

export const id = whole(0, Number.MAX_SAFE_INTEGER);

export const flag = z.preprocess(
  (value: boolean | string) => (value === "true" || value === "false" ? value === "true" : value),
  z.boolean(),
);

export function text(max: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, "must not be empty")
    .max(max, `is over the limit of ${max.toLocaleString("en")} characters`);
}

/** A list, which may also come as one comma-separated string. */
export function listOf<Item extends z.ZodType>(
  item: Item,
  min = 0,
  max = 100,
): z.ZodType<z.output<Item>[], z.input<Item>[] | string> {
  const split = (value: z.input<Item>[] | string): unknown =>
    typeof value === "string" ? value.split(",").flatMap((part) => part.trim() || []) : value;
  return z
    .preprocess(split, z.array(item).min(min, `needs at least ${min}`).max(max))
    .overwrite((items) => [...new Set(items)]);
}

export const platform = z.preprocess(
  (value: string) => (typeof value === "string" ? (parsePlatform(value) ?? value) : value),
  z.enum(PLATFORM_NAMES, {
    error: ({ input }) =>
      `"${clip(String(input), 40)}" is not a platform I know. Use ${PLATFORM_NAMES.join(", ")}`,
  }),
);

export const webAddress = text(2000).transform((value, ctx) => {
  try {
    return parseWebAddress(value).href;
  } catch (error) {
    ctx.addIssue({ code: "custom", message: messageOf(error), input: value });
    return z.NEVER;
  }
});

export const timezone = text(60).refine(IANAZone.isValidZone, "must be a time zone such as Europe/Paris");

export const day = z.iso.date("must be a date such as 2027-03-21");

/** ISO, or words such as "next Tuesday at 9". It is read in the client's zone, so only the domain can. */
export const when = text(100);

/** The days or hours that a post concerns. One text, such as "next week", stands for both ends. */
export const span = z.preprocess(
  (value: string | { from?: string | null; until?: string | null }) =>
    typeof value === "string"
      ? { from: value }
      : value && { from: value.from || undefined, until: value.until || undefined },
  z.object({ from: when.optional(), until: when.optional() }),
);

/** For a person who has been warned. */
export const despite = {
  after_span: flag.optional().describe("Send it even though what it is about is over by then."),
  through_pause: flag.optional().describe("Let this one post through the client's pause."),
};

/** Which of a post's versions a call is about, and where the caller saw them going. */
export const aimed = {
  platforms: listOf(platform).optional(),
  account_ids: listOf(id, 0, 50).optional().describe("Only these of its accounts."),
  destination_tag: text(40)
    .optional()
    .describe(
      "The one that was read. If the post's accounts or readers have changed since, the call is refused.",
    ),
};

export const conversationName = z.preprocess(
  (value: string | number) => (typeof value === "number" ? String(value) : value),
  text(200),
);

export const paging = {
  cursor: id.optional().describe("The next_cursor of the page before."),
  limit: whole(1, 200).default(50),
};

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next_cursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next_cursor: z.string().nullable() });
}

export function onlyPage<Item>(items: Item[]): { items: Item[]; next_cursor: null } {
  return { items, next_cursor: null };
}
