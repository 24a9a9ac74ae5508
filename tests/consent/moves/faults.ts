const FAULTS = [
  "refuse",
  "refuse",
  "rate-limit",
  "hang-up-before-accepting",
  "accept-then-hang-up",
  "accept-then-hang-up",
  "accept-then-500",
];

/** A retry that ends in doubt is what leaves a dangerous button behind. */
export const ON_RETRY = ["accept-then-hang-up", "accept-then-hang-up", "accept-then-500", "refuse"];

/**
 * Before a move that may send a post, its networks may fail. A fault lasts for the whole step, so sends that run side
 * by side fare alike in every run.
 */
export function riskFault(game, { tenant }, faults = FAULTS) {
  if (!tenant || game.dice.chance(0.4)) return;
  const fault = game.dice.pick(faults);
  // With one network spared, a fallback gets its turn.
  const fakes = new Set(Object.values(tenant.places).map(({ fake }) => fake));
  const spared = game.dice.pick([...fakes]);
  game.note(`${tenant.mark}'s networks will ${fault}`);
  for (const fake of fakes)
    fake.chaos = () => {
      if (fake === spared) return undefined;
      game.happened.add(fault);
      return fault;
    };
}
