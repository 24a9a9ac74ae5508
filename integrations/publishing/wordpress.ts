import { z } from "zod";
import { escapeHtml } from "../../core/text.ts";
import { remoteId, webAddress } from "./fields.ts";
import { Http } from "./http.ts";
import { headline, toHtml } from "./markdown.ts";
import type { Provider, ProviderOptions, Sending } from "./provider.ts";
import { attemptLookUp, attemptSend, type Outcome, orExplain, refusal, Setback } from "./results.ts";
import { type Uploaded, uploadOnce } from "./uploads.ts";

const label = "WordPress";
const credentials = z.object({
  url: webAddress.describe("The site's address"),
  username: z.string().trim().min(1),
  password: z.string().trim().min(1).meta({ secret: true, description: "An application password" }),
});
type Credentials = z.infer<typeof credentials>;

const user = z.object({ capabilities: z.object({ publish_posts: z.boolean().optional() }) });
const article = z.object({ id: remoteId, status: z.string(), link: z.string() });
type Article = z.infer<typeof article>;
const attachment = z.object({ id: remoteId, source_url: z.string() });
const editing = { query: { context: "edit" } };

function siteAt(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname.replace(/\/(wp-admin|wp-json|wp-login\.php)(\/.*)?$/, "").replace(/\/+$/, "");
}

export function wordPress(options: ProviderOptions): Provider<Credentials> {
  const connect = ({ url, username, password }: Credentials): Http => {
    const token = Buffer.from(`${username}:${password}`).toString("base64");
    const headers = { authorization: `Basic ${token}` };
    return new Http(options, {
      label,
      base: `${siteAt(url)}/wp-json/wp/v2`,
      fetch: options.guardedFetch,
      headers,
      secrets: [token, password],
    });
  };
  return {
    name: "wordpress",
    label,
    platforms: ["blog"],
    credentials,
    media: "upload",
    address: ({ url }) => siteAt(url).replace(/^https?:\/\/(?:www\.)?/, ""),

    verify: (site) =>
      orExplain(async () => {
        const { host } = new URL(site.url);
        const me = await connect(site).find("/users/me", user, editing);
        if (!me)
          throw new Setback(
            refusal(
              `No WordPress API was found at ${host}. Check the address, and that permalinks are not set to Plain.`,
            ),
          );
        if (me.capabilities.publish_posts) return { name: host };
        throw new Setback(
          refusal(`${site.username} may not publish on ${host}. Use an author, editor or administrator.`),
        );
      }),

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const http = connect(sending.credentials);
        const earlier = await findArticle(http, sending.notes.draft_id);
        if (earlier && !isDraft(earlier) && earlier.status !== "trash") return outcomeOf(earlier);

        const body = await bodyOf(http, sending);
        const draft =
          earlier && isDraft(earlier)
            ? earlier
            : await http.call("/posts", article, { json: { ...body, status: "draft" } });
        await sending.note({ draft_id: draft.id });
        await commit();
        // The text goes again, so that a draft edited on the site cannot stand in for what was approved.
        return outcomeOf(
          await http.call(pathOf(draft.id), article, { json: { ...body, status: "publish" } }),
        );
      }),

    lookUp: (sending, known) =>
      attemptLookUp(async () => {
        const found = await findArticle(connect(sending.credentials), known ?? sending.notes.draft_id);
        if (!found) return { kind: "unsure", reason: `${label} does not list the post.` };
        return isDraft(found) && !known ? { kind: "resumable" } : outcomeOf(found);
      }),
  };
}

const pathOf = (id: string): string => `/posts/${encodeURIComponent(id)}`;
const isDraft = ({ status }: Article): boolean => status === "draft";

async function findArticle(http: Http, id: string | undefined): Promise<Article | null> {
  return id ? http.find(pathOf(id), article, editing) : null;
}

function outcomeOf({ id, status, link }: Article): Outcome {
  if (status === "publish") return { kind: "sent", remoteId: id, url: link };
  if (status === "future" || status === "pending") return { kind: "accepted", remoteId: id };
  return {
    kind: "no-answer",
    reason: `${label} has the post as "${status}", not as published. Look at it on the site.`,
  };
}

/** The first image is the featured one, and other files follow the text. */
async function bodyOf(http: Http, sending: Sending<Credentials>): Promise<object> {
  const { content, fields } = sending.post;
  const media = await uploadOnce(sending, async ({ name, mime, alt }, body) => {
    const headers = {
      "content-type": mime,
      "content-disposition": `attachment; filename="${name.replace(/[^\w.-]+/g, "-")}"`,
    };
    const { id, source_url } = await http.call("/media", attachment, {
      body,
      headers,
      query: { alt_text: alt ?? undefined },
    });
    return `${id} ${source_url}`;
  });
  const featured = media.find(({ file }) => file.mime.startsWith("image/"));
  const html = [toHtml(content), ...media.filter((each) => each !== featured).map(figureOf)].join("");
  return {
    title: escapeHtml(headline(fields.title, content)),
    // WordPress would run [bracketed] words as shortcodes.
    content: html.replaceAll("[", "&#91;"),
    featured_media: featured && Number.parseInt(featured.reference, 10),
  };
}

function figureOf({ file, reference }: Uploaded): string {
  const address = escapeHtml(reference.slice(reference.indexOf(" ") + 1));
  if (file.mime.startsWith("image/"))
    return `<figure><img src="${address}" alt="${escapeHtml(file.alt ?? "")}"></figure>\n`;
  if (file.mime.startsWith("video/")) return `<figure><video controls src="${address}"></video></figure>\n`;
  return `<p><a href="${address}">${escapeHtml(file.name)}</a></p>\n`;
}
