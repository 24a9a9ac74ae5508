import { z } from "zod";
import { remoteId } from "../../publishing/fields.ts";
import { type Answer, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { Setback } from "../../publishing/results.ts";
import { type Tokens, tokenFields } from "../oauth.ts";
import { errorCode, failureOf } from "./errors.ts";

export const label = "TikTok";

export const credentials = z.object({
  ...tokenFields,
  refresh_token: tokenFields.refresh_token.meta({
    secret: true,
    description: "Without one, the connection lasts a day",
  }),
  private_posts: z
    .boolean()
    .optional()
    .describe("Post for the owner's eyes only, which is all that an unaudited app may do"),
  business_refresh_token: tokenFields.refresh_token.meta({
    secret: true,
    description: "For comments in the inbox: a refresh token of TikTok's Business API",
  }),
  business_token: z.string().optional().meta({ secret: true, stored: true }),
  business_id: z.string().optional().meta({ stored: true }),
});
export type Credentials = z.infer<typeof credentials>;

const user = z.object({ user: z.object({ open_id: remoteId, display_name: z.string().optional() }) });
const creator = z.object({
  creator_username: z.string().default(""),
  privacy_level_options: z.array(z.string()).default([]),
  comment_disabled: z.boolean().optional(),
  duet_disabled: z.boolean().optional(),
  stitch_disabled: z.boolean().optional(),
});
export type Creator = z.infer<typeof creator>;

export function apiRoot(options: ProviderOptions): string {
  const host = options.settings.TIKTOK_BASE_URL.replace(/\/v?2$/, "");
  return `${host}/${options.settings.TIKTOK_API_VERSION}`;
}

export function connect(options: ProviderOptions, { access_token, refresh_token }: Tokens): Http {
  return new Http(options, {
    label,
    base: apiRoot(options),
    fetch,
    headers: { authorization: `Bearer ${access_token}` },
    secrets: [access_token, refresh_token],
    failure: (answer, http) => failureOf(answer, http, options.clock),
  });
}

/** What is inside TikTok's envelope. */
export function dataIn<T>(answer: Answer, shape: z.ZodType<T>, http: Http): T {
  if (errorCode(answer)) throw new Setback(http.failure(answer));
  return http.read(answer, z.object({ data: shape })).data;
}

export async function whoAmI(http: Http): Promise<{ account_id: string; name: string }> {
  const answer = await http.exchange("/user/info/", { query: { fields: "open_id,display_name" } });
  const { open_id, display_name } = dataIn(answer, user, http).user;
  return { account_id: open_id, name: display_name || label };
}

export async function creatorInfo(http: Http): Promise<Creator> {
  return dataIn(await http.exchange("/post/publish/creator_info/query/", { json: {} }), creator, http);
}
