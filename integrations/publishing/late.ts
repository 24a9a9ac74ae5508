import { z } from "zod";
import { HOUR } from "../../core/clock.ts";
import { listed } from "../../core/text.ts";
import { zernioInbox } from "../networks/zernio/inbox.ts";
import { accountOf, allPages, keyedService, networkFailure, PAGE_SIZE } from "./aggregator.ts";
import { countsIn } from "./counts.ts";
import { apiKey, remoteId, SOCIAL_PLATFORMS } from "./fields.ts";
import type { Answer, Http } from "./http.ts";
import type { Outgoing, Provider, ProviderOptions } from "./provider.ts";
import { attemptLookUp, attemptSend, type Outcome, orExplain, refusal, Setback } from "./results.ts";
import { uploadOnce } from "./uploads.ts";

const label = "Zernio";
const credentials = z.object({ api_key: apiKey, profile_id: z.string().trim().optional() });

// Zernio knows a repeat for 24 hours. The last hour is left for a resend that has to wait.
const REMEMBERED_FOR = 23 * HOUR;

const pagination = z.object({ total: z.number() }).optional();
const accountPage = z.object({
  accounts: z.array(
    z.object({
      _id: remoteId,
      platform: z.string(),
      username: z.string().nullish(),
      needsReconnection: z.boolean().nullish(),
    }),
  ),
  pagination,
});
const profileList = z.object({
  profiles: z.array(z.object({ _id: remoteId, isDefault: z.boolean().nullish() })),
});
const boardList = z.object({ boards: z.array(z.object({ id: remoteId, name: z.string() })) });
const uploadTicket = z.object({ uploadUrl: z.url(), publicUrl: z.url() });
const remotePost = z.object({
  _id: remoteId,
  status: z.string(),
  metadata: z.object({ delivery_id: z.unknown().optional() }).nullish(),
  platforms: z
    .array(
      z.object({
        status: z.string().nullish(),
        platformPostUrl: z.string().nullish(),
        errorMessage: z.string().nullish(),
        errorCategory: z.string().nullish(),
      }),
    )
    .default([]),
});
type RemotePost = z.infer<typeof remotePost>;
const created = z.union([z.object({ post: remotePost }), z.object({ existingPost: remotePost })]);
const twin = z.object({ details: z.object({ existingPostId: remoteId }) });

const analytics = z.object({
  syncStatus: z.string().nullish(),
  analytics: z.record(z.string(), z.unknown()).nullish(),
});

export function late(options: ProviderOptions): Provider<z.infer<typeof credentials>> {
  const connect = keyedService(options, label, options.settings.LATE_BASE_URL);
  return {
    name: "late",
    label,
    platforms: SOCIAL_PLATFORMS,
    credentials,
    media: "upload",
    inbox: zernioInbox(connect),

    verify: (key) =>
      orExplain(async () => {
        await connect(key).call("/accounts", accountPage, {
          query: { page: 1, limit: 1, profileId: key.profile_id || undefined },
        });
        return { name: label };
      }),

    listAccounts: (key) =>
      orExplain(() =>
        allPages(async (pages) => {
          const query = { page: pages + 1, limit: PAGE_SIZE, profileId: key.profile_id || undefined };
          const { accounts, pagination } = await connect(key).call("/accounts", accountPage, { query });
          const items = accounts.map(({ _id, platform, username, needsReconnection }) => ({
            account_id: _id,
            platform,
            name: username ?? _id,
            healthy: !needsReconnection,
          }));
          return { items, total: pagination?.total ?? items.length };
        }),
      ),

    connectLink: (key, platform, returnTo) =>
      orExplain(async () => {
        const http = connect(key);
        const query = { profileId: key.profile_id || (await defaultProfile(http)), redirect_url: returnTo };
        return (
          await http.call(`/connect/${encodeURIComponent(platform)}`, z.object({ authUrl: z.url() }), {
            query,
          })
        ).authUrl;
      }),

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const { post } = sending;
        const http = connect(sending.credentials);
        const accountId = accountOf(sending);
        const platformSpecificData = await settingsOf(http, post, accountId);
        const media = await uploadOnce(sending, async ({ name, mime }, bytes) => {
          const ticket = await http.call("/media/presign", uploadTicket, {
            json: { filename: name, contentType: mime },
          });
          await http.upload(ticket.uploadUrl, mime, bytes);
          return ticket.publicUrl;
        });
        const json = {
          content: post.content,
          platforms: [{ platform: post.platform, accountId, platformSpecificData }],
          mediaItems: media.map(({ file, reference }) => ({
            type: typeOf(file.mime),
            url: reference,
            altText: file.alt ?? undefined,
          })),
          // Without this Zernio saves a draft.
          publishNow: true,
          metadata: { delivery_id: post.delivery_id },
        };
        const headers = { "x-request-id": post.delivery_id, "idempotency-key": post.delivery_id };
        await commit();
        const answer = await http.exchange("/posts", { json, headers });
        if (answer.status === 409) return outcomeOfTwin(http, answer, post);
        const body = http.read(answer, created);
        return outcomeOf(http, "post" in body ? body.post : body.existingPost);
      }),

    metrics: (post) =>
      orExplain(async () => {
        const found = await connect(post.credentials).find("/analytics", analytics, {
          query: { postId: post.remoteId },
        });
        // Until it has asked the network, Zernio gives zeros.
        return /^(?:pending|unavailable)$/.test(found?.syncStatus ?? "") ? null : countsIn(found?.analytics);
      }),

    lookUp: (sending, known) =>
      attemptLookUp(async () => {
        const http = connect(sending.credentials);
        const found = known
          ? await postById(http, known)
          : await postOfDelivery(http, sending.post, accountOf(sending));
        return found
          ? outcomeOf(http, found)
          : { kind: "unsure", reason: `${label} does not list the post.` };
      }),

    safeToResend: (_key, ageMs) => ageMs < REMEMBERED_FOR,
  };
}

