import { z } from "zod";
import { type Call, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { type Failure, lostAccess, refusal, Setback } from "../../publishing/results.ts";
import type { Credentials } from "./api.ts";

const label = "TikTok's Business API";
const envelope = z.object({ code: z.number(), message: z.string().default("") });
const issued = z.object({
  access_token: z.string().min(1),
  refresh_token: z.string().min(1),
  open_id: z.string(),
});

/** The comment or its video is no longer there. */
export class Missing extends Setback {}

/** One request. A failure comes as a 200 with a code other than 0. */
export async function callBusiness<T>(
  options: ProviderOptions,
  { business_token, business_refresh_token }: Credentials,
  path: string,
  shape: z.ZodType<T>,
  call: Call,
): Promise<T> {
  const http = new Http(options, {
    label,
    base: options.settings.TIKTOK_BUSINESS_BASE_URL,
    fetch,
    headers: business_token ? { "access-token": business_token } : {},
    secrets: [business_token, business_refresh_token, options.settings.TIKTOK_BUSINESS_APP_SECRET],
  });
  const answer = await http.exchange(path, call);
  const { code, message } = http.read(answer, envelope);
  if (code === 0) return http.read(answer, z.object({ data: shape })).data;
  const failure = failureOf(code, http.quote(message));
  const missing =
    failure.kind === "refused" && /(comment|video).*(not exist|not found|deleted)/i.test(message);
  throw missing ? new Missing(failure) : new Setback(failure);
}

function failureOf(code: number, said: string): Failure {
  if (code === 40100 || code === 40133)
    return { kind: "later", reason: `${label} is getting too many requests.` };
  if ([40102, 40104, 40105].includes(code))
    return lostAccess(
      `${label} does not accept the token. Connect the account again with a new business_refresh_token.`,
    );
  if (code >= 50000)
    return { kind: "no-answer", reason: `${label} had a fault of its own (${code}). ${said}` };
  return refusal(`${label} refused the request (${code}). ${said}`);
}

export async function withBusinessToken(
  options: ProviderOptions,
  account: Credentials,
): Promise<Credentials> {
  const { TIKTOK_BUSINESS_APP_ID: client_id, TIKTOK_BUSINESS_APP_SECRET: client_secret } = options.settings;
  if (!client_id || !client_secret)
    throw new Setback(
      refusal("Comments need the settings TIKTOK_BUSINESS_APP_ID and TIKTOK_BUSINESS_APP_SECRET."),
    );
  const json = {
    client_id,
    client_secret,
    grant_type: "refresh_token",
    refresh_token: account.business_refresh_token,
  };
  const anonymous = { ...account, business_token: undefined };
  const tokens = await callBusiness(options, anonymous, "/tt_user/oauth2/refresh_token/", issued, { json });
  return {
    ...account,
    business_token: tokens.access_token,
    business_refresh_token: tokens.refresh_token,
    business_id: tokens.open_id,
  };
}

/** Both tokens last a day and are renewed together. A fault here must not lose the new token for publishing. */
export async function keepBusinessToken(
  options: ProviderOptions,
  account: Credentials,
): Promise<Credentials> {
  if (!account.business_refresh_token) return account;
  try {
    return await withBusinessToken(options, account);
  } catch (error) {
    if (error instanceof Setback) return account;
    throw error;
  }
}
