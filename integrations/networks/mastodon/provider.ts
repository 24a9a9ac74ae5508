import { createHash } from "node:crypto";
import { z } from "zod";
import { MINUTE } from "../../../core/clock.ts";
import type { Provider, ProviderOptions, Sending } from "../../publishing/provider.ts";
import { orExplain } from "../../publishing/results.ts";
import { attemptReply, type Chain, lookUpChain, type Part, sendChain } from "../chain.ts";
import { uploadMedia } from "./media.ts";
import { type Credentials, checkScopes, connect, credentials, label, originOf, ownerOf } from "./server.ts";
import { countsOf, findStatus, newestId, postStatus, type Status } from "./statuses.ts";

// A key is kept for an hour. The margin is for the resend's own wait and uploads.
const KEY_LIFE = 50 * MINUTE;
const planned = z.object({ owner: z.string(), after: z.string(), media_ids: z.array(z.string()) });
type Plan = z.infer<typeof planned>;

export function mastodon(options: ProviderOptions): Provider<Credentials> {
  return {
    name: "mastodon",
    label,
    platforms: ["mastodon"],
    credentials,
    media: "upload",
    threads: true,
    address: (account) => originOf(options, account),

    verify: (account) =>
      orExplain(async () => {
        const http = connect(options, account);
        const { id, username } = await ownerOf(http);
        await checkScopes(http);
        return { name: `@${username}@${new URL(originOf(options, account)).host}`, account_id: id };
      }),

    send: (sending) => sendChain(sending, chainOf(options, sending)),
    lookUp: (sending) => lookUpChain(sending, chainOf(options, sending)),
    safeToResend: (_account, ageMs) => ageMs < KEY_LIFE,

    metrics: ({ credentials: account, remoteId }) =>
      orExplain(() => countsOf(connect(options, account), remoteId)),

    comment: ({ credentials: account, remoteId }, text) =>
      attemptReply(async () => {
        const key = createHash("sha256").update(`${remoteId} ${text}`).digest("hex");
        return () =>
          postStatus(connect(options, account), key, {
            status: text,
            in_reply_to_id: remoteId,
            media_ids: [],
          });
      }),
  };
}

function chainOf(options: ProviderOptions, sending: Sending<Credentials>): Chain {
  const { post } = sending;
  const http = connect(options, sending.credentials);
  const read = (plan: string): Plan => planned.parse(JSON.parse(plan));
  const statusOf = (earlier: Part[], { media_ids }: Plan): Status => ({
    status: post.parts[earlier.length] ?? "",
    in_reply_to_id: earlier.at(-1)?.id,
    media_ids,
  });
  let owner = sending.account_id;
  return {
    label,
    length: post.parts.length,
    async prepare(earlier, inDoubt) {
      owner ??= (await ownerOf(http)).id;
      const media_ids = earlier.length === 0 ? await uploadMedia(http, sending) : [];
      const after = inDoubt ? read(inDoubt).after : (earlier.at(-1)?.id ?? (await newestId(http, owner)));
      return JSON.stringify({ owner, after, media_ids } satisfies Plan);
    },
    publish: (earlier, plan) =>
      postStatus(http, `${post.delivery_id}-${earlier.length + 1}`, statusOf(earlier, read(plan))),
    find(earlier, noted) {
      const plan = read(noted);
      return findStatus(http, plan.owner, plan.after, statusOf(earlier, plan));
    },
  };
}
