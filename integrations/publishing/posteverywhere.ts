import { z } from "zod";
import { accountOf, allPages, fromX, keyedService, networkFailure, PAGE_SIZE } from "./aggregator.ts";
import { apiKey, remoteId, SOCIAL_PLATFORMS } from "./fields.ts";
import type { Http } from "./http.ts";
import type { Provider, ProviderOptions, Sending } from "./provider.ts";
import { attemptLookUp, attemptSend, type Outcome, orExplain } from "./results.ts";
import { uploadOnce } from "./uploads.ts";

const label = "PostEverywhere";
const credentials = z.object({ api_key: apiKey });

const enveloped = <T>(data: z.ZodType<T>): z.ZodType<T> =>
  z.object({ data }).transform((body) => body.data as T);
const accountPage = enveloped(
  z.object({
    accounts: z.array(
      z.object({
        id: remoteId,
        platform: z.string(),
        platform_username: z.string().nullish(),
        is_active: z.boolean().nullish(),
        health: z.object({ status: z.string() }).nullish(),
      }),
    ),
    total: z.number().optional(),
  }),
);
const uploadTicket = enveloped(z.object({ media_id: remoteId, upload_url: z.url() }));
const draft = enveloped(z.object({ post_id: remoteId }));
const postState = enveloped(z.object({ post_status: z.string().optional(), status: z.string().optional() }));
const resultList = enveloped(
  z.object({
    results: z.array(
      z.object({
        status: z.string(),
        platform_post_url: z.string().nullish(),
        last_error: z.unknown().optional(),
        error: z.unknown().optional(),
      }),
    ),
  }),
);
const acknowledged = enveloped(z.object({}));

export function postEverywhere(options: ProviderOptions): Provider<z.infer<typeof credentials>> {
  const connect = keyedService(options, label, options.settings.POSTEVERYWHERE_BASE_URL);
  return {
    name: "posteverywhere",
    label,
    platforms: SOCIAL_PLATFORMS,
    credentials,
    media: "upload",

    verify: (key) =>
      orExplain(async () => {
        await connect(key).call("/accounts", accountPage, { query: { limit: 1 } });
        return { name: label };
      }),

    listAccounts: (key) =>
      orExplain(() =>
        allPages(async (_pages, offset) => {
          const { accounts, total } = await connect(key).call("/accounts", accountPage, {
            query: { offset, limit: PAGE_SIZE },
          });
          const items = accounts.map(({ id, platform, platform_username, is_active, health }) => ({
            account_id: id,
            platform: fromX(platform),
            name: platform_username ?? id,
            healthy: is_active !== false && health?.status !== "expired",
          }));
          return { items, total };
        }),
      ),

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const http = connect(sending.credentials);
        const noted = sending.notes.draft_id;
        const earlier = noted ? await stateOf(http, noted) : null;
        if (earlier?.kind === "sent" || earlier?.kind === "accepted") return earlier;
        const id = noted && earlier?.kind === "resumable" ? noted : await createDraft(http, sending);

        await commit();
        const answer = await http.exchange(`${pathOf(id)}/schedule`, { json: { publish_now: true } });
        if (id === noted && (answer.status === 400 || answer.status === 409)) {
          // An earlier request may have got there in the meantime, and be why this one was refused.
          const state = await stateOf(http, id).catch(() => null);
          if (!state)
            return {
              kind: "no-answer",
              reason: `${label} may have this post already. ${http.quote(answer.json)}`,
            };
          if (state.kind !== "resumable") return state;
        }
        http.read(answer, acknowledged);
        return { kind: "accepted", remoteId: id };
      }),

    lookUp: (sending, known) =>
      attemptLookUp(async () => {
        const http = connect(sending.credentials);
        if (known) return outcomeOf(http, known);
        const state = sending.notes.draft_id ? await stateOf(http, sending.notes.draft_id) : null;
        return state ?? { kind: "unsure", reason: `${label} does not list the post.` };
      }),
  };
}

const pathOf = (id: string): string => `/posts/${encodeURIComponent(id)}`;

/** The service cannot tell a repeated request, but a draft can be published only once. */
async function createDraft(http: Http, sending: Sending<unknown>): Promise<string> {
  const { content, platform, fields } = sending.post;
  const account_ids = [Number(accountOf(sending))];
  const media = await uploadOnce(sending, async ({ name, mime }, bytes) => {
    const json = { filename: name, content_type: mime, file_size: bytes.length };
    const { media_id, upload_url } = await http.call("/media/upload", uploadTicket, { json });
    await http.upload(upload_url, mime, bytes);
    await http.call(`/media/${encodeURIComponent(media_id)}/complete`, acknowledged, { method: "POST" });
    return media_id;
  });
  const settings = { title: fields.title, boardId: fields.board || undefined };
  const titled = platform === "youtube" || platform === "pinterest";
  const platform_content = titled ? { [platform]: { settings } } : undefined;
  const json = {
    content,
    account_ids,
    media_ids: media.map(({ reference }) => reference),
    platform_content,
    draft: true,
  };
  const { post_id } = await http.call("/posts", draft, { json });
  await sending.note({ draft_id: post_id });
  return post_id;
}

async function stateOf(http: Http, id: string): Promise<Outcome | { kind: "resumable" } | null> {
  const post = await http.find(pathOf(id), postState);
  if (!post) return null;
  return (post.post_status ?? post.status) === "draft" ? { kind: "resumable" } : outcomeOf(http, id);
}

async function outcomeOf(http: Http, id: string): Promise<Outcome> {
  const [result] = (await http.call(`${pathOf(id)}/results`, resultList)).results;
  if (result?.status === "done")
    return { kind: "sent", remoteId: id, url: result.platform_post_url ?? undefined };
  if (result?.status === "failed")
    return networkFailure(label, http.quote(result.last_error ?? result.error));
  return { kind: "accepted", remoteId: id };
}
