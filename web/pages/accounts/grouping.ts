import type { ToolOutput } from "../../server.ts";

export type Connection = ToolOutput<"list_accounts">["items"][number];

/** The ways to reach one account, in the order in which they are tried. The first speaks for it. */
export type Account = [Connection, ...Connection[]];

/** Oldest first, so that none changes place when the default does. */
export function accountsOn(connections: Connection[], platform: string): Account[] {
  const here = connections.filter((each) => each.platform === platform);
  return here
    .filter((each) => each === here.find(({ account_id }) => account_id === each.account_id))
    .sort((a, b) => a.account_id - b.account_id)
    .map((first) => [
      first,
      ...here.filter((each) => each !== first && each.account_id === first.account_id),
    ]);
}

export const nameOf = ({ label, name }: Connection): string => (label ? `${label} (${name})` : name);