async function defaultProfile(http: Http): Promise<string> {
  const { profiles } = await http.call("/profiles", profileList);
  const profile = profiles.find(({ isDefault }) => isDefault) ?? profiles[0];
  if (!profile) throw new Setback(refusal(`This key has no profile. Create one in ${label} first.`));
  return profile._id;
}

function typeOf(mime: string): string {
  if (mime === "image/gif") return "gif";
  return /^(image|video)\//.exec(mime)?.[1] ?? "document";
}

async function settingsOf(
  http: Http,
  { platform, fields }: Outgoing,
  account: string,
): Promise<object | undefined> {
  const { title, board } = fields;
  if (platform === "youtube") return { title };
  if (platform === "pinterest")
    return { title, boardId: board ? await boardId(http, account, board) : undefined };
  if (platform !== "tiktok") return undefined;
  // TikTok asks that a person has seen the post and agreed to it, which is what approval is.
  return {
    privacyLevel: "PUBLIC_TO_EVERYONE",
    allowComment: true,
    allowDuet: false,
    allowStitch: false,
    contentPreviewConfirmed: true,
    expressConsentGiven: true,
  };
}

async function boardId(http: Http, account: string, board: string): Promise<string> {
  if (/^\d+$/.test(board)) return board;
  const { boards } = await http.call(`/accounts/${encodeURIComponent(account)}/pinterest-boards`, boardList);
  const found = boards.find(({ name }) => name.toLowerCase() === board.trim().toLowerCase());
  if (found) return found.id;
  const choices = listed(boards.map(({ name }) => `"${name}"`)) || "none";
  throw new Setback(refusal(`The Pinterest account has no board called "${board}". It has ${choices}.`));
}

async function postById(http: Http, id: string): Promise<RemotePost> {
  return (await http.call(`/posts/${encodeURIComponent(id)}`, z.object({ post: remotePost }))).post;
}

/** Zernio cannot filter by metadata, so this reads the account's newest posts. */
async function postOfDelivery(
  http: Http,
  post: Outgoing,
  accountId: string,
): Promise<RemotePost | undefined> {
  const query = { accountId, sortBy: "created-desc", page: 1, limit: PAGE_SIZE };
  const { posts } = await http.call("/posts", z.object({ posts: z.array(remotePost) }), { query });
  return posts.find(({ metadata }) => metadata?.delivery_id === post.delivery_id);
}

/** A 409 names a post with the same text, which is either this delivery or somebody's earlier one. */
async function outcomeOfTwin(http: Http, answer: Answer, post: Outgoing): Promise<Outcome> {
  const id = twin.safeParse(answer.json).data?.details.existingPostId;
  const existing = id ? await postById(http, id).catch(() => undefined) : undefined;
  if (!existing)
    return { kind: "no-answer", reason: `${label} may have this post already. ${http.quote(answer.json)}` };
  if (existing.metadata?.delivery_id === post.delivery_id) return outcomeOf(http, existing);
  return refusal(
    `${label} has had the same post for this account in the last 24 hours, and will not repeat it.`,
  );
}

/** A 207 or a 200 proves nothing by itself: the platform's own entry does. */
function outcomeOf(http: Http, { _id, status, platforms: [target] }: RemotePost): Outcome {
  if (target?.status === "published")
    return { kind: "sent", remoteId: _id, url: target.platformPostUrl ?? undefined };
  if (status === "cancelled") return refusal(`The post was cancelled in ${label}.`);
  if ((target?.status ?? status) !== "failed") return { kind: "accepted", remoteId: _id };
  const category = target?.errorCategory;
  return networkFailure(label, http.quote(target?.errorMessage), {
    account: category === "auth_expired" || category === "account_issue",
    doubtful: category === "platform_error" || category === "system_error",
  });
}
