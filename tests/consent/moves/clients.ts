import { DAY } from "../../../core/clock.ts";
import { hasRole } from "../ledger.ts";

function onClient(tool, inputOf) {
  return (game) => {
    const tenant = game.dice.pick(game.world.tenants);
    return game.call(game.seatFor(tenant, "editor"), tool, { client_id: tenant.id, ...inputOf(game) });
  };
}

export const clients = {
  async update_company_info(game) {
    const { dice, world } = game;
    const { tenant } = game.postThatIs("pending_review", "scheduled");
    const script = dice.chance(0.5);
    const seat = game.seatFor(tenant, "editor", ({ publishes }) => publishes !== script);
    const sender = {
      name: `Bakery ${game.word(seat, tenant)}`,
      website: world.address(game.word(seat, tenant)),
    };
    // The ledger knows no approval by policy, so only those who may not publish ask for it.
    const policy = !seat.publishes && dice.chance(0.2) && { auto_publish: true };
    if (!(await game.call(seat, "update_company_info", { client_id: tenant.id, ...sender, ...policy })))
      return;
    for (const value of Object.values(sender)) game.ledger.rename(seat, tenant, value);
  },

  async pause_publishing(game) {
    const until = game.dice.pick([undefined, game.world.clock.after(DAY).slice(0, 10)]);
    if (await onClient("pause_publishing", () => ({ until }))(game)) game.owed.add("resume publishing");
  },

  async "resume publishing"(game) {
    game.owed.delete("resume publishing");
    for (const tenant of game.world.tenants) {
      const input = { client_id: tenant.id, paused: false };
      if (!(await game.call(game.seatFor(tenant, "editor"), "pause_publishing", input)))
        game.owed.add("resume publishing");
    }
  },

  set_posting_frequency: onClient("set_posting_frequency", ({ dice }) => ({
    frequency: dice.pick(["daily", "weekly"]),
    preferred_hour: dice.pick([8, 12, 18]),
  })),

  answer_place_proposal: onClient("answer_place_proposal", () => ({ accept: true, timezone: "UTC" })),

  /** A third client comes and goes, which must leave the two as they were. */
  async create_client(game) {
    const seat = game.dice.prefer(game.world.seats, (each) => hasRole(each, "editor"));
    const client = await game.call(seat, "create_client", { name: `Stall ${game.step}` });
    if (client) game.stalls.push(client);
  },

  async erase_client(game) {
    const { id, name } = game.stalls.at(-1);
    const seat = game.dice.prefer(game.world.seats, (each) => each === game.admin);
    if (await game.call(seat, "erase_client", { client_id: id, confirm_name: name })) game.stalls.pop();
  },

  /** Somebody is taken off a client, or put back. */
  async update_user(game) {
    const { dice, world } = game;
    const members = world.seats.filter(({ person }) => person.home);
    const { person } = dice.pick([members[0], members[0], ...members]);
    const away = members.find((seat) => seat.person.clients.length < seat.person.home.length)?.person;
    const [moved, clients] = away ? [away, away.home] : [person, dice.shuffle(person.home).slice(1)];
    const seat = dice.prefer(world.seats, (each) => each === game.admin, 0.9);
    const client_ids = clients.map(({ id }) => id);
    if (await game.call(seat, "update_user", { user_id: moved.id, client_ids })) moved.clients = clients;
  },

  async "read around"(game) {
    const { dice } = game;
    const { id: post_id, run_id, tenant } = game.postThatIs();
    const seat = dice.pick(game.world.seats);
    const ofPost = ["get_post_status", "get_post_history", "list_comments", "get_post_link"];
    const ofClient = [
      "fetch_client_context",
      "list_accounts",
      "list_media",
      "export_posts",
      "client_dashboard",
    ];
    const ofAll = ["list_posts", "list_deliveries", "list_user_customers", "list_runs", "list_audit_log"];
    for (const tool of dice.few(ofPost)) await game.call(seat, tool, { post_id });
    for (const tool of dice.few(ofClient)) await game.call(seat, tool, { client_id: tenant.id });
    for (const tool of dice.few(ofAll)) await game.call(seat, tool);
    if (run_id) await game.call(seat, "get_run", { run_id });
    game.refused = false;
  },
};
