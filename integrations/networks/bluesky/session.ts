import { z } from "zod";
import { SECOND } from "../../../core/clock.ts";
import { webAddress } from "../../publishing/fields.ts";
import { type Answer, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { type Failure, lostAccess, refusal, Setback } from "../../publishing/results.ts";

export const label = "Bluesky";

export const credentials = z.object({
  identifier: z
    .string()
    .trim()
    .min(1)
    .describe("The handle, such as bakery.bsky.social, or the email address"),
  password: z.string().trim().min(1).meta({ secret: true, description: "An app password" }),
  service: webAddress.optional().describe("The account's server, if Bluesky does not host it"),
  did: z.string().optional().meta({ stored: true }),
  access_token: z.string().optional().meta({ stored: true, secret: true }),
  refresh_token: z.string().optional().meta({ stored: true, secret: true }),
});
export type Credentials = z.infer<typeof credentials>;

const token = z.string().regex(/^[!-~]+$/);
const session = z.object({ did: z.string().min(1), handle: z.string(), accessJwt: token, refreshJwt: token });
type Session = z.infer<typeof session>;

/** An account's repository, and the requests that may write to it. */
export interface Repo {
  did: string;
  http: Http;
}

export function connect(options: ProviderOptions, account: Credentials, bearer?: string): Http {
  const host = account.service
    ? new URL(account.service).origin
    : options.settings.BLUESKY_BASE_URL.replace(/\/xrpc$/, "");
  return new Http(options, {
    label,
    base: `${host}/xrpc/`,
    fetch: account.service ? options.guardedFetch : fetch,
    headers: bearer ? { authorization: `Bearer ${bearer}` } : {},
    secrets: [bearer, account.password, account.access_token, account.refresh_token],
    failure,
  });
}

export function errorOf({ json }: Answer): string {
  return z.object({ error: z.string() }).safeParse(json).data?.error ?? "";
}

function failure(answer: Answer, http: Http): Failure | undefined {
  if (answer.status === 429) {
    const reset = Number(answer.headers.get("ratelimit-reset"));
    const retryAt = http.retryAt(answer) ?? (reset > 0 ? new Date(reset * SECOND) : undefined);
    return { kind: "later", reason: `${label} is getting too many requests.`, retryAt };
  }
  if (answer.status >= 500) return undefined;
  const error = errorOf(answer);
  if (error === "ExpiredToken" || error === "InvalidToken")
    return lostAccess(`The ${label} session has ended. If this goes on, connect the account again.`);
  if (error === "AuthFactorTokenRequired")
    return lostAccess(
      `${label} asks for a sign-in code. Connect it with an app password, not the account's own.`,
    );
  if (error === "AccountTakedown" || error === "AccountDeactivated")
    return refusal(`The ${label} account is suspended or deactivated. Sign in at ${label} to see why.`, {
      account: true,
    });
  if (answer.status === 401)
    return lostAccess(
      `${label} did not accept the sign-in. ${http.quote(answer.json)} Check the handle, make a new app password and connect it again.`,
    );
  return undefined;
}

export async function signIn(
  options: ProviderOptions,
  account: Credentials,
  // The id still names the account after its handle has changed.
  identifier = account.did ?? account.identifier,
): Promise<Session> {
  const json = { identifier: identifier.replace(/^@/, ""), password: account.password };
  const opened = await connect(options, account).find("com.atproto.server.createSession", session, { json });
  if (opened) return opened;
  throw new Setback(
    refusal(`No ${label} server was found at that address. Check the server's address.`, { account: true }),
  );
}

/** Sign-ins are limited to 300 a day, so the password is used only once the refresh token is dead. */
export async function renew(options: ProviderOptions, account: Credentials): Promise<Session> {
  if (!account.refresh_token) return signIn(options, account);
  const http = connect(options, account, account.refresh_token);
  const answer = await http.exchange("com.atproto.server.refreshSession", { method: "POST" });
  return answer.status === 400 || answer.status === 401
    ? signIn(options, account)
    : http.read(answer, session);
}

export function withSession(account: Credentials, { did, accessJwt, refreshJwt }: Session): Credentials {
  return { ...account, did, access_token: accessJwt, refresh_token: refreshJwt };
}

/** Uses the stored session, or opens one that is not kept. */
export async function openRepo(options: ProviderOptions, account: Credentials): Promise<Repo> {
  const { did, accessJwt } =
    account.did && account.access_token
      ? { did: account.did, accessJwt: account.access_token }
      : await signIn(options, account);
  return { did, http: connect(options, account, accessJwt) };
}

export function expiryOf(jwt: string): Date | undefined {
  try {
    const claims: unknown = JSON.parse(Buffer.from(jwt.split(".")[1] ?? "", "base64url").toString());
    return z.date().parse(new Date(z.object({ exp: z.number() }).parse(claims).exp * SECOND));
  } catch {
    // The protocol lets a server issue tokens of any form.
    return undefined;
  }
}
