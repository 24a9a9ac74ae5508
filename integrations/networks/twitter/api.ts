import { z } from "zod";
import { SECOND } from "../../../core/clock.ts";
import { remoteId } from "../../publishing/fields.ts";
import { type Answer, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { type Failure, lostAccess, refusal } from "../../publishing/results.ts";
import type { Tokens } from "../oauth.ts";

export const label = "X";
export const TWIN = "X refuses a post with the same text as a recent one. Change the wording.";

export const created = z.object({ data: z.object({ id: remoteId }) });
const user = z.object({ data: z.object({ id: remoteId, username: z.string() }) });
const problem = z.object({ title: z.string().catch(""), type: z.string().catch("") });

export function apiRoot(options: ProviderOptions): string {
  const host = options.settings.TWITTER_BASE_URL.replace(/\/v?2$/, "");
  return `${host}/${options.settings.TWITTER_API_VERSION}`;
}

export function connect(options: ProviderOptions, { access_token, refresh_token }: Tokens): Http {
  return new Http(options, {
    label,
    base: apiRoot(options),
    fetch,
    headers: { authorization: `Bearer ${access_token}` },
    secrets: [access_token, refresh_token],
    failure,
  });
}

export async function whoAmI(http: Http): Promise<{ account_id: string; name: string }> {
  const { data } = await http.call("/users/me", user);
  return { account_id: data.id, name: `@${data.username}` };
}

export function sent(id: string): { kind: "sent"; remoteId: string; url: string } {
  return { kind: "sent", remoteId: id, url: `https://x.com/i/web/status/${encodeURIComponent(id)}` };
}

function failure(answer: Answer, http: Http): Failure | undefined {
  const { status, json } = answer;
  const { title = "", type = "" } = problem.safeParse(json).data ?? {};
  const said = http.quote(json);
  if (status === 401) return lostAccess("X no longer accepts the token. Connect the account again.");
  if (status === 402 || type.endsWith("usage-capped")) {
    const reason = `The X app has used up its credit. ${said} Add more in X's developer console.`;
    return refusal(reason, { account: true });
  }
  if (status === 429) {
    const retryAt = resetOf(answer) ?? http.retryAt(answer);
    return { kind: "later", reason: "X's rate limit has been reached.", retryAt };
  }
  if (status !== 403) return undefined;
  // X uses 403 for faults of the post, of the token and of the account alike.
  if (/duplicate content/i.test(said)) return refusal(TWIN);
  if (
    said === "Forbidden." ||
    /Unsupported Authentication/i.test(title) ||
    /scope|app permission/i.test(said)
  )
    return lostAccess(`The token lacks a permission on X. ${said} Connect again and allow everything.`);
  if (/client-(forbidden|not-enrolled)$/.test(type) || /account.*\b(suspended|locked)/i.test(said))
    return refusal(`X has blocked the account or the app. ${said} Sign in at X to mend it.`, {
      account: true,
    });
  return refusal(`X refused the post. ${said}`);
}

/** A daily limit that is used up outlasts the 15-minute one. */
function resetOf({ headers }: Answer): Date | undefined {
  const spent = ["x-user-limit-24hour", "x-app-limit-24hour"].filter(
    (limit) => headers.get(`${limit}-remaining`) === "0",
  );
  const resets = ["x-rate-limit", ...spent].map((limit) => Number(headers.get(`${limit}-reset`)) || 0);
  const at = new Date(Math.max(...resets) * SECOND);
  return at.getTime() > 0 ? at : undefined;
}
