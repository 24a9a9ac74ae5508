import { z } from "zod";
import { type Answer, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { type Failure, lostAccess, refusal } from "../../publishing/results.ts";
import { type Tokens, tokenFields } from "../oauth.ts";

export const label = "LinkedIn";

export const credentials = z.object({
  ...tokenFields,
  refresh_token: tokenFields.refresh_token.meta({ secret: true, stored: true }),
  account_id: z
    .string()
    .trim()
    .regex(
      /^((urn:li:person:)?[\w-]+|urn:li:organization:\d+)$/,
      "must be urn:li:person:…, urn:li:organization:… or a person's id",
    )
    .describe("urn:li:person:…, urn:li:organization:… or a person's id"),
});
export type Credentials = z.infer<typeof credentials>;

export function authorOf({ account_id }: Credentials): string {
  return account_id.startsWith("urn:") ? account_id : `urn:li:person:${account_id}`;
}

export function isOrganisation(author: string): boolean {
  return author.startsWith("urn:li:organization:");
}

/** The versioned API is under `/rest`. The identity check and a member's comments are under the older `/v2`. */
export function connect(options: ProviderOptions, tokens: Tokens, root: "/rest" | "/v2" = "/rest"): Http {
  const version = options.settings.LINKEDIN_API_VERSION;
  const host = options.settings.LINKEDIN_BASE_URL.replace(/\/(rest|v?2)$/, "");
  return new Http(options, {
    label,
    base: host + root,
    fetch,
    headers: {
      authorization: `Bearer ${tokens.access_token}`,
      "x-restli-protocol-version": "2.0.0",
      ...(root === "/rest" && { "linkedin-version": version }),
    },
    secrets: [tokens.access_token, tokens.refresh_token],
    failure: (answer, http) => failure(answer, http, version),
  });
}

export function sent(urn: string): { kind: "sent"; remoteId: string; url: string } {
  return { kind: "sent", remoteId: urn, url: `https://www.linkedin.com/feed/update/${encodeURI(urn)}` };
}

function failure({ status, json }: Answer, http: Http, version: string): Failure | undefined {
  const said = http.quote(json);
  switch (status) {
    case 401:
      return lostAccess(`LinkedIn no longer accepts the token. ${said} Connect the account again.`);
    case 403:
      return lostAccess(
        `LinkedIn does not let this token post as this account. ${said} Check the account's id and the person's role on the Page, and connect it again.`,
      );
    case 409:
      return { kind: "later", reason: `LinkedIn was busy with another change. ${said}` };
    case 426:
      return refusal(
        `LinkedIn does not serve version ${version} of its API. Set LINKEDIN_API_VERSION to a recent month, as YYYYMM, and restart Aimee.`,
        { account: true },
      );
    default:
      return undefined;
  }
}
