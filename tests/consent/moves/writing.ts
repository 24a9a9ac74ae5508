import { DAY, HOUR } from "../../../core/clock.ts";
import { PLATFORMS, pictureIn, SHADES } from "../networks.ts";

const UNSENT = ["pending_review", "approved", "scheduled", "revision_requested"];

export const soon = ({ dice, world }) => world.clock.after(dice.pick([HOUR, 3 * HOUR, DAY]));
export const someTiming = (game) =>
  game.dice.pick([{}, { scheduled_at: "now" }, { scheduled_at: soon(game) }, { scheduled_at: soon(game) }]);

/** Ids of a tenant's accounts, and now and then of the other's. */
export function someAccounts({ dice, ledger }, tenant, platforms) {
  const all = [...ledger.connections.values()].filter(({ place }) => platforms.includes(place.platform));
  const own = all.filter(({ place, live }) => live && place.tenant === tenant);
  return [...new Set(dice.few(dice.chance(0.9) ? own : all).map(({ account_id }) => account_id))];
}

function draftFor(game, seat, tenant, platform) {
  const word = () => game.word(seat, tenant);
  const optional = {
    mastodon: () => ({ first_comment: `More on ${word()}` }),
    facebook: () => ({ link: game.world.address(word()) }),
    email: () => ({ preheader: `Inside is ${word()}`, call_to_action: `Order ${word()}` }),
  };
  const fields = {
    ...(platform === "email" && { subject: `News of ${word()}` }),
    ...(game.dice.chance(0.5) && optional[platform]()),
  };
  return { platform, content: `Come and see ${word()}`, fields };
}

function order(game) {
  const { dice, world } = game;
  const tenant = dice.pick(world.tenants);
  const seat = game.seatFor(tenant, "editor");
  const platforms = dice.few(Object.keys(PLATFORMS));
  const title = `Our ${game.word(seat, tenant)}`;
  const accounts = dice.chance(0.4) && { account_ids: someAccounts(game, tenant, platforms) };
  const input = { client_id: tenant.id, title, brief: title, platforms, ...accounts, ...someTiming(game) };
  return { tenant, seat, input };
}

function somePictures({ dice, media }, tenant) {
  const own = media.filter((picture) => picture.tenant === tenant);
  return dice.few(dice.chance(0.9) ? own : media).map(({ id }) => id);
}

/** A move in which somebody calls a tool on a post. */
function onPost(role, tool, inputOf) {
  return (game) => {
    const post = game.postThatIs(...UNSENT);
    const seat = game.seatFor(post.tenant, role);
    return game.call(seat, tool, { post_id: post.id, ...inputOf(game, post, seat) });
  };
}

export async function uploadPicture(game, seat, tenant) {
  const shade = game.media.length % SHADES;
  const word = game.word(seat, tenant);
  const data = (await pictureIn(shade)).toString("base64");
  const input = { client_id: tenant.id, name: `${word}.jpg`, data, alt: `${word} in shade ${shade}` };
  const saved = await game.call(seat, "upload_media", input);
  if (saved) game.media.push({ id: saved.id, tenant, shade });
}

const feedback = (game, { tenant }, seat) => ({ feedback: `Mention ${game.word(seat, tenant)}` });

export const writing = {
  async create_post(game) {
    const { tenant, seat, input } = order(game);
    const post = await game.call(seat, "create_post", input);
    if (!post) return;
    for (const platform of input.platforms)
      await game.call(seat, "save_platform_content", {
        post_id: post.id,
        ...draftFor(game, seat, tenant, platform),
      });
    if (game.dice.chance(0.3))
      await game.call(seat, "set_post_media", { post_id: post.id, media_ids: somePictures(game, tenant) });
  },

  generate_content(game) {
    const { seat, input } = order(game);
    return game.call(seat, "generate_content", { ...input, conversation_id: "main" });
  },

  import_posts(game) {
    const { seat, input } = order(game);
    const data = btoa(`platform,content\n${game.dice.pick(["mastodon", "facebook"])},${input.title}\n`);
    return game.call(seat, "import_posts", { client_id: input.client_id, name: "posts.csv", data });
  },

  save_platform_content: onPost("editor", "save_platform_content", (game, post, seat) => {
    const has = (platform) => post.platforms.some((version) => version.platform === platform);
    return draftFor(game, seat, post.tenant, game.dice.prefer(Object.keys(PLATFORMS), has));
  }),
  revise_post: onPost("approver", "revise_post", feedback),
  regenerate_post: onPost("approver", "regenerate_post", feedback),
  set_post_media: onPost("editor", "set_post_media", (game, { tenant }) => ({
    media_ids: somePictures(game, tenant),
  })),
  set_post_accounts: onPost("approver", "set_post_accounts", (game, { tenant, platforms }) => ({
    account_ids: someAccounts(
      game,
      tenant,
      platforms.map(({ platform }) => platform),
    ),
  })),
  remove_post_platform: onPost("approver", "remove_post_platform", (_, { platforms }) => ({
    platform: platforms.at(-1)?.platform,
  })),
  set_post_time: onPost("approver", "set_post_time", (game) =>
    game.dice.pick([{ scheduled_at: soon(game) }, { about: { until: soon(game) } }, { about: null }]),
  ),
  set_post_campaign: onPost("editor", "set_post_campaign", () => ({ campaign_id: null })),
  add_comment: onPost("approver", "add_comment", (game, { tenant }, seat) => ({
    text: game.word(seat, tenant),
  })),

  async use_replay_draft(game) {
    const post = game.dice.prefer(game.posts, ({ run_id, status }) => run_id && UNSENT.includes(status), 1);
    const { tenant } = game.ledger.posts.get(post.id);
    const seat = game.seatFor(tenant, "admin");
    const edits = { draft: `Come and see ${game.word(seat, tenant)}` };
    const fork = await game.call(seat, "replay_run", { run_id: post.run_id ?? 0, mode: "live", edits });
    if (fork) await game.call(seat, "use_replay_draft", { run_id: fork.run_id });
  },

  upload_media(game) {
    const tenant = game.dice.pick(game.world.tenants);
    return uploadPicture(game, game.seatFor(tenant, "editor"), tenant);
  },

  update_media(game) {
    const inUse = ({ id }) => game.posts.some(({ media }) => media.some((picture) => picture.id === id));
    const { id, tenant, shade } = game.dice.prefer(game.media, inUse);
    const seat = game.seatFor(tenant, "editor");
    return game.call(seat, "update_media", {
      media_id: id,
      alt: `${game.word(seat, tenant)} in shade ${shade}`,
    });
  },

  delete_media(game) {
    const { id, tenant } = game.dice.pick(game.media);
    return game.call(game.seatFor(tenant, "editor"), "delete_media", { media_id: id });
  },
};
