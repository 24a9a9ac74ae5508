import { sha256 } from "../../core/secrets.ts";
import { oneLine } from "../../core/text.ts";
import { identityOf } from "../../integrations/web/address.ts";
import type { FeedItem } from "../../integrations/web/feed.ts";

const key = (...parts: string[]): string => sha256(parts.join("\n")).slice(0, 16);

export function addressKey(address: string): string {
  return URL.canParse(address) ? key(...identityOf(address)) : key(address);
}

/**
 * Keys for each item; it is known if any one of them has been seen. Feeds regenerate ids, reuse them, edit titles and
 * move their links, so it takes two of id, link and title to agree, and no one of them alone.
 */
export function itemKeys(items: FeedItem[]): string[][] {
  const links = items.map(({ link }) => (link ? addressKey(link) : ""));
  return items.map(({ id, title, summary }, at) => {
    const link = links[at] ?? "";
    const shared = links.indexOf(link) !== links.lastIndexOf(link);
    const [heading, text] = [oneLine(title).toLowerCase(), summary.toLowerCase()];
    // Where every item leads to one page, only its words tell it apart.
    const name = shared || !heading ? `${heading} ${text}` : heading;
    const keys = [
      id && link && !shared && key("id link", id, link),
      id && key("id name", id, name),
      key("link name", link, name),
      heading && text && key("words", heading, text),
      !id && link && !shared && items.length > 1 && key("link", link),
    ];
    return keys.filter((each): each is string => Boolean(each));
  });
}
