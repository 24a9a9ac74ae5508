import { Router, urlencoded } from "express";
import { Invalid } from "../core/errors.ts";
import { cleanText, clip, oneLine } from "../core/text.ts";
import type { Services } from "../domain/context.ts";
import { cautions, lineText } from "../domain/conversations/card.ts";
import { fileOf } from "../domain/media/files.ts";
import { answerReviewLink, openReviewLink, REVIEW_PATH } from "../domain/posts/review-link.ts";
import { STATUS_WORDS } from "../domain/posts/status.ts";
import { draftsOf } from "../domain/posts/versions.ts";
import type { Post } from "../domain/posts/view.ts";
import { RECIPIENTS_NAMED } from "../domain/publishing/addressing.ts";
import { timeLines } from "../domain/schedule/wording.ts";
import { sendFile } from "./media.ts";
import { field, type Html, html, refusalPage, sendPage } from "./page.ts";

const MAX_CHANGES = 5000;

/** One post, for someone with no account. Opening it changes nothing, so a link preview cannot approve. */
export function reviewLinkRoutes(services: Services): Router {
  return Router()
    .get(`${REVIEW_PATH}/:token`, async (request, response) => {
      const { post } = await openReviewLink(services, request.params.token);
      sendPage(response, post.title, postPage(post, `${REVIEW_PATH}/${request.params.token}`));
    })
    .get(`${REVIEW_PATH}/:token/media/:id`, async (request, response) => {
      const { post } = await openReviewLink(services, request.params.token);
      const media = post.media.find(({ id }) => String(id) === request.params.id);
      sendFile(response, media ? await fileOf(services, media.id, "preview") : null);
    })
    .post(`${REVIEW_PATH}/:token`, urlencoded({ limit: "64kb" }), async (request, response) => {
      const typed = (name: string): string => cleanText(field(request.body, name) ?? "").trim();
      const changes = typed("action") === "approve" ? undefined : typed("changes");
      if (changes === "" || (changes?.length ?? 0) > MAX_CHANGES)
        throw new Invalid("Please go back and say what should change, in at most 5,000 characters.");
      const guest = clip(oneLine(typed("guest")), 80) || "A guest";
      await answerReviewLink(services, request.params.token, {
        guest,
        revision: Number(typed("revision")),
        times_tag: typed("times_tag") || undefined,
        changes,
      });
      response.redirect(303, `${REVIEW_PATH}/${request.params.token}`);
    })
    .use(REVIEW_PATH, refusalPage("That did not go through"));
}

// The disabled first button keeps Enter in the name field from approving.
function postPage(post: Post, path: string): Html {
  const { client_name, status, revision, times_tag } = post;
  const open = status === "pending_review";
  return html`
<p class="muted">For ${client_name}.</p>
${open && timeLines(post).map((line) => line.kind !== "zone" && line.kind !== "account" && html`<p>${lineText(line)}</p>`)}
${!open && html`<p role="status"><strong>This post is ${STATUS_WORDS[status]}.</strong> Nothing more is needed from you.</p>`}
${open && post.platforms.map(({ mail, destination }) => mail && mail.to.length > RECIPIENTS_NAMED && html`<details><summary>All readers of ${destination}</summary><p>${mail.to.join(", ")}</p></details>`)}
${post.media.map(({ id, kind, alt, name }) => html`${kind === "video" ? html`<video controls src="${path}/media/${id}"></video>` : html`<img src="${path}/media/${id}" alt="${alt ?? name}">`}${alt && html`<p class="muted">Described as: ${alt}</p>`}`)}
${draftsOf(post).map((draft) => html`<section><h2>${draft.label}</h2><p class="verbatim">${draft.text}</p>${open && cautions(draft).map((caution) => html`<p class="muted">${caution}</p>`)}</section>`)}
${
  open &&
  html`<form method="post"><input type="hidden" name="revision" value="${revision}"><input type="hidden" name="times_tag" value="${times_tag}">
<button hidden disabled></button>
<label>Your name <input name="guest" autocomplete="name" maxlength="80"></label>
<button class="primary" name="action" value="approve">Approve</button>
<label>Or say what should change <textarea name="changes" rows="3" maxlength="${MAX_CHANGES}"></textarea></label>
<button name="action" value="changes">Ask for changes</button></form>`
}`;
}
