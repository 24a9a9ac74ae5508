import { twitter } from "../../../core/twitter-text.ts";
import { type Detail, LETTERS, pattern, spanOf } from "./detail.ts";

const LABEL = String.raw`[${LETTERS}\d][${LETTERS}\d-]{0,62}`;
const PATH = String.raw`[${LETTERS}\d\-._~:/?#@!$&()+,;=%]{0,2000}`;
const HOST = String.raw`(?:${LABEL}\.){1,8}(?:xn--[a-z\d-]{1,59}|[a-z]{2,24})(?![a-z\d])`;

const ADDRESS = pattern(
  [
    String.raw`https?://[^\s/?#<>()[\]"',;!\u2000-\u2BFF\u3000-\u303F\uD800-\uDFFF]{1,253}(?:[/?#]${PATH})?`,
    String.raw`(?<![${LETTERS}\d@]|[${LETTERS}\d][.+_-])(?:(?<mailbox>[${LETTERS}\d][${LETTERS}\d._+-]{0,63})@(?<domain>${HOST})|(?<host>${HOST})(?::\d{2,5})?(?:/${PATH}|\?\w{1,40}=${PATH})?)`,
    String.raw`(?<=\]\()/${PATH}`,
  ].join("|"),
  "g",
);

// Real top-level domains that are more often a file's ending.
const FILE_NAME = /\.(?:md|py|sh|rs|zip|mov)$/i;
// A full stop that lost its space, as in "delicious.Love it".
const RUN_ON = /\.(?!Com|Org|Net)[A-Z][a-z]+$/;

/** The addresses in a text, and the text with them blanked, since the digits in a link are no date or price. */
export function readAddresses(text: string): { links: Detail[]; emails: Detail[]; prose: string } {
  const links: Detail[] = [];
  const emails: Detail[] = [];
  const prose: string[] = [];
  let copied = 0;
  for (const match of text.matchAll(ADDRESS)) {
    const { mailbox, domain, host } = match.groups ?? {};
    if (host && !isDomain(host)) continue;
    const address = trimmed(match[0]);
    const { start } = spanOf(match);
    const span = { start, end: start + address.length };
    if (mailbox && domain) {
      const fact = address.toLowerCase();
      emails.push({ ...span, needs: [fact], gives: [fact, ...linkFacts(domain)] });
    } else {
      const gives = linkFacts(address);
      links.push({ ...span, needs: gives.slice(0, 1), gives });
    }
    prose.push(text.slice(copied, start), "\uFFFC".repeat(address.length));
    copied = span.end;
  }
  return { links, emails, prose: prose.join("") + text.slice(copied) };
}

function isDomain(host: string): boolean {
  if (/^www\./i.test(host)) return true;
  if (FILE_NAME.test(host) || RUN_ON.test(host)) return false;
  const ending = host.slice(host.lastIndexOf("."));
  return /^\.(?:example|test)$/i.test(ending) || twitter.extractUrls(`a${ending}`).length > 0;
}

/** Without the sentence's own punctuation, or the bracket that closes around it. */
function trimmed(address: string): string {
  let depth = 0;
  let end = 0;
  for (; end < address.length; end++) {
    if (address[end] === "(") depth++;
    if (address[end] === ")" && --depth < 0) break;
  }
  while (end > 1 && ".,;:!?_(".includes(address.charAt(end - 1))) end--;
  return address.slice(0, end);
}

/** The link itself first, then the shorter links that it proves to exist. */
function linkFacts(address: string): string[] {
  if (address.startsWith("/")) return [address.replace(/(?<=.)\/$/, "")];
  const absolute = /^https?:\/\//i.test(address) ? address : `https://${address}`;
  if (!URL.canParse(absolute)) return [address];
  const { host, pathname, searchParams } = new URL(absolute);
  const site = host.replace(/^www\./, "");
  const path = pathname.replace(/\/$/, "");
  const query = [...searchParams].filter(([name]) => !name.startsWith("utm_")).map((pair) => pair.join("="));
  const page = site + path;
  return [query.length > 0 ? `${page}?${query.sort().join("&")}` : page, page, site, path || "/"];
}
