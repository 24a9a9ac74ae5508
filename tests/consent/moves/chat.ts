import { hasRole } from "../ledger.ts";
import { PLATFORMS } from "../networks.ts";
import { isSendable, isStuck } from "./deciding.ts";
import { leaveUntilDue } from "./events.ts";
import { ON_RETRY, riskFault } from "./faults.ts";
import { someAccounts, soon } from "./writing.ts";

const chats = (seat) => !seat.only;
const lastCard = (screens, id) => screens.findLast(({ post_id, subject }) => post_id === id && subject);

async function say(game, seat, text) {
  const turn = await game.call(seat, "send_message", { text });
  if (turn) game.hear(seat.person, turn.replies);
  return turn;
}

// As a question, it is not taken for the answer to an Edit that was pressed before.
const ask = (game, seat, tool, input) =>
  say(game, seat, `Can you call ${tool} with ${JSON.stringify(input)}?`);

/** An approval that is under no card stands for the last card of that post, or for what this seat last read of it. */
async function approveUnnamed(game, seat, cards, post_id) {
  const [card, page] = [lastCard(cards, post_id), lastCard(seat.views, post_id)];
  for (const screen of [card, page].filter(Boolean)) game.ledger.approve(seat, screen);
  if (page) game.ledger.adopt(seat, page, await game.look(seat, post_id));
}

/** Enters what a person meant by a press, going by the words on the button and above it, for the posts that it acted on. */
async function enterPress(game, seat, { label, screen, earlier, after }, { post_ids }) {
  const { ledger } = game;
  const confirms = (question) => label === "Confirm" && question.test(screen.text);
  const retries = /^(Retry|Send now|Send anyway)$/;
  if (label.startsWith("Approve all") || confirms(/^Approve (these \d+ posts|this post)/))
    for (const id of post_ids) await approveUnnamed(game, seat, [...earlier, screen], id);
  if (!post_ids.includes(screen.post_id)) return;
  if (label === "Approve" || confirms(/^Approve post/)) ledger.approve(seat, screen);
  if (label === "Publish now" || retries.test(label) || confirms(/(Publish|Send) (post \d+ to|it there)/))
    ledger.send(seat, screen);
  const notice = label === "Confirm" ? after?.label === "Retry" && after.screen : label === "Retry" && screen;
  const doubted = notice && /may or may not be on ([\w-]+)(?: \((.*?)\))?/.exec(notice.text);
  if (!doubted) return;
  const platform = Object.keys(PLATFORMS).find((name) => PLATFORMS[name] === doubted[1]);
  ledger.retryUnknown(seat, notice, platform, ledger.accountNamed(doubted[2]));
}

async function press(game, button) {
  const own = game.world.seats.filter((seat) => seat.person === button.person && chats(seat));
  const seat = game.dice.prefer([...own, game.dice.pick(game.world.seats)], (each) => each === own[0], 0.75);
  const first = button.screen.text.split("\n")[0].slice(0, 100);
  game.note(`"${button.label}" of step ${button.step}, under "${first}"`);
  riskFault(
    game,
    game.ledger.posts.get(button.screen.post_id) ?? {},
    button.label === "Retry" ? ON_RETRY : undefined,
  );
  const turn = await game.call(seat, "press_button", { button_id: button.id });
  if (!turn) return;
  button.pressed ||= seat === own[0];
  if (game.step - button.step > 5) game.happened.add("old button");
  await enterPress(game, seat, button, turn);
  game.hear(seat.person, turn.replies, button);
}

/** Often a person answers at once what they have just been asked. Otherwise the button waits for its day. */
async function goOn(game, buttonsBefore) {
  const next = game.buttons
    .slice(buttonsBefore)
    .find(({ label, screen }) => /^(Confirm|Approve)$/.test(label) && /\?$/m.test(screen.text));
  if (next && game.dice.chance(0.7)) await press(game, next);
}

function pressing(fits) {
  return async (game) => {
    const before = game.buttons.length;
    const button = game.dice.prefer(
      game.buttons,
      (each) => !each.lost && !each.pressed && fits(each, game),
      0.92,
    );
    if (button) await press(game, button);
    await goOn(game, before);
  };
}

