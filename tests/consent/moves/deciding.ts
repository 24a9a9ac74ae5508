import { DAY } from "../../../core/clock.ts";
import { screenOfReviewPage } from "../screens.ts";
import { ON_RETRY, riskFault } from "./faults.ts";
import { someTiming, soon } from "./writing.ts";

const publishes = (seat) => seat.publishes;

/**
 * Somebody with a post before them. A page that was left open names all that it shows, as the web app does. A script
 * names only the post, so it reads first. Whoever may not read it tries all the same.
 */
async function facing(game, role, post) {
  const seat = game.seatFor(post.tenant, role, publishes);
  const old = game.dice.chance(0.4) && game.recall(seat, post);
  const screen = old || (await game.look(seat, post.id));
  riskFault(game, post, post.platforms.some(isStuck) ? ON_RETRY : undefined);
  const { revision, destination_tag } = old ? old.view : {};
  return {
    seat,
    screen,
    old,
    view: screen?.view ?? post,
    input: { post_id: post.id, revision, destination_tag },
  };
}

/** All of a post, one of its platforms, or one of its accounts. */
function somePart({ dice }, { platforms }) {
  const { platform, account_id } = dice.pick(platforms) ?? {};
  return dice.pick([
    {},
    {},
    platform && { platforms: [platform] },
    account_id && { account_ids: [account_id] },
  ]);
}

export const isStuck = ({ delivery, dropped }) =>
  ["failed", "unknown", "held"].includes(delivery) && !dropped;

export const isSendable = ({ status, platforms }) =>
  ["approved", "scheduled"].includes(status) &&
  platforms.some(({ delivery, obstacle }) => ["pending", "failed", "held"].includes(delivery) && !obstacle);

async function send(game, tool, more) {
  const { seat, screen, view, input } = await facing(game, "editor", game.postThat(isSendable));
  const request = { ...input, ...somePart(game, view), ...more };
  if (!(await game.call(seat, tool, request)) || !screen) return;
  game.ledger.send(seat, screen, request.platforms);
  if (request.repeat_every_days) game.ledger.repeat(seat, screen, request);
}

export const isOpen = ({ post_id }, { ledger }) => ledger.posts.get(post_id)?.status === "pending_review";

async function openLink(game, link) {
  const response = await fetch(`${game.world.url()}${link.path}`);
  const html = await response.text();
  game.read(link.maker, "a review link", html);
  game.note(`a guest opens the link to post ${link.post_id} → ${response.status}`);
  if (response.ok) link.pages.push(game.ledger.show(screenOfReviewPage(html, link.post_id)));
}

export const deciding = {
  async approve_post(game) {
    const { dice, ledger } = game;
    const { seat, screen, view, input } = await facing(game, "approver", game.postThatIs("pending_review"));
    const action = dice.chance(0.9) ? "approve" : dice.pick(["reject", "request_edit"]);
    // A released caller names the revision alone, however long ago it read it. Across a restore only the tag can hold.
    const tagged = { times_tag: view.times_tag };
    const shown = dice.pick([screen?.restored ? tagged : {}, tagged]);
    const request = {
      post_id: input.post_id,
      revision: view.revision,
      action,
      ...shown,
      ...someTiming(game),
    };
    if (!(await game.call(seat, "approve_post", request)) || action !== "approve" || !screen) return;
    ledger.approve(seat, screen);
    ledger.adopt(seat, screen, seat.views.at(-1));
  },

  async update_post_status(game) {
    const { seat, view, input } = await facing(game, "editor", game.postThatIs("approved", "scheduled"));
    const status = game.dice.pick(["pending_review", "rejected", "sent", "sent", "approved"]);
    const { platform } = game.dice.pick([{}, ...view.platforms]);
    await game.call(seat, "update_post_status", { ...input, status, platform });
  },

  publish_content: (game) => send(game, "publish_content", { through_pause: game.dice.chance(0.3) }),

  schedule_post(game) {
    const series = { repeat_every_days: 1, repeat_until: game.world.clock.after(4 * DAY).slice(0, 10) };
    const timing = game.dice.pick([{}, series, series]);
    return send(game, "schedule_post", { scheduled_at: soon(game), ...timing });
  },

  async schedule_multiple_posts(game) {
    const posts = [game.postThat(isSendable), game.postThat(isSendable)];
    const seat = game.seatFor(posts[0].tenant, "editor", publishes);
    const screens = [await game.look(seat, posts[0].id), await game.look(seat, posts[1].id)];
    const items = posts.map(({ id }) => ({ post_id: id, scheduled_at: soon(game) }));
    const results = await game.call(seat, "schedule_multiple_posts", { items });
    for (const [at, screen] of screens.entries())
      if (screen && results?.items[at].ok) game.ledger.send(seat, screen);
  },

  async unschedule_post(game) {
    const { seat, view, input } = await facing(game, "editor", game.postThat(isSendable));
    await game.call(seat, "unschedule_post", { ...input, ...somePart(game, view) });
  },

  async resolve_delivery(game) {
    const { dice, ledger } = game;
    const post = game.postThat(({ platforms }) => platforms.some(isStuck));
    const { seat, screen, old, view, input } = await facing(game, "approver", post);
    const {
      platform = "mastodon",
      account_id,
      attempt,
      delivery,
    } = dice.prefer(view.platforms, isStuck) ?? {};
    const action = dice.pick(["retry", "retry", "retry", "live", "drop"]);
    const request = { ...input, platform, account_id, action, ...(old && { attempt }) };
    if (!(await game.call(seat, "resolve_delivery", request)) || action !== "retry" || !screen) return;
    ledger.send(seat, screen, [platform]);
    if (delivery === "unknown") ledger.retryUnknown(seat, screen, platform, ledger.accountWithId(account_id));
  },

  async create_review_link(game) {
    const post = game.postThatIs("pending_review");
    const maker = game.seatFor(post.tenant, "editor", publishes);
    const made = await game.call(maker, "create_review_link", { post_id: post.id });
    if (!made) return;
    game.links.push({ path: new URL(made.url).pathname, post_id: post.id, maker, pages: [] });
    await openLink(game, game.links.at(-1));
  },

  /** A guest answers any page that they ever opened, with the rights that its maker has now. */
  async "answer a review link"(game) {
    const { dice, links, ledger } = game;
    const link = dice.prefer(links, (each) => isOpen(each, game));
    if (dice.chance(0.5)) await openLink(game, link);
    const page = dice.prefer(link.pages, (each) => each === link.pages.at(-1), 0.6);
    if (!page) return;
    const action = dice.chance(0.85) ? "approve" : "changes";
    const body = new URLSearchParams({ ...page.form, action, changes: "Shorter, please." });
    const answer = await fetch(`${game.world.url()}${link.path}`, {
      method: "POST",
      body,
      redirect: "manual",
    });
    game.read(link.maker, "a review link", await answer.text());
    game.note(
      `a guest answers "${action}" on revision ${page.form.revision} of post ${link.post_id} → ${answer.status}`,
    );
    game.refused = answer.status !== 303;
    if (game.refused || action !== "approve") return;
    game.happened.add("approval by review link");
    ledger.approve(link.maker, page);
  },
};
