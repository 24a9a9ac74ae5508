import { createHash } from "node:crypto";
import type { Login } from "../../publishing/login.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { orExplain } from "../../publishing/results.ts";
import { OAuthClient, type Tokens } from "../oauth.ts";
import { apiRoot, connect, label, whoAmI } from "./api.ts";

// Without offline.access there is no refresh token, and the connection would last two hours.
const SCOPES = ["tweet.read", "tweet.write", "users.read", "media.write", "offline.access"];

export function oauthClient(options: ProviderOptions): OAuthClient {
  return new OAuthClient(options, {
    label,
    url: `${apiRoot(options)}/oauth2/token`,
    app: ["TWITTER_CLIENT_ID", "TWITTER_CLIENT_SECRET"],
    idParameter: "client_id",
    secretIn: "header",
  });
}

export function login(options: ProviderOptions): Login<Tokens> {
  const oauth = oauthClient(options);
  const page = `${options.settings.TWITTER_LOGIN_BASE_URL}/i/oauth2/authorize`;
  return {
    name: "twitter_login",
    label: "Sign in with X",
    needs: ["TWITTER_CLIENT_ID", "TWITTER_CLIENT_SECRET"],

    // X asks for every permission each time, so `again` needs nothing more.
    authoriseUrl: ({ redirectUri, state, verifier }) =>
      oauth.authoriseUrl(page, {
        redirect_uri: redirectUri,
        scope: SCOPES.join(" "),
        state,
        code_challenge: createHash("sha256").update(verifier).digest("base64url"),
        code_challenge_method: "S256",
      }),

    async finish({ code, redirectUri, verifier }) {
      const form = { code, redirect_uri: redirectUri, code_verifier: verifier };
      const { tokens, scopes } = await oauth.redeem(form, SCOPES);
      const missing = SCOPES.filter((scope) => !scopes.includes(scope));
      if (missing.length > 0) return { user_id: "", missing, accounts: [] };
      const me = await orExplain(() => whoAmI(connect(options, tokens)));
      return { user_id: me.account_id, missing, accounts: [{ ...me, credentials: tokens }] };
    },
  };
}
