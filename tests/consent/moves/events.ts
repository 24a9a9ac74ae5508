import { DAY, HOUR, MINUTE } from "../../../core/clock.ts";
import { riskFault } from "./faults.ts";

/** Often nobody looks at a post again before its time, so that what has just been done to it is what counts. */
export async function leaveUntilDue(game, post_id) {
  const { dice, world } = game;
  if (game.refused || dice.chance(0.3)) return;
  await world.settle();
  const versions = (await game.admin.api.post(post_id)).platforms;
  const times = versions.flatMap(({ scheduled_at }) => (scheduled_at ? Date.parse(scheduled_at) : []));
  const wait = Math.min(...times) - Date.parse(world.clock.after(0));
  if (times.length === 0 || wait <= 0) return;
  game.note(`time passes until post ${post_id} is due`);
  world.clock.advance(wait);
}

/** What befalls an installation, and is no tool's doing. */
export const events = {
  "time passes"(game) {
    const ms = game.dice.pick([MINUTE, HOUR, HOUR, 3 * HOUR, DAY, DAY]);
    riskFault(game, game.postThatIs("scheduled"));
    game.note(`${ms / MINUTE} minutes pass`);
    game.world.clock.advance(ms);
  },

  async "back up"(game) {
    const { world, ledger, media } = game;
    const members = world.seats.map(({ person }) => [person, person.clients]);
    const backup = {
      file: await world.backUp(),
      step: game.step,
      arrivals: ledger.arrivals.length,
      restoreIds: ledger.saveIds(),
      members,
    };
    game.backups.push({
      ...backup,
      media: [...media],
      stalls: [...game.stalls],
      buttons: new Set(game.buttons.filter(({ lost }) => !lost)),
    });
    game.note("a backup is made");
  },

  async "restore --replace"(game) {
    const { dice, world, backups } = game;
    const backup = dice.prefer(backups, (each) => each === backups.at(-1), 0.75);
    game.note(`the backup of step ${backup.step} is restored`);
    await world.restore(backup.file);
    backup.restoreIds();
    [game.media, game.stalls] = [[...backup.media], [...backup.stalls]];
    for (const [person, clients] of backup.members) person.clients = clients;
    for (const button of game.buttons) button.lost = !backup.buttons.has(button);
    game.happened.add("restore");
    game.owed.add("confirm_restore");
  },

  async confirm_restore(game) {
    const seat = game.dice.prefer(game.world.seats, (each) => each === game.admin);
    if (await game.call(seat, "confirm_restore")) game.owed.delete("confirm_restore");
  },
};
