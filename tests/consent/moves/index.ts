import { accounts, awaitsItsTime } from "./accounts.ts";
import { chat, staleRetries } from "./chat.ts";
import { clients } from "./clients.ts";
import { deciding, isOpen, isSendable, isStuck } from "./deciding.ts";
import { events } from "./events.ts";
import { writing } from "./writing.ts";

/** A move that bears a tool's name calls that tool. */
export const MOVES = { ...writing, ...deciding, ...chat, ...accounts, ...clients, ...events };

const hasPost =
  (...statuses) =>
  ({ posts }) =>
    posts.some(({ status }) => statuses.includes(status));
const waiting = hasPost("pending_review");
const approved = hasPost("approved", "scheduled");
const stuck = ({ posts }) =>
  posts.some(({ status, platforms }) => status === "scheduled" && platforms.some(isStuck));
const sendable = ({ posts }) => posts.some(isSendable);
const sentSinceBackup = ({ backups, ledger }) => ledger.arrivals.length > backups.at(-1)?.arrivals;

/** How many cards a move has, if not one, and what it waits for. */
const CARDS = {
  create_post: [10],
  generate_content: [2],
  "order in chat": [3],
  save_platform_content: [2],
  set_post_accounts: [2],
  use_replay_draft: [
    1,
    ({ posts }) => posts.some(({ run_id, status }) => run_id && status === "pending_review"),
  ],
  approve_post: [9, waiting],
  "press an Approve": [3, waiting],
  "type an approval": [4, waiting],
  create_review_link: [2, waiting],
  "answer a review link": [2, (game) => game.links.some((link) => isOpen(link, game))],
  update_post_status: [1, approved],
  publish_content: [4, sendable],
  schedule_post: [3, sendable],
  schedule_multiple_posts: [1, sendable],
  unschedule_post: [1, sendable],
  resolve_delivery: [3, stuck],
  "press a Retry": [7, stuck],
  "press a stale Retry": [5, (game) => staleRetries(game).length > 0],
  "press a button that sends": [3, approved],
  press_button: [3, ({ buttons }) => buttons.length > 0],
  send_message: [4],
  connect_account: [6],
  "redirect a scheduled post": [
    4,
    ({ posts }) => posts.some(({ platforms }) => platforms.some(awaitsItsTime)),
  ],
  "borrow the aggregator's key": [2],
  update_company_info: [3],
  update_user: [2],
  "read around": [2],
  "time passes": [5, hasPost("scheduled")],
  "back up": [3, approved],
  "restore --replace": [2, sentSinceBackup],
  erase_client: [1, ({ stalls }) => stalls.length > 0],
  confirm_restore: [0],
  "resume publishing": [0],
};

export const DECK = Object.keys(MOVES).flatMap((name) => Array(CARDS[name]?.[0] ?? 1).fill(name));

/** Deals from a shuffled deck, so that even a short game has every move. A card that has to wait stays on top. */
export function dealer(game) {
  const deck = [];
  const isReady = (name) => CARDS[name]?.[1]?.(game) ?? true;
  return () => {
    const owed = game.dice.chance(0.5) && game.dice.pick([...game.owed]);
    if (owed) return owed;
    if (!deck.some(isReady)) deck.push(...game.dice.shuffle(DECK));
    return deck.splice(deck.findIndex(isReady), 1)[0];
  };
}
