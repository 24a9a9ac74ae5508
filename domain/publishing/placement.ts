import { isDeepStrictEqual } from "node:util";
import { Conflict, Invalid, NotFound } from "../../core/errors.ts";
import type { Provider } from "../../integrations/publishing/provider.ts";
import type { Platform } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import { type AccountRow, credentialsOf, providerNamed } from "./routes.ts";

/** A connection that its provider has accepted. Null credentials mean the server's key. */
export interface Verified {
  platform: Platform;
  provider: string;
  name: string;
  remote_id: string | null;
  remote_user?: string;
  credentials: object | null;
}

/** What the person says of it. */
export interface Intent {
  /** It is another account, and no way to reach one that is connected. */
  separate?: boolean;
  /** It reaches this account. */
  same_as?: number;
  label?: string;
}

export type Placement =
  | { kind: "renews" | "redirects"; connection: AccountRow }
  | { kind: "joins"; main_id: number }
  | { kind: "new" };

/** Decides what a connection is to those that the client has on the platform, which are `known` in their order of use. */
export function placementOf(
  services: Services,
  verified: Verified,
  { separate, same_as }: Intent,
  known: AccountRow[],
): Placement {
  if (separate && same_as) throw new Invalid("Give separate or same_as, and not both.");
  const provider = providerNamed(services, verified.provider);
  const live = known.filter(({ removed_at }) => !removed_at);
  const isKin = (row: AccountRow): boolean =>
    row.provider === provider.name && row.server_key === (verified.credentials === null);
  const kinIn = (main_id: number): AccountRow | undefined =>
    live.find((row) => row.main_id === main_id && isKin(row));
  const gone = known.filter((row) => row.removed_at && isKin(row) && !kinIn(row.main_id));
  const said = same_as ? known.find(({ id }) => id === same_as) : undefined;
  if (same_as && !said) throw new NotFound(`Account ${same_as}`);
  // A post for both accounts would reach it twice.
  const elsewhere = live.filter((row) => said && row.main_id !== said.main_id && isKin(row));
  if (elsewhere.some((row) => leadsToSame(services, provider, row, verified)))
    throw new Conflict(
      `${verified.name} is connected already, as another account. Disconnect it there first.`,
      "another_account",
    );

  const same = [...live.filter(isKin), ...(provider.replaceable ? [] : gone)].find(
    (row) => (!said || row.main_id === said.main_id) && leadsToSame(services, provider, row, verified),
  );
  if (same) return { kind: "renews", connection: same };
  if (separate) return { kind: "new" };

  const namesake = live.find(({ name }) => name === verified.name);
  const target = said ?? namesake ?? live.find(({ is_default }) => is_default);
  // A webhook or a mail server has no identity of its own, so the next one takes over where the last left off.
  if (!target)
    return provider.replaceable && gone[0] ? { kind: "redirects", connection: gone[0] } : { kind: "new" };
  const kin = kinIn(target.main_id);
  if (!kin) return { kind: "joins", main_id: target.main_id };
  // An aggregator gives an account a new id when it is linked there again.
  if (provider.replaceable || (said && provider.listAccounts)) return { kind: "redirects", connection: kin };
  if (!said) return { kind: "new" };
  throw new Conflict(
    `That is ${verified.name}, and not ${kin.name}. Connect it as another account, or sign in as ${kin.name}.`,
    "another_account",
  );
}

function leadsToSame(services: Services, provider: Provider, row: AccountRow, verified: Verified): boolean {
  if (row.remote_id !== verified.remote_id) return false;
  if (!provider.address) return true;
  const placeOf = (credentials: unknown): unknown => [
    provider.address?.(credentials),
    provider.audience?.(credentials),
  ];
  try {
    return isDeepStrictEqual(placeOf(credentialsOf(services, row)), placeOf(verified.credentials));
  } catch {
    // Its key is erased or lost. The name holds the server, which is all that tells a network's accounts apart.
    return !provider.replaceable && row.name === verified.name;
  }
}
