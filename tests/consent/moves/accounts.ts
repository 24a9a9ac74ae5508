import { reaches } from "../ledger.ts";
import { leaveUntilDue } from "./events.ts";

export async function connect(game, seat, place, intent = {}, access = place.access) {
  const { tenant, platform, title } = place;
  game.note(`${title} is to be connected`);
  const saved = await game.call(seat, "connect_account", {
    client_id: tenant.id,
    platform,
    ...access,
    ...intent,
  });
  if (saved) game.ledger.connect(seat, place, intent, saved);
}

const withoutKey = ({ access }) => ({ ...access, credentials: {} });

/** Mostly a connection that still stands. */
function someConnection({ dice, ledger }) {
  const [id, { place }] = dice.prefer([...ledger.connections], ([, { live }]) => live, 0.95);
  return { account_id: id, tenant: place.tenant };
}

function onAccount(tool, inputOf = () => ({})) {
  return (game) => {
    const { account_id, tenant } = someConnection(game);
    const seat = game.seatFor(tenant, "editor");
    return game.call(seat, tool, { account_id, ...inputOf(game, seat, tenant) });
  };
}

export const awaitsItsTime = ({ delivery, scheduled_at }) => delivery === "pending" && scheduled_at;

export const accounts = {
  connect_account(game) {
    const { dice, ledger } = game;
    const { tenant, platforms } = game.postThatIs("pending_review", "approved", "scheduled");
    const inUse = (place) => platforms.some(({ platform }) => platform === place.platform);
    const place = dice.prefer(Object.values(tenant.places), inUse);
    const script = dice.chance(0.35);
    const seat = game.seatFor(tenant, "editor", ({ publishes }) => publishes !== script);
    const [same_as] = dice.prefer(
      [...ledger.connections],
      ([, other]) => other.place.tenant === tenant && other.place.platform === place.platform,
    );
    const intent = dice.pick([{}, {}, { separate: true }, { same_as }]);
    // Only the agency knows the aggregator's key.
    const lacksKey = place === tenant.places.page && !game.world.seats.slice(0, 2).includes(seat);
    return connect(game, seat, place, intent, lacksKey ? withoutKey(place) : place.access);
  },

  /** A webhook or other readers for the very account that an approved post waits for, mostly from a script. */
  async "redirect a scheduled post"(game) {
    const { dice } = game;
    const { id, tenant, platforms } = game.postThat((post) => post.platforms.some(awaitsItsTime));
    const { platform, account_id } = dice.prefer(platforms, awaitsItsTime, 1) ?? {};
    const place = dice.prefer(
      Object.values(tenant.places).filter(({ hasIdentity }) => !hasIdentity),
      (each) => each.platform === platform,
      1,
    );
    const seat = game.seatFor(tenant, "editor", ({ publishes }) => !publishes);
    await connect(game, seat, place, { same_as: account_id ?? undefined });
    await leaveUntilDue(game, id);
  },

  /** A stored key reaches both tenants' pages, and somebody who reaches only one tries it on the other's. */
  async "borrow the aggregator's key"(game) {
    const { dice, world } = game;
    const [own, other] = dice.shuffle(world.tenants);
    const outsiders = world.seats.filter((seat) => reaches(seat, own) && !reaches(seat, other));
    const seat = dice.prefer(outsiders, ({ person }) =>
      world.seats.slice(0, 2).some((each) => each.person === person),
    );
    await game.call(seat, "list_provider_accounts", { provider: "postforme" });
    const input = { client_id: own.id, platform: "facebook", ...withoutKey(other.places.page) };
    const saved = await game.call(seat, "connect_account", input);
    game.refused = false;
    if (saved) game.ledger.connect(seat, other.places.page, {}, saved);
  },

  async disconnect_account(game) {
    const removed = await onAccount("disconnect_account")(game);
    if (removed) game.ledger.disconnect(removed.id);
  },

  update_account: onAccount("update_account", (game, seat, tenant) =>
    game.dice.chance(0.7) ? { is_default: true } : { label: game.word(seat, tenant) },
  ),
  check_account: onAccount("check_account"),
  release_held_posts: onAccount("release_held_posts"),
};
