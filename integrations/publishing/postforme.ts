import { z } from "zod";
import { accountOf, allPages, fromX, keyedService, networkFailure, PAGE_SIZE, toX } from "./aggregator.ts";
import { countsIn } from "./counts.ts";
import { apiKey, remoteId, SOCIAL_PLATFORMS } from "./fields.ts";
import type { Http } from "./http.ts";
import type { Outgoing, Provider, ProviderOptions } from "./provider.ts";
import { attemptLookUp, attemptSend, type Outcome, orExplain, refusal, Setback } from "./results.ts";
import { uploadOnce } from "./uploads.ts";

const label = "Post for Me";
const credentials = z.object({ api_key: apiKey });

// The service also sends each account's live tokens. Parsing drops them.
const accountPage = z.object({
  data: z.array(
    z.object({ id: remoteId, platform: z.string(), username: z.string().nullish(), status: z.string() }),
  ),
  meta: z.object({ total: z.number() }),
});
const uploadTicket = z.object({ upload_url: z.url(), media_url: z.url() });
const postList = z.object({ data: z.array(z.object({ id: remoteId, external_id: z.string().nullish() })) });
const resultList = z.object({
  data: z.array(
    z.object({
      social_account_id: remoteId,
      success: z.boolean(),
      error: z.unknown().optional(),
      platform_data: z.object({ url: z.string().nullish() }).nullish(),
    }),
  ),
});

const feed = z.object({
  data: z.array(
    z.object({ social_post_id: z.string().nullish(), metrics: z.record(z.string(), z.unknown()).nullish() }),
  ),
});

export function postForMe(options: ProviderOptions): Provider<z.infer<typeof credentials>> {
  const connect = keyedService(options, label, options.settings.POSTFORME_BASE_URL);
  return {
    name: "postforme",
    label,
    platforms: SOCIAL_PLATFORMS,
    credentials,
    media: "upload",

    verify: (key) =>
      orExplain(async () => {
        await connect(key).call("/social-accounts", accountPage, { query: { limit: 1 } });
        return { name: label };
      }),

    listAccounts: (key) =>
      orExplain(() =>
        allPages(async (_pages, offset) => {
          const { data, meta } = await connect(key).call("/social-accounts", accountPage, {
            query: { offset, limit: PAGE_SIZE },
          });
          const items = data.map(({ id, platform, username, status }) => ({
            account_id: id,
            platform: fromX(platform),
            name: username ?? id,
            healthy: status === "connected",
          }));
          return { items, total: meta.total };
        }),
      ),

    // Some projects refuse an override, and then return the person to the address set in the project.
    connectLink: (key, platform, returnTo) =>
      orExplain(async () => {
        const http = connect(key);
        const ask = (extra: object) =>
          http.exchange("/social-accounts/auth-url", {
            json: { platform: toX(platform), permissions: ["posts", "feeds"], ...extra },
          });
        const first = await ask({ redirect_url_override: returnTo });
        return http.read(first.status === 400 ? await ask({}) : first, z.object({ url: z.url() })).url;
      }),

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const { post } = sending;
        const http = connect(sending.credentials);
        const account = accountOf(sending);
        const platform_configurations = configurationOf(post);

        // `external_id` is not unique, so a second post is ours to prevent, and failed ones must not answer for this one.
        const earlier = await postsOf(http, post);
        for (const id of earlier) {
          const outcome = await outcomeOf(http, id, account);
          if (outcome.kind === "sent" || outcome.kind === "accepted") return outcome;
        }
        if (earlier.length > 0) await sending.note({ failed_posts: earlier.join(" ") });

        const media = await uploadOnce(sending, async (file, bytes) => {
          const ticket = await http.call("/media/create-upload-url", uploadTicket, { method: "POST" });
          await http.upload(ticket.upload_url, file.mime, bytes);
          return ticket.media_url;
        });
        const json = {
          caption: post.content,
          social_accounts: [account],
          media: media.map(({ reference }) => ({ url: reference })),
          external_id: post.delivery_id,
          platform_configurations,
        };
        await commit();
        const { id } = await http.call("/social-posts", z.object({ id: remoteId }), { json });
        return { kind: "accepted", remoteId: id };
      }),

    lookUp: (sending, known) =>
      attemptLookUp(async () => {
        const http = connect(sending.credentials);
        const failed = sending.notes.failed_posts?.split(" ") ?? [];
        const id = known ?? (await postsOf(http, sending.post)).find((each) => !failed.includes(each));
        if (!id) return { kind: "unsure", reason: `${label} does not list the post.` };
        return outcomeOf(http, id, accountOf(sending));
      }),

    metrics: (post) =>
      orExplain(async () => {
        const query = { social_post_id: post.remoteId, expand: "metrics" };
        const { data } = await connect(post.credentials).call(
          `/social-account-feeds/${encodeURIComponent(accountOf(post))}`,
          feed,
          { query },
        );
        return countsIn(data.find(({ social_post_id }) => social_post_id === post.remoteId)?.metrics);
      }),
  };
}

function configurationOf({ platform, fields: { title, board } }: Outgoing): object | undefined {
  if (platform === "youtube") return { youtube: { title } };
  if (platform !== "pinterest") return undefined;
  if (board && !/^\d+$/.test(board)) {
    throw new Setback(
      refusal(
        `${label} needs the Pinterest board's number, not its name. Change the board "${board}" to its number.`,
      ),
    );
  }
  return { pinterest: { title, board_ids: board ? [board] : undefined } };
}

async function postsOf(http: Http, { delivery_id }: Outgoing): Promise<string[]> {
  const { data } = await http.call("/social-posts", postList, { query: { external_id: delivery_id } });
  return data.filter(({ external_id }) => external_id === delivery_id).map(({ id }) => id);
}

/** A post's own status ends as `processed` even when the network refused it, so only its result counts. */
async function outcomeOf(http: Http, id: string, account: string): Promise<Outcome> {
  const { data } = await http.call("/social-post-results", resultList, { query: { post_id: id } });
  const result = data.find(({ social_account_id }) => social_account_id === account);
  if (!result) return { kind: "accepted", remoteId: id };
  if (result.success) return { kind: "sent", remoteId: id, url: result.platform_data?.url ?? undefined };
  return networkFailure(label, http.quote(result.error));
}
