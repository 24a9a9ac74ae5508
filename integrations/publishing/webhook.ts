import { z } from "zod";
import { isWebAddress, remoteId, SOCIAL_PLATFORMS, webAddress } from "./fields.ts";
import { Http } from "./http.ts";
import type { Outgoing, Provider, ProviderOptions } from "./provider.ts";
import { attemptSend } from "./results.ts";
import { signedHeaders } from "./signing.ts";

const credentials = z.object({
  // For Zapier and Make, the address is all that it takes to trigger the automation.
  url: webAddress.meta({ secret: true }),
  secret: z.string().optional().meta({ secret: true }),
  deduplicates: z.boolean().optional().describe("It ignores a delivery_id that it has seen before"),
});

const receipt = z.object({
  id: remoteId.optional().catch(undefined),
  url: z.string().refine(isWebAddress).optional().catch(undefined),
});

export function webhook(options: ProviderOptions): Provider<z.infer<typeof credentials>> {
  return {
    name: "webhook",
    label: "Webhook",
    platforms: [...SOCIAL_PLATFORMS, "mastodon", "telegram", "blog", "email"],
    credentials,
    media: "address",
    forwards: true,
    replaceable: true,
    address: ({ url }) => url,

    // Any request might set the automation off.
    async verify({ url }) {
      const { hostname, host } = new URL(url);
      await options.guardedLookup(hostname);
      return { name: host };
    },

    send: (sending) =>
      attemptSend(sending, async (commit) => {
        const { url, secret } = sending.credentials;
        const { delivery_id } = sending.post;
        const { host, pathname, search } = new URL(url);
        const secrets = [secret, ...(pathname + search).split(/[/?&=]/).filter((part) => part.length >= 6)];
        const http = new Http(options, {
          label: `The webhook at ${host}`,
          base: url,
          fetch: options.guardedFetch,
          secrets,
        });
        const body = bodyOf(sending.post);
        const headers = signedHeaders(delivery_id, options.clock.now(), body, secret);

        await commit();
        const answer = await http.exchange("", { body, headers });
        if (answer.ok) {
          const given = receipt.safeParse(answer.json).data;
          return { kind: "sent", remoteId: given?.id ?? delivery_id, url: given?.url };
        }
        const retryAt = answer.status === 503 && http.retryAt(answer);
        return retryAt
          ? { kind: "later", reason: `The webhook at ${host} is busy.`, retryAt }
          : http.failure(answer);
      }),

    safeToResend: ({ deduplicates }) => deduplicates === true,
  };
}

function bodyOf({ delivery_id, post_id, platform, content, fields, media, client }: Outgoing): string {
  const files = media.map(({ name, mime, alt, url }) => ({ name, mime, alt, url }));
  return JSON.stringify({ delivery_id, post_id, platform, content, fields, media: files, client });
}
