import { unescape as unescapePath } from "node:querystring";
import { Invalid, TooLarge } from "../../core/errors.ts";
import { cleanText } from "../../core/text.ts";
import { MAX_FILE_BYTES, readFile } from "../media/read.ts";
import { isSameSite, onEitherScheme } from "./address.ts";
import { textOf } from "./charset.ts";
import type { Keep, Page } from "./content.ts";
import type { Fetched, GetOptions, Getter } from "./fetcher.ts";
import { refuseStandIn, unreadable } from "./stand-in.ts";

export type { Page };

const MAX_PAGE_BYTES = 5 * 1024 * 1024;

/** One address, as typed: the article or main content of a page, or the text of a PDF. A stand-in is refused. */
export function readPage(fetcher: Getter, url: string, options?: GetOptions): Promise<Page> {
  return onEitherScheme(url, (address) => read(fetcher, address, "article", options));
}

/** Likewise, but for a business's own page, of which nothing is left out. */
export function readOwnPage(fetcher: Getter, url: string, options?: GetOptions): Promise<Page> {
  return read(fetcher, url, "all", options);
}

async function read(fetcher: Getter, url: string, keep: Keep, options?: GetOptions, hops = 2): Promise<Page> {
  const maxBytes = /\.pdf\b/i.test(url) ? MAX_FILE_BYTES : undefined;
  const fetched = await fetcher.get(url, { maxBytes, ...options });
  const page = await pageFrom(fetched, keep);
  const { forward, markdown } = page;
  if (
    forward &&
    hops > 0 &&
    markdown.length < 200 &&
    isSameSite(forward, page.url) &&
    !/captcha/i.test(forward)
  )
    return read(fetcher, forward, keep, options, hops - 1);
  if (!isPdf(fetched)) refuseStandIn(page, textOf(fetched));
  return page;
}

export function isPdf({ bytes }: Fetched): boolean {
  return Buffer.from(bytes.subarray(0, 20)).includes("%PDF-");
}

export async function pageFrom(fetched: Fetched, keep: Keep = "all"): Promise<Page> {
  const { url, headers, bytes } = fetched;
  if (isPdf(fetched)) return pdfPage(fetched);
  const type = headers.get("content-type")?.split(";")[0]?.trim().toLowerCase() ?? "";
  if (!/^(?:$|text\/(?!calendar|css|vcard)|application\/(?:xhtml|xml|octet))/.test(type))
    throw new Invalid(`${url} is not a web page (it is ${type}).`, "not_a_page");
  if (bytes.length > MAX_PAGE_BYTES) throw new TooLarge(`${url} is over the limit of 5 MB.`);
  const text = textOf(fetched);
  if (type === "text/plain" || !text.includes("<")) return plainPage(url, new URL(url).host, text.trim());
  // The parsers are slow to import, and most processes never need them.
  const content = (await import("./content.ts")).extractContent(text, url, keep);
  return { url, ...content, markdown: content.blocks.map((block) => block.text).join("\n\n") };
}

async function pdfPage({ url, bytes }: Fetched): Promise<Page> {
  const { name, text } = await readFile(cleanText(unescapePath(new URL(url).pathname)), bytes);
  if (!text) throw unreadable(url, "It is a PDF of pictures, with no text in it.");
  return plainPage(url, name, text);
}

function plainPage(url: string, title: string, markdown: string): Page {
  const blocks = markdown ? [{ text: markdown, kind: "body" as const }] : [];
  return {
    url,
    title,
    markdown,
    blocks,
    description: null,
    language: null,
    links: [],
    images: [],
    details: {},
  };
}
