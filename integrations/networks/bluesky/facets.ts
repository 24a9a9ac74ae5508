import { z } from "zod";
import { twitter } from "../../../core/twitter-text.ts";
import type { Http } from "../../publishing/http.ts";

const MAX_TAG_LENGTH = 64;
const LINK = /\bhttps?:\/\/[^\s<>"“”«»。、，！？（）「」\p{Extended_Pictographic}]+/giu;
const MENTION = /(?<![\p{L}\p{N}_@/])@(?:[a-z0-9][a-z0-9-]*\.)+[a-z](?:[a-z0-9-]*[a-z0-9])?/giu;
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };

interface Span {
  kind: "link" | "mention" | "tag";
  start: number;
  end: number;
  value: string;
}

export interface Facet {
  index: { byteStart: number; byteEnd: number };
  features: Record<string, string>[];
}

/** Bluesky shows text as it is: a link, tag or mention works only where a facet marks it, in UTF-8 bytes. */
export async function facetsOf(http: Http, text: string): Promise<Facet[]> {
  const offset = (at: number): number => Buffer.byteLength(text.slice(0, at));
  const facets: Facet[] = [];
  for (const span of spansOf(text)) {
    const feature = await featureOf(http, span);
    if (feature)
      facets.push({
        index: { byteStart: offset(span.start), byteEnd: offset(span.end) },
        features: [feature],
      });
  }
  return facets;
}

/** Where two overlap, the kind listed first wins. */
function spansOf(text: string): Span[] {
  const candidates = [
    // twitter-text would cut an address at a letter that is not Latin, and miss a new top-level domain.
    ...[...text.matchAll(LINK)].map(({ 0: match, index: start }): Span => {
      const value = withoutPunctuation(match);
      return { kind: "link", start, end: start + value.length, value };
    }),
    ...[...text.matchAll(MENTION)].map(
      ({ 0: match, index: start }): Span => ({
        kind: "mention",
        start,
        end: start + match.length,
        value: match.slice(1),
      }),
    ),
    ...twitter
      .extractUrlsWithIndices(text)
      .filter(({ url }) => !/^https?:/i.test(url))
      .map(({ url, indices: [start, end] }): Span => ({ kind: "link", start, end, value: `https://${url}` })),
    ...twitter
      .extractHashtagsWithIndices(text)
      .map(({ hashtag, indices: [start, end] }): Span => ({ kind: "tag", start, end, value: hashtag })),
  ];
  const spans: Span[] = [];
  for (const span of candidates) {
    if (spans.every(({ start, end }) => end <= span.start || start >= span.end)) spans.push(span);
  }
  return spans.sort((a, b) => a.start - b.start);
}

/** A closing bracket belongs to the address only if the address opened it. */
function withoutPunctuation(link: string): string {
  const last = link.at(-1) ?? "";
  const opener = OPENERS[last];
  const stray = opener ? link.split(last).length > link.split(opener).length : /[.,;:!?'’…*—–]/.test(last);
  return stray ? withoutPunctuation(link.slice(0, -1)) : link;
}

async function featureOf(http: Http, { kind, value }: Span): Promise<Record<string, string> | null> {
  const $type = `app.bsky.richtext.facet#${kind}`;
  if (kind === "link") return URL.canParse(value) ? { $type, uri: value } : null;
  if (kind === "tag") return [...value].length <= MAX_TAG_LENGTH ? { $type, tag: value } : null;
  const answer = await http.exchange("com.atproto.identity.resolveHandle", {
    query: { handle: value.toLowerCase() },
  });
  // A handle that nobody has stays plain text.
  if (answer.status === 400 || answer.status === 404) return null;
  return { $type, did: http.read(answer, z.object({ did: z.string() })).did };
}
