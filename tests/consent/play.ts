import { Game } from "./game.ts";
import { connect } from "./moves/accounts.ts";
import { dealer, MOVES } from "./moves/index.ts";
import { uploadPicture } from "./moves/writing.ts";
import { startWorld } from "./world.ts";

/** The agency connects both pages with its one key. Some platforms are left without an account. */
async function open(game) {
  const { dice, world, admin } = game;
  for (const tenant of world.tenants) {
    const { page, shop, owner, hook, regulars } = tenant.places;
    await connect(game, dice.pick(world.seats.slice(0, 2)), page);
    for (const place of [shop, owner, hook, regulars])
      if (dice.chance(0.85)) await connect(game, admin, place, { separate: dice.chance(0.5) });
    await uploadPicture(game, admin, tenant);
  }
  while (game.posts.length < 3) {
    await MOVES.create_post(game);
    await game.refresh();
  }
  await game.endStep();
}

/** When a move is refused, somebody else has a try. */
async function make(game, move) {
  for (let tries = 0; tries < 4; tries++) {
    game.refused = false;
    await move(game);
    if (!game.refused) return;
  }
}

/** Plays one seed to its end. If it breaks off, `error` says why. */
export async function play(seed, steps) {
  const game = new Game(await startWorld(), seed);
  try {
    await open(game);
    for (const deal = dealer(game); game.step <= steps; await game.endStep()) await make(game, MOVES[deal()]);
  } catch (error) {
    game.check("the game goes on", error.stack);
  } finally {
    await game.world.close();
  }
  return game;
}
