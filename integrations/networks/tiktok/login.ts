import type { Login } from "../../publishing/login.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { orExplain } from "../../publishing/results.ts";
import { OAuthClient } from "../oauth.ts";
import { apiRoot, type Credentials, connect, label, whoAmI } from "./api.ts";

const NEEDED = ["user.info.basic", "video.publish"];
// Only the metrics need video.list, so a person may decline it.
const ASKED = [...NEEDED, "video.list"];

export function oauthClient(options: ProviderOptions): OAuthClient {
  return new OAuthClient(options, {
    label,
    url: `${apiRoot(options)}/oauth/token/`,
    app: ["TIKTOK_CLIENT_KEY", "TIKTOK_CLIENT_SECRET"],
    idParameter: "client_key",
    secretIn: "form",
  });
}

/** TikTok does not say whether an app has been audited, so the person chooses the kind of connection. */
export function logins(options: ProviderOptions): Login<Credentials>[] {
  const oauth = oauthClient(options);
  const page = `${options.settings.TIKTOK_LOGIN_BASE_URL}/v2/auth/authorize/`;
  const login = (name: string, label: string, choice: Partial<Credentials>): Login<Credentials> => ({
    name,
    label,
    needs: ["TIKTOK_CLIENT_KEY", "TIKTOK_CLIENT_SECRET"],

    authoriseUrl: ({ redirectUri, state, again }) =>
      oauth.authoriseUrl(page, {
        redirect_uri: redirectUri,
        scope: ASKED.join(","),
        state,
        // Otherwise TikTok skips its page for someone who has been through it.
        ...(again && { disable_auto_auth: "1" }),
      }),

    async finish({ code, redirectUri }) {
      const { tokens, scopes, openId = "" } = await oauth.redeem({ code, redirect_uri: redirectUri }, ASKED);
      const missing = NEEDED.filter((scope) => !scopes.includes(scope));
      if (missing.length > 0) return { user_id: openId, missing, accounts: [] };
      const me = await orExplain(() => whoAmI(connect(options, tokens)));
      return {
        user_id: me.account_id,
        missing,
        accounts: [{ ...me, credentials: { ...tokens, ...choice } }],
      };
    },
  });
  return [
    login("tiktok_login", "Sign in with TikTok", {}),
    login("tiktok_private_login", "Sign in with TikTok, for private posts", { private_posts: true }),
  ];
}
