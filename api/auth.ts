import { parse } from "cookie";
import { type CookieOptions, json, type Request, type RequestHandler, type Response, Router } from "express";
import { MINUTE } from "../core/clock.ts";
import { Forbidden, Invalid, SignInNeeded } from "../core/errors.ts";
import { requireTurn } from "../core/pace.ts";
import { sha256 } from "../core/secrets.ts";
import { cleanText } from "../core/text.ts";
import type { Actor } from "../domain/access/actor.ts";
import { mailSignInLink } from "../domain/access/team.ts";
import { authenticate, SESSION_LIFE, signIn, signInName, signOut } from "../domain/access/tokens.ts";
import type { Services } from "../domain/context.ts";
import { field, html, refusalPage, sendPage } from "./page.ts";

const COOKIE = "aimee_session";

export interface Caller {
  actor: Actor;
  channel: "api" | "web" | "mcp";
}

export async function identify(services: Services, request: Request): Promise<Caller> {
  const header = request.get("authorization");
  const bearer = header && /^Bearer\s+(\S+)$/i.exec(header)?.[1];
  if (bearer) {
    const actor = await authenticate(services, "api", bearer);
    if (!actor) throw new SignInNeeded("That API token is not valid.");
    return { actor, channel: "api" };
  }
  const actor = await sessionActor(services, request);
  if (!actor)
    throw new SignInNeeded(
      "Send an API token as a Bearer header, or sign in with the link from `aimee login`.",
    );
  refuseCrossSite(services, request);
  return { actor, channel: "web" };
}

export async function sessionActor(services: Services, request: Request): Promise<Actor | null> {
  const session = sessionOf(request);
  return session ? authenticate(services, "session", session) : null;
}

export function requireCaller(services: Services): RequestHandler {
  return async (request, response, next) => {
    response.locals.caller = await identify(services, request);
    next();
  };
}

export function callerOf(response: Response): Caller {
  return response.locals.caller;
}

export function sessionRoutes(services: Services): Router {
  const secure = services.config.settings.AIMEE_PUBLIC_URL?.startsWith("https:") ?? false;
  const cookie: CookieOptions = { httpOnly: true, sameSite: "lax", secure, path: "/" };
  // Only failures count, so that behind a proxy a guesser cannot lock everyone else out.
  async function turnAway(request: Request, response: Response): Promise<void> {
    await requireTurn(
      services,
      { key: `sign-in-${request.ip}`, everyMs: MINUTE / 10, burst: 10 },
      "sign-in attempts",
    );
    response.set("Cache-Control", "no-store").redirect(303, "/?link=expired");
  }
  return (
    Router()
      // Mail scanners and link previews fetch a link before its person does, so only the button spends it.
      .get("/sign-in/:token", async (request, response) => {
        const name = await signInName(services, request.params.token);
        if (name === null) return turnAway(request, response);
        sendPage(
          response,
          "Sign in to Aimee",
          html`<p>This link works once. Use it in the browser in which you want to stay signed in.</p>
<form method="post"><button class="primary" autofocus>Sign in as ${name}</button></form>`,
        );
      })
      .post("/sign-in/:token", async (request, response) => {
        refuseOtherOrigin(services, request);
        const session = await signIn(services, request.params.token);
        if (!session) return turnAway(request, response);
        response.cookie(COOKIE, session, { ...cookie, maxAge: SESSION_LIFE });
        response.set("Cache-Control", "no-store").redirect(303, "/");
      })
      .use("/sign-in", refusalPage("You are not signed in", html`<p><a href="/">Go to Aimee</a></p>`))
      .get("/api/sign-in", (_, response) => void response.json({ by_email: services.mailer !== null }))
      .post("/api/sign-in", json({ limit: "2kb" }), async (request, response) => {
        refuseCrossSite(services, request);
        const email = cleanText(field(request.body, "email") ?? "")
          .trim()
          .toLowerCase();
        if (!email || !services.mailer)
          throw new Invalid(email ? "No mail server is set. Ask an admin for a link." : "email is required.");
        await requireTurn(
          services,
          { key: `sign-in-mail-${request.ip}`, everyMs: MINUTE / 10, burst: 20 },
          "sign-in attempts",
        );
        await requireTurn(
          services,
          { key: `sign-in-to-${sha256(email)}`, everyMs: 5 * MINUTE, burst: 3 },
          "sign-in attempts",
        );
        // Answered first, so that neither the answer nor its time says who has an account.
        response.status(202).json({});
        await mailSignInLink(services, email).catch((err: unknown) =>
          services.log.warn({ err }, "could not send a sign-in link"),
        );
      })
      .post("/api/sign-out", async (request, response) => {
        refuseCrossSite(services, request);
        await signOut(services, sessionOf(request) ?? "");
        response.clearCookie(COOKIE, cookie).status(204).end();
      })
  );
}

function sessionOf(request: Request): string | undefined {
  return parse(request.get("cookie") ?? "")[COOKIE];
}

const CROSS_SITE = "This request came from another site, so it was refused.";

function refuseCrossSite(services: Services, request: Request): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  refuseOtherOrigin(services, request);
  // Older browsers name no origin, but no form of theirs can send JSON.
  if (request.get("content-type") !== undefined && request.is("json") === false)
    throw new Forbidden(CROSS_SITE);
}

/** SameSite is not enough: another port or subdomain counts as the same site. */
export function refuseOtherOrigin({ config }: Services, request: Request): void {
  const [site, origin] = [request.get("sec-fetch-site"), request.get("origin")];
  const ours = [
    request.get("host"),
    config.settings.AIMEE_PUBLIC_URL && new URL(config.settings.AIMEE_PUBLIC_URL).host,
  ];
  const sameOrigin = site
    ? site === "same-origin"
    : !origin || (URL.canParse(origin) && ours.includes(new URL(origin).host));
  if (!sameOrigin) throw new Forbidden(CROSS_SITE);
}
