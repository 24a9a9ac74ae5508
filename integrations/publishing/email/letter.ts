import { headline } from "../markdown.ts";
import type { Outgoing } from "../provider.ts";
import { type Mailbox, type Mailing, mailboxOf, recipientsOf, siteOf } from "./addresses.ts";
import { htmlOf, type Parts, textOf } from "./layout.ts";

export interface Letter {
  from: Mailbox;
  recipients: string[];
  subject: string;
  html: string;
  text: string;
  /** The same on every attempt, so that a mailbox can drop a repeat. */
  messageId: string;
  listUnsubscribe: string;
  /** One with a `cid` is shown in the HTML; the rest are attachments. */
  files: { name: string; mime: string; bytes: Buffer; cid: string | undefined }[];
}

export async function letterOf(post: Outgoing, mailing: Mailing): Promise<Letter> {
  const { content, fields, client } = post;
  const from = mailboxOf(mailing.from);
  const files = await Promise.all(
    post.media.map(async ({ name, mime, alt, bytes }, index) => ({
      name,
      mime,
      alt,
      bytes: Buffer.from(await bytes()),
      cid: mime.startsWith("image/") ? `image-${index + 1}` : undefined,
    })),
  );
  const parts: Parts = {
    subject: headline(fields.subject, content),
    preheader: fields.preheader,
    body: content,
    action: fields.call_to_action ? { words: fields.call_to_action, url: siteOf(client.website) } : undefined,
    images: files.flatMap(({ cid, alt }) => (cid ? [{ cid, alt: alt ?? "" }] : [])),
    sender: client.name,
    unsubscribe: mailing.unsubscribe_url
      ? new URL(mailing.unsubscribe_url).href
      : `mailto:${encodeURIComponent(from.address).replace("%40", "@")}?subject=unsubscribe`,
  };
  return {
    from: { ...from, name: from.name || headline(client.name, "") },
    recipients: recipientsOf(mailing.to),
    subject: parts.subject,
    html: htmlOf(parts),
    text: textOf(parts),
    messageId: `<${post.delivery_id}@${from.address.split("@")[1]}>`,
    listUnsubscribe: `<${parts.unsubscribe}>`,
    files,
  };
}
