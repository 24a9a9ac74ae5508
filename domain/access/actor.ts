import type { Fragment, Sql } from "../../core/db.ts";
import { Forbidden } from "../../core/errors.ts";

/** From least to most: each role may do all that the ones before it may. */
export const ROLES = ["viewer", "approver", "editor", "admin"] as const;
export type Role = (typeof ROLES)[number];

/** Who is acting. It comes from a session, token or pairing, and never from a model's arguments. */
export interface Actor {
  user_id: number;
  name: string;
  role: Role;
  /** The API token in use, if any. */
  token_id: number | null;
  /** What that token is limited to. `role` is already the lesser of the token's and the person's. */
  limits?: Limits;
  /** Set when others will see the result: the clients that all of them reach. */
  only_clients?: number[];
}

export interface Limits {
  /** The person's own role. */
  user_role: Role;
  client_ids: number[] | null;
  can_publish: boolean | null;
  expires: boolean;
}

/** What a tool may need beyond a role. `unlimited` is for those that hand out access, so that no token can widen itself. */
export type Right = "publishing" | "all_clients" | "unlimited";

/** Over MCP the caller is a model, so there a token must have been given the right in so many words. */
export function mayPublish({ actor, channel }: { actor: Actor; channel: string }): boolean {
  return actor.limits?.can_publish ?? channel !== "mcp";
}

/** Why the caller lacks a right, or null if they have it. */
export function lackOf(caller: { actor: Actor; channel: string }, right: Right): string | null {
  const { role, limits, only_clients } = caller.actor;
  if (right !== "all_clients" && !mayPublish(caller)) return "a token that was made with can_publish";
  if (right !== "publishing" && limits?.client_ids) return "a token that is not limited to some clients";
  if (right !== "publishing" && only_clients) return "a chat that others do not read";
  return right === "unlimited" && limits && (limits.user_role !== role || limits.expires)
    ? "a token with no limits"
    : null;
}

export function hasRole(actor: Pick<Actor, "role">, least: Role): boolean {
  return ROLES.indexOf(actor.role) >= ROLES.indexOf(least);
}

export function requireRole(actor: Actor, least: Role, action: string): void {
  if (!hasRole(actor, least))
    throw new Forbidden(`${action} needs the ${least} role; yours is ${actor.role}.`);
}

/** The SQL condition that `column` names a client within the actor's reach. */
export function reaches({ sql, actor }: { sql: Sql; actor: Actor }, column: string): Fragment {
  const { user_role = actor.role, client_ids } = actor.limits ?? {};
  const own =
    user_role === "admin"
      ? sql`true`
      : sql`${sql(column)} in (select client_id from client_members where user_id = ${actor.user_id})`;
  return [client_ids, actor.only_clients].reduce(
    (wider, ids) => (ids ? sql`(${wider} and ${sql(column)} = any(${ids}::bigint[]))` : wider),
    own,
  );
}
