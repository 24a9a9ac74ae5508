import { z } from "zod";
import { remoteId } from "../../publishing/fields.ts";
import type { GrantedAccount, Login } from "../../publishing/login.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { refusal, Setback } from "../../publishing/results.ts";
import { type Graph, graphAt, rootOf } from "../meta/graph.ts";
import { lengthen, type TokenNetwork, tokenLogin } from "../meta/token-login.ts";
import { accessToken, accountId, inspect, requireScopes, storedExpiry } from "../meta/tokens.ts";

export const label = "Threads";
export const network: TokenNetwork = { label, host: "threads", app: "THREADS", grantPrefix: "th" };
const PUBLISHING_SCOPES = ["threads_basic", "threads_content_publish"];

export const credentials = z.object({
  access_token: accessToken("A Threads user token"),
  account_id: accountId.optional().describe("The profile's id, which the token gives if it is left out"),
  expires_at: storedExpiry,
});
export type Credentials = z.infer<typeof credentials>;

const profile = z.object({ id: remoteId, username: z.string() });

export function connect(options: ProviderOptions, { access_token }: Credentials): Graph {
  return graphAt(options, "threads", { label, token: access_token });
}

export const profileId = ({ account_id }: Credentials): string => account_id ?? "me";

export function login(options: ProviderOptions): Login<Credentials> {
  return tokenLogin(options, network, {
    loginBase: options.settings.THREADS_LOGIN_BASE_URL,
    tokenBase: rootOf(options, "threads"),
    required: PUBLISHING_SCOPES,
    optional: ["threads_manage_replies", "threads_read_replies", "threads_manage_insights"],
    again: { auth_type: "rerequest" },
    granted: async (access_token) =>
      (await inspect(connect(options, { access_token }), access_token))?.scopes,
    account: (token) => identify(options, token),
  });
}

export async function verify(
  options: ProviderOptions,
  given: Credentials,
): Promise<GrantedAccount<Credentials>> {
  const account = await identify(options, given);
  const found = await inspect(connect(options, given), given.access_token);
  requireScopes(label, found?.scopes, PUBLISHING_SCOPES);
  if (given.expires_at) return account;
  const token = (await lengthen(options, network, given)) ?? { expires_at: found?.expires_at };
  return { ...account, credentials: { ...account.credentials, ...token } };
}

async function identify(options: ProviderOptions, given: Credentials): Promise<GrantedAccount<Credentials>> {
  const { id, username } = await connect(options, given).get("/me", profile, { fields: "id,username" });
  if (given.account_id && given.account_id !== id) {
    const reason = `That token is for @${username}, whose id is ${id}, not ${given.account_id}.`;
    throw new Setback(refusal(reason, { account: true }));
  }
  return { account_id: id, name: `@${username}`, credentials: { ...given, account_id: id } };
}
