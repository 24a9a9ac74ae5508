import type { Services } from "../context.ts";
import { loseAccount } from "./lost.ts";
import type { AccountRow } from "./routes.ts";

/** An account sealed under a lost key is asked for now, and its posts are held, where they would fail when due. */
export async function loseUnreadableAccounts(services: Services): Promise<void> {
  const accounts = await services.sql<(AccountRow & { credentials: string })[]>`
    select * from accounts where credentials is not null and removed_at is null and disconnected_at is null order by id`;
  for (const account of accounts) {
    if (services.secrets.tryOpen(account.credentials) === null)
      await loseAccount(services, account, "Its sign-in was saved under an encryption key that is lost.");
  }
}