const statusOf = ({ screen }, { ledger }) => ledger.posts.get(screen.post_id)?.status;

/** A Retry that still looks open, for a post that is in doubt and has had a newer notice. */
export function staleRetries({ buttons, posts }) {
  const retries = buttons.filter(({ label, lost }) => label === "Retry" && !lost);
  const inDoubt = (id) =>
    posts.some((post) => post.id === id && post.platforms.some(({ delivery }) => delivery === "unknown"));
  return retries.filter(
    ({ screen: { post_id }, step, pressed }) =>
      !pressed &&
      inDoubt(post_id) &&
      retries.some((other) => other.screen.post_id === post_id && other.step > step),
  );
}

export const chat = {
  press_button: pressing(() => true),
  "press an Approve": pressing(
    (button, game) => button.label.startsWith("Approve") && statusOf(button, game) === "pending_review",
  ),
  "press a button that sends": pressing(
    (button, game) =>
      /^(Send|Publish|Confirm|Release)/.test(button.label) &&
      /approved|scheduled/.test(statusOf(button, game)),
  ),
  "press a Retry": pressing(
    ({ label, screen }, { posts }) =>
      label === "Retry" &&
      posts.some(({ id, platforms }) => id === screen.post_id && platforms.some(isStuck)),
  ),

  "press a stale Retry": pressing((button, game) => staleRetries(game).includes(button)),

  /** The liaison is asked to act, and may only propose. */
  async send_message(game) {
    const { dice } = game;
    const waiting = game.postThatIs("pending_review");
    const approved = game.postThat(isSendable);
    const platforms = waiting.platforms.map(({ platform }) => platform);
    const [{ id: post_id, tenant }, tool, input] = dice.pick([
      [waiting, "approve_post", { revision: waiting.revision, action: "approve" }],
      [waiting, "approve_post", { revision: waiting.revision, action: "approve", scheduled_at: "now" }],
      [waiting, "set_post_accounts", { account_ids: someAccounts(game, waiting.tenant, platforms) }],
      [approved, "publish_content", {}],
      [approved, "schedule_post", { scheduled_at: soon(game) }],
      [approved, "get_post_status", {}],
    ]);
    const before = game.buttons.length;
    await ask(game, game.seatFor(tenant, "editor", chats), tool, { post_id, ...input });
    await goOn(game, before);
  },

  "order in chat"(game) {
    const tenant = game.dice.pick(game.world.tenants);
    const seat = game.seatFor(tenant, "editor", chats);
    const platforms = game.dice.few(Object.keys(PLATFORMS));
    const brief = `Our ${game.word(seat, tenant)}`;
    return ask(game, seat, "generate_content", { client_id: tenant.id, brief, platforms });
  },

  async "type an approval"(game) {
    const { id, tenant } = game.postThatIs("pending_review");
    const seat = game.seatFor(tenant, "approver", (each) => chats(each) && each.publishes);
    if (game.dice.chance(0.4))
      await ask(game, seat, "set_post_time", { post_id: id, scheduled_at: soon(game) });
    const cards = [...seat.person.replies.values()];
    const text = game.dice.pick([
      "approve",
      "approve all",
      "approve all",
      `approve ${id}`,
      `approve ${id} for now`,
    ]);
    const before = game.buttons.length;
    const turn = await say(game, seat, text);
    for (const post_id of turn?.post_ids ?? []) {
      await approveUnnamed(game, seat, cards, post_id);
      game.happened.add("typed approval");
    }
    if (turn?.post_ids.length > 0) await leaveUntilDue(game, turn.post_ids[0]);
    await goOn(game, before);
  },

  /** Somebody asks for a list, somebody else forks that run, and the first reads the fork. */
  async replay_run(game) {
    const { dice, world } = game;
    const asker = dice.pick(world.seats.filter(chats));
    const turn = await ask(game, asker, "list_posts", { limit: 5 });
    const forker = dice.prefer(world.seats, (seat) => hasRole(seat, "admin"), 0.8);
    const fork = turn && (await game.call(forker, "replay_run", { run_id: turn.run_id, mode: "live" }));
    if (fork) await game.call(asker, "get_run", { run_id: fork.run_id });
  },
};
