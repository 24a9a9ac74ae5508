import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import type { Settings } from "../../core/config.ts";
import { messageOf, NotFound, Unavailable } from "../../core/errors.ts";
import { cleanJson } from "../../core/text.ts";

export interface StockPhoto {
  id: string;
  description: string;
  url: string;
  thumbnail_url: string;
  credit: string;
  source_url: string;
}

export interface Stock {
  name: "pexels" | "unsplash";
  search(query: string, count: number): Promise<StockPhoto[]>;
  /** The photo that is about to be used. */
  take(id: string): Promise<StockPhoto>;
}

/** The stock libraries that have a key. */
export function stocksFrom(settings: Settings): Stock[] {
  const { PEXELS_API_KEY, PEXELS_BASE_URL, UNSPLASH_ACCESS_KEY, UNSPLASH_BASE_URL } = settings;
  return [
    ...(PEXELS_API_KEY ? [pexels(getter("Pexels", PEXELS_BASE_URL, PEXELS_API_KEY))] : []),
    ...(UNSPLASH_ACCESS_KEY
      ? [unsplash(getter("Unsplash", UNSPLASH_BASE_URL, `Client-ID ${UNSPLASH_ACCESS_KEY}`))]
      : []),
  ];
}

type Get = <Value>(path: string, schema: z.ZodType<Value>) => Promise<Value>;

function getter(label: string, base: string, authorization: string): Get {
  return async (path, schema) => {
    const response = await fetch(base + path, {
      headers: { authorization },
      signal: AbortSignal.timeout(10 * SECOND),
    }).catch((error: unknown) => {
      throw new Unavailable(`${label} could not be reached: ${messageOf(error)}.`);
    });
    if (response.status === 404) throw new NotFound(`That ${label} photo`);
    if (!response.ok)
      throw new Unavailable(
        response.status === 401 ? `${label} refused the key.` : `${label} answered ${response.status}.`,
      );
    const parsed = schema.safeParse(cleanJson(await response.json().catch(() => null)));
    if (!parsed.success) throw new Unavailable(`${label} gave an answer that could not be read.`);
    return parsed.data;
  };
}

function pexels(get: Get): Stock {
  const photo = z
    .object({
      id: z.number(),
      url: z.string(),
      alt: z.string().nullish(),
      photographer: z.string(),
      src: z.object({ large2x: z.string(), medium: z.string() }),
    })
    .transform(({ id, url, alt, photographer, src }) => ({
      id: String(id),
      description: alt ?? "",
      url: src.large2x,
      thumbnail_url: src.medium,
      credit: `Photo by ${photographer} on Pexels`,
      source_url: url,
    }));
  return {
    name: "pexels",
    search: async (query, count) =>
      (
        await get(
          `/search?${new URLSearchParams({ query, per_page: String(count) })}`,
          z.object({ photos: z.array(photo) }),
        )
      ).photos,
    take: (id) => get(`/photos/${encodeURIComponent(id)}`, photo),
  };
}

function unsplash(get: Get): Stock {
  const photo = z
    .object({
      id: z.string(),
      alt_description: z.string().nullish(),
      urls: z.object({ regular: z.string(), small: z.string() }),
      links: z.object({ html: z.string() }),
      user: z.object({ name: z.string() }),
    })
    .transform(({ id, alt_description, urls, links, user }) => ({
      id,
      description: alt_description ?? "",
      url: urls.regular,
      thumbnail_url: urls.small,
      credit: `Photo by ${user.name} on Unsplash`,
      source_url: links.html,
    }));
  return {
    name: "unsplash",
    search: async (query, count) =>
      (
        await get(
          `/search/photos?${new URLSearchParams({ query, per_page: String(count) })}`,
          z.object({ results: z.array(photo) }),
        )
      ).results,
    async take(id) {
      // Unsplash's terms ask to be told of each use.
      await get(`/photos/${encodeURIComponent(id)}/download`, z.unknown());
      return get(`/photos/${encodeURIComponent(id)}`, photo);
    },
  };
}
