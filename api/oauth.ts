import { type Request, type Response, Router, urlencoded } from "express";
import { publicUrl } from "../core/config.ts";
import { NotFound } from "../core/errors.ts";
import { listed } from "../core/text.ts";
import type { Actor } from "../domain/access/actor.ts";
import type { Services } from "../domain/context.ts";
import {
  type Answer,
  describeLogin,
  finishLogin,
  OAUTH_PATH,
  type Return,
} from "../domain/publishing/oauth.ts";
import { deauthorise, deleteNetworkData, deletionTime } from "../domain/publishing/withdrawal.ts";
import { refuseOtherOrigin, sessionActor } from "./auth.ts";
import { field, type Html, html, refusalPage, sendPage } from "./page.ts";

const form = urlencoded({ limit: "20kb" });

/**
 * Where a person comes back to after signing in at a network. With the session of whoever began it, arriving is enough:
 * no scanner has that, and a network's code may last only half a minute. With no session it takes a button.
 */
export function oauthRoutes(services: Services): Router {
  async function finish(response: Response, answer: Answer, signedIn: Actor | null): Promise<void> {
    const outcome = await finishLogin(services, answer, signedIn);
    const [title, body] = pageFor(outcome);
    sendPage(
      response,
      title,
      html`${body}<p><a href="/accounts?client=${outcome.client.id}">Back to the accounts</a></p>`,
    );
  }
  return Router()
    .head(OAUTH_PATH, (_, response) => void response.end())
    .get(OAUTH_PATH, async (request, response) => {
      const { state, code } = answerIn(request.query);
      const signedIn = await sessionActor(services, request);
      if (signedIn) return finish(response, { state, code }, signedIn);
      const { network, client } = await describeLogin(services, state);
      sendPage(
        response,
        code ? `Connect ${network}` : "Nothing was connected",
        html`<p>${code ? `One step is left, and ${network} waits only a short while for it.` : `You did not give Aimee access to ${network}.`}</p>
<form method="post" action="${OAUTH_PATH}"><input type="hidden" name="state" value="${state}"><input type="hidden" name="code" value="${code}">
<button class="primary" autofocus>${code ? `Connect ${network} for ${client.name}` : "End this sign-in"}</button></form>`,
      );
    })
    .post(OAUTH_PATH, form, async (request, response) => {
      refuseOtherOrigin(services, request);
      await finish(response, answerIn(request.body), await sessionActor(services, request));
    })
    .use(
      OAUTH_PATH,
      refusalPage("The account was not connected", html`<p><a href="/accounts">Go to the accounts</a></p>`),
    );
}

function answerIn(fields: Record<string, unknown> | undefined): Answer {
  const [state = "", code, account_id] = ["state", "code", "account_id"].map((name) => field(fields, name));
  return { state, code, account_id };
}

function pageFor(outcome: Return): [title: string, body: Html] {
  const { network, client } = outcome;
  const again = (url: string, label: string): Html =>
    html`<a class="button primary" href="${url}">${label}</a>`;
  switch (outcome.kind) {
    case "connected":
      return [
        `${network} is connected`,
        html`<p>Posts that you approve for ${client.name} will go to <strong>${outcome.account.name}</strong>.</p>`,
      ];
    case "declined":
      return [
        "Nothing was connected",
        html`<p>You did not give Aimee access to ${network}, and that is fine: nothing has changed.</p>${again(outcome.again, "Try again")}`,
      ];
    case "missing":
      return [
        "A permission is missing",
        html`<p>Aimee cannot publish to ${network} without ${listed(outcome.missing)}.</p>${again(outcome.again, "Ask again")}`,
      ];
    case "no_account":
      return [
        "No account was found",
        html`<p>That sign-in reaches no ${network} account that can be published to. Share one with the app, or paste a token and the account's id.</p>${again(outcome.again, "Try again")}`,
      ];
    case "choose":
      return [
        `Which account is ${client.name}?`,
        html`<form method="post" action="${OAUTH_PATH}"><input type="hidden" name="state" value="${outcome.state}">
${outcome.accounts.map(({ account_id, name }) => html`<button name="account_id" value="${account_id}">${name}</button>`)}</form>`,
      ];
  }
}

/** Meta's deauthorise and data-deletion callbacks. */
export function withdrawalRoutes(services: Services): Router {
  const signed = ({ body }: Request): string => field(body, "signed_request") ?? "";
  return Router()
    .post("/webhooks/meta/deauthorize", form, async (request, response) => {
      await deauthorise(services, signed(request));
      response.end();
    })
    .post("/webhooks/meta/data-deletion", form, async (request, response) => {
      const confirmation_code = await deleteNetworkData(services, signed(request));
      response.json({
        url: `${publicUrl(services.config)}/data-deletion/${confirmation_code}`,
        confirmation_code,
      });
    })
    .get("/data-deletion/:code", (request, response) => {
      const time = deletionTime(services, request.params.code);
      if (!time) throw new NotFound("That deletion request");
      sendPage(
        response,
        "Your data has been deleted",
        html`<p>The tokens, figures, comments and messages that came through your sign-in were erased on ${time.slice(0, 10)}.</p>`,
      );
    });
}
