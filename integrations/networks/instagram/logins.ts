import { z } from "zod";
import { remoteId } from "../../publishing/fields.ts";
import type { GrantedAccount, Login } from "../../publishing/login.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { unlessRefused } from "../meta/errors.ts";
import { facebookLogin, managedPages } from "../meta/facebook-login.ts";
import type { Graph } from "../meta/graph.ts";
import { tokenLogin } from "../meta/token-login.ts";
import type { Token } from "../meta/tokens.ts";
import { type Credentials, network, ownProfile, PUBLISHING_SCOPES } from "./account.ts";

type Account = GrantedAccount<Credentials>;

const assigned = z.object({ id: remoteId, username: z.string().optional() });

export function logins(options: ProviderOptions): Login<Credentials>[] {
  const configId = options.settings.META_LOGIN_CONFIG_ID;
  return [
    tokenLogin(options, network, {
      loginBase: options.settings.INSTAGRAM_LOGIN_BASE_URL,
      tokenBase: options.settings.INSTAGRAM_TOKEN_BASE_URL,
      required: ["instagram_business_basic", "instagram_business_content_publish"],
      optional: [
        "instagram_business_manage_comments",
        "instagram_business_manage_insights",
        "instagram_business_manage_messages",
      ],
      again: { force_reauth: "true" },
      async account(token) {
        const { user_id, username } = await ownProfile(options, token.access_token);
        return accountOf({ id: user_id, username }, token, "instagram");
      },
    }),
    facebookLogin(options, {
      required: configId
        ? PUBLISHING_SCOPES
        : [...PUBLISHING_SCOPES, "pages_show_list", "pages_read_engagement"],
      optional: [
        "instagram_manage_comments",
        "instagram_manage_insights",
        "instagram_manage_messages",
        "pages_manage_metadata",
      ],
      configId,
      accounts: configId ? assignedAccounts : accountsOfPages,
    }),
  ];
}

function accountOf(
  { id, username }: z.infer<typeof assigned>,
  token: Token,
  host: Credentials["host"],
): Account {
  return {
    account_id: id,
    name: username ? `@${username}` : id,
    credentials: { ...token, account_id: id, host },
  };
}

async function accountsOfPages(graph: Graph): Promise<Account[]> {
  const pages = await managedPages(graph, "instagram_business_account{id,username}");
  return pages.flatMap(({ instagram_business_account: linked, access_token }) =>
    linked ? [accountOf(linked, { access_token }, "facebook")] : [],
  );
}

/** A system user's own list can be empty while its Pages have accounts. */
async function assignedAccounts(graph: Graph, token: Token): Promise<Account[]> {
  const own = await graph.list("/me/assigned_instagram_accounts", assigned, { fields: "id,username" });
  if (own.length > 0) return own.map((account) => accountOf(account, token, "facebook"));
  return (await unlessRefused(accountsOfPages(graph))) ?? [];
}
