import { z } from "zod";
import { listed } from "../../../core/text.ts";
import { apiKey, remoteId, webAddress } from "../../publishing/fields.ts";
import { type Answer, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { type Failure, lostAccess, refusal, Setback } from "../../publishing/results.ts";

export const label = "Mastodon";
const SCOPES = ["read:accounts", "read:statuses", "write:statuses", "write:media"];

export const credentials = z.object({
  server: webAddress.optional().describe("The account's server, such as https://mastodon.social"),
  access_token: apiKey.meta({
    secret: true,
    description: "The access token of an application made under Preferences, Development",
  }),
});
export type Credentials = z.infer<typeof credentials>;

const owner = z.object({ id: remoteId, username: z.string() });

export function originOf(options: ProviderOptions, { server }: Credentials): string {
  // People paste the address of their profile.
  return server ? new URL(server).origin : options.settings.MASTODON_BASE_URL;
}

export function connect(options: ProviderOptions, account: Credentials): Http {
  return new Http(options, {
    label,
    base: `${originOf(options, account)}/api`,
    fetch: account.server ? options.guardedFetch : fetch,
    headers: { authorization: `Bearer ${account.access_token}` },
    secrets: [account.access_token],
    failure,
  });
}

function failure(answer: Answer, http: Http): Failure | undefined {
  const said = http.quote(answer.json);
  if (answer.status === 429) {
    const reset = new Date(answer.headers.get("x-ratelimit-reset") ?? "");
    const retryAt = http.retryAt(answer) ?? (Number.isNaN(reset.getTime()) ? undefined : reset);
    return { kind: "later", reason: `${label} is getting too many requests.`, retryAt };
  }
  if (answer.status === 401 || (answer.status === 422 && /authenticated user/i.test(said)))
    return lostAccess(
      `${label} did not accept the access token. ${said} Check the server, make a new token and connect it again.`,
    );
  if (answer.status === 403 && /scope/i.test(said)) return lacking(SCOPES);
  return undefined;
}

function lacking(scopes: string[]): Failure {
  return lostAccess(
    `The ${label} token lacks a permission. Give its application ${listed(scopes)}, and connect it with the new token.`,
  );
}

export async function ownerOf(http: Http): Promise<z.infer<typeof owner>> {
  const found = await http.find("/v1/accounts/verify_credentials", owner);
  if (found) return found;
  throw new Setback(
    refusal(`No ${label} server was found at that address. Check the server's address.`, { account: true }),
  );
}

/** Servers before 4.3 do not list the scopes, and there a missing one shows at the first post. */
export async function checkScopes(http: Http): Promise<void> {
  const { json } = await http.exchange("/v1/apps/verify_credentials");
  const given = z.object({ scopes: z.array(z.string()) }).safeParse(json).data?.scopes;
  if (!given) return;
  // Reading the account has just worked, whichever scope allowed it.
  const missing = SCOPES.slice(1).filter(
    (scope) => !given.some((each) => scope === each || scope.startsWith(`${each}:`)),
  );
  if (missing.length > 0) throw new Setback(lacking(missing));
}
