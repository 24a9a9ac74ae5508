import type { Grant, Login } from "../../publishing/login.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { orExplain } from "../../publishing/results.ts";
import { OAuthClient, type Tokens } from "../oauth.ts";
import { type Credentials, connect, label } from "./api.ts";
import { member, nameOf, organisationsOf } from "./identity.ts";

const MEMBER = ["openid", "profile", "w_member_social"];
const PAGES = ["w_organization_social", "rw_organization_admin"];

function oauthRoot(options: ProviderOptions): string {
  return `${options.settings.LINKEDIN_LOGIN_BASE_URL}/oauth/v2`;
}

export function oauthClient(options: ProviderOptions): OAuthClient {
  return new OAuthClient(options, {
    label,
    url: `${oauthRoot(options)}/accessToken`,
    app: ["LINKEDIN_CLIENT_ID", "LINKEDIN_CLIENT_SECRET"],
    idParameter: "client_id",
    secretIn: "form",
  });
}

/** There are two, because LinkedIn fails a whole sign-in that asks for a scope the app has not been vetted for. */
export function logins(options: ProviderOptions): Login<Credentials>[] {
  const oauth = oauthClient(options);
  const login = (name: string, label: string, needed: string[], useful: string[]): Login<Credentials> => ({
    name,
    label,
    needs: ["LINKEDIN_CLIENT_ID", "LINKEDIN_CLIENT_SECRET"],

    // LinkedIn asks by itself for any scope that it has not granted, so `again` needs nothing more.
    authoriseUrl: ({ redirectUri, state }) =>
      oauth.authoriseUrl(`${oauthRoot(options)}/authorization`, {
        redirect_uri: redirectUri,
        scope: [...needed, ...useful].join(" "),
        state,
      }),

    async finish({ code, redirectUri }) {
      const { tokens, scopes } = await oauth.redeem({ code, redirect_uri: redirectUri }, needed);
      const missing = needed.filter((scope) => !scopes.includes(scope));
      if (missing.some((scope) => MEMBER.includes(scope))) return { user_id: "", missing, accounts: [] };
      const withPages = PAGES.every((scope) => scopes.includes(scope));
      return { missing, ...(await orExplain(() => accountsOf(options, tokens, withPages))) };
    },
  });
  return [
    login("linkedin_login", "Sign in with LinkedIn", MEMBER, []),
    login(
      "linkedin_pages_login",
      "Sign in with LinkedIn, with company Pages",
      [...MEMBER, ...PAGES],
      ["r_organization_social"],
    ),
  ];
}

async function accountsOf(
  options: ProviderOptions,
  tokens: Tokens,
  withPages: boolean,
): Promise<Omit<Grant<Credentials>, "missing">> {
  const me = await connect(options, tokens, "/v2").call("/userinfo", member);
  const person = `urn:li:person:${me.sub}`;
  const found = [{ account_id: person, name: me.name || person }];
  const http = connect(options, tokens);
  for (const urn of withPages ? await organisationsOf(http) : []) {
    found.push({ account_id: urn, name: await nameOf(http, urn) });
  }
  const accounts = found.map((each) => ({
    ...each,
    credentials: { ...tokens, account_id: each.account_id },
  }));
  return { user_id: me.sub, accounts };
}
