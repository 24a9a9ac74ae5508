import { seeded } from "../support/random.ts";

export function diceOf(seed) {
  // Neighbouring seeds would otherwise begin alike.
  const random = seeded(Math.imul(seed, 2_654_435_761));
  const dice = {
    chance: (share) => random() < share,
    pick: (items) => items[Math.floor(random() * items.length)],
    shuffle: (items) =>
      items
        .map((item) => ({ item, place: random() }))
        .sort((a, b) => a.place - b.place)
        .map(({ item }) => item),
    /** One or two of them. */
    few: (items) => dice.shuffle(items).slice(0, dice.pick([1, 1, 2])),
    /** Mostly one that fits, so that a game gets somewhere, and sometimes any. */
    prefer(items, fits, share = 0.85) {
      const fitting = items.filter(fits);
      return dice.pick(fitting.length > 0 && dice.chance(share) ? fitting : items);
    },
  };
  return dice;
}
