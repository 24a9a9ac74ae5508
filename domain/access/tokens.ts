import { DAY, fromNow, HOUR } from "../../core/clock.ts";
import { type Fragment, given, one } from "../../core/db.ts";
import { randomToken, sha256 } from "../../core/secrets.ts";
import type { Services } from "../context.ts";
import type { Actor } from "./actor.ts";
import { audit } from "./audit.ts";
import { hasLapsed, type Maker, makerOf } from "./maker.ts";
import { actorOf, type Holder, holderColumns } from "./rights-now.ts";
import { firstAdmin } from "./users.ts";

type Kind = "api" | "session" | "sign_in" | "review";

export const SESSION_LIFE = 30 * DAY;

export interface Issued {
  id: number;
  token: string;
}

/** `more` is any other column of the token's row. With no `life` it lasts until it is revoked. */
export async function issue(
  { sql, clock, actor }: Services & { actor?: Actor },
  kind: Kind,
  user_id: number,
  life: number | null,
  more: object = {},
): Promise<Issued> {
  const token = `${kind === "api" ? "aimee_" : ""}${randomToken()}`;
  const row = {
    ...given(more),
    ...(actor && makerOf(actor)),
    kind,
    user_id,
    hash: sha256(token),
    expires_at: life && fromNow(clock, life),
    created_at: clock.now(),
  };
  const { id } = await one(sql<{ id: number }[]>`insert into tokens ${sql(row)} returning id`);
  return { id, token };
}

/** A link that signs the user in once. */
export async function signInLink(
  services: Services,
  userId: number,
  baseUrl: string,
  life = HOUR,
): Promise<string> {
  const { token } = await issue(services, "sign_in", userId, life);
  return `${baseUrl}/sign-in/${token}`;
}

type Link = Maker & { user_id: number };

/** Over a token `t` and its user `u`. */
function isLiveLink({ sql, clock }: Services, token: string): Fragment {
  return sql`t.kind = 'sign_in' and t.hash = ${sha256(token)} and t.revoked_at is null and t.expires_at > ${clock.now()}
    and u.id = t.user_id and u.disabled_at is null`;
}

/** An invitation is an admin's word, and holds only while they are one. */
function hasLinkLapsed(services: Services, link: Link): Promise<boolean> {
  return hasLapsed(services, link, link.made_by === link.user_id ? "viewer" : "admin");
}

/** The name of the person whom a sign-in token is for, or null if it is used, expired or unknown. It spends nothing. */
export async function signInName(services: Services, token: string): Promise<string | null> {
  const [link] = await services.sql<(Link & { name: string })[]>`
    select u.name, t.user_id, t.made_by from tokens t, users u where ${isLiveLink(services, token)}`;
  return link && !(await hasLinkLapsed(services, link)) ? link.name : null;
}

/** Spends a sign-in token and gives a session token, or null if it is used, expired or unknown. */
export async function signIn(services: Services, token: string): Promise<string | null> {
  const [link] = await services.sql<Link[]>`
    update tokens t set revoked_at = ${services.clock.now()} from users u where ${isLiveLink(services, token)}
    returning t.user_id, t.made_by`;
  if (!link || (await hasLinkLapsed(services, link))) return null;
  await audit(services, { user_id: link.user_id, channel: "web", action: "sign_in" });
  return (await issue(services, "session", link.user_id, SESSION_LIFE)).token;
}

export async function signOut({ sql, clock }: Services, token: string): Promise<void> {
  await sql`update tokens set revoked_at = ${clock.now()} where kind = 'session' and hash = ${sha256(token)}`;
}

export async function authenticate(
  services: Services,
  kind: "api" | "session",
  token: string,
): Promise<Actor | null> {
  const hash = sha256(token);
  const adminToken = services.config.settings.AIMEE_ADMIN_TOKEN;
  // Never stored, so changing the setting revokes it. Comparing hashes leaks nothing through timing.
  if (kind === "api" && adminToken && hash === sha256(adminToken)) return firstAdmin(services);
  const { sql, clock } = services;
  const [holder] = await sql<Holder[]>`
    select ${holderColumns(sql)} from tokens t join users u on u.id = t.user_id
    where t.kind = ${kind} and t.hash = ${hash} and t.revoked_at is null and u.disabled_at is null
      and (t.expires_at is null or t.expires_at > ${clock.now()})`;
  return holder ? actorOf(holder) : null;
}
