import type { Mention } from "../details/context.ts";
import { DAY } from "../details/counts.ts";
import { before, pattern, whole } from "../details/detail.ts";
import type { Given } from "../details/find.ts";
import { omittedFor, type Reading } from "./reading.ts";

/** With more figures than this, some sum of them would match anything. */
const MOST_FIGURES = 8;

const UNDER = pattern(
  `${whole("under|less than|change from|unter|menos de|moins de|meno di|onder(?: de)?")} (?:a )?$`,
);
// Not "orders over £50", which is a condition.
const OVER = pattern(`${whole("(?:that's|that is|raised|saved?|worth|well|just) (?:over|more than)")} $`);

type Figure = Given & { amount: number };

/** Whether a claim is a sum of the person's figures and of those that the material gives its items. */
export function isSum(claim: Mention, reading: Reading, material: Given[]): boolean {
  const { amount } = claim;
  if (amount === undefined) return false;
  const near = (values: number[], margin: number): boolean =>
    values.some((value) => Math.abs(value - amount) < margin);
  const known = figures([...reading.said, ...(isBeside(claim, reading) ? material : [])], "price");
  if (claim.kind === "price") {
    const sums = amountsFrom(known, claim, reading);
    return near(sums, 0.01) || isBound(claim, [...known.map((price) => price.amount), ...sums], reading);
  }
  if (claim.kind === "percentage") return near(discountsFrom(known), 1);
  if (claim.kind === "count") return near(countsFrom(claim, reading), 0.01);
  return (
    claim.kind === "time" &&
    claim.role !== "from" &&
    isBeside(claim, reading) &&
    endsFrom(claim, reading, material).some((end) => claim.needs.includes(String(end)))
  );
}

/** Beside the person's own figures, a further one is plainly worked out. In their place, it is likelier a slip. */
function isBeside(claim: Mention, reading: Reading): boolean {
  return omittedFor(claim, reading).length === 0;
}

/** "Under a tenner" is true of £9.95, and "over £1,000" of £1,240. */
function isBound(claim: Mention, amounts: number[], reading: Reading): boolean {
  const lead = before(reading.text, claim);
  const ratios = isBeside(claim, reading) ? amounts.map((amount) => amount / (claim.amount ?? 1)) : [];
  if (UNDER.test(lead)) return ratios.some((ratio) => ratio < 1 && ratio >= 1 / 2);
  return OVER.test(lead) && ratios.some((ratio) => ratio > 1 && ratio < 3 / 2);
}

function figures(details: Given[], kind: Given["kind"]): Figure[] {
  return details
    .filter((one): one is Figure => one.kind === kind && Boolean(one.amount))
    .slice(0, MOST_FIGURES);
}

function pairs<Item>(items: Item[]): [Item, Item][] {
  return items.flatMap((one, at) =>
    items.flatMap((other, to): [Item, Item][] => (at === to ? [] : [[one, other]])),
  );
}

function amountsFrom(prices: Figure[], claim: Mention, reading: Reading): number[] {
  const shares = figures(reading.said, "percentage").map(({ amount }) => amount / 100);
  const saidCounts = figures(reading.said, "count").map(({ amount }) => amount);
  const byTheUnit = prices.some(({ role }) => role === "each");
  const draftCounts = figures(reading.draft, "count").filter(({ of }) => byTheUnit || of !== "duration");
  const counts = [...saidCounts, ...draftCounts.map(({ amount }) => amount)];
  const each = (factors: number[], sum: (price: number, factor: number) => number): number[] =>
    prices.flatMap(({ amount }) => factors.map((factor) => sum(amount, factor)));

  const differences = pairs(prices).map(([one, other]) => one.amount - other.amount);
  if (claim.role === "saving") {
    const bundles = pairs(prices).flatMap(([one, all]) =>
      saidCounts.map((count) => one.amount * count - all.amount),
    );
    const together = pairs(prices).flatMap(([one, other]) =>
      prices.flatMap((all) => (all === one || all === other ? [] : one.amount + other.amount - all.amount)),
    );
    return [...differences, ...each(shares, (price, share) => price * share), ...bundles, ...together];
  }
  const beside = isBeside(claim, reading);
  const bundled = reading.draft.some(
    ({ of, amount }) => of === `for ${claim.amount}` && !saidCounts.includes(amount ?? 0),
  );
  const total = prices.reduce((sum, { amount }) => sum + amount, 0);
  return [
    ...each(shares, (price, share) => price * (1 - share)),
    ...pairs(prices).flatMap(([one, other]) => {
      if (other.role === "saving") return [one.amount - other.amount, one.amount + other.amount];
      return one.item === other.item ? [] : one.amount + other.amount;
    }),
    ...(prices.length > 2 ? [total] : []),
    ...(beside ? [...differences, ...each(shares, (price, share) => price * share)] : []),
    ...(beside || bundled ? each(counts, (price, count) => price * count) : []),
    ...(beside || claim.role === "each" ? each(saidCounts, (price, count) => price / count) : []),
  ].filter((sum) => !prices.some(({ amount }) => amount === sum));
}

function discountsFrom(prices: Figure[]): number[] {
  return pairs(prices).flatMap(([part, full]) => {
    const share = (100 * part.amount) / full.amount;
    return share < 100 ? [part.role === "saving" ? share : 100 - share] : [];
  });
}

/** Two lots of the same thing, or so many a week for so many weeks. */
function countsFrom(claim: Mention, { said }: Reading): number[] {
  if (claim.of === "duration") return [];
  return pairs(figures(said, "count")).flatMap(([one, other]) => {
    if (one.of !== claim.of) return [];
    if (other.of === claim.of) return [one.amount + other.amount, one.amount - other.amount];
    return other.of === "duration" ? one.amount * other.amount : [];
  });
}

/** When something ends, from its start and its length. */
function endsFrom(claim: Mention, { said, draft }: Reading, material: Given[]): number[] {
  const lengths = [...said, ...material].flatMap(({ of, gives }) =>
    of === "duration" ? Number.parseFloat(gives[0] ?? "") : [],
  );
  const earlier = material.length > 0 ? draft.filter((one) => one !== claim && one.end <= claim.end) : [];
  const starts = figures([...said, ...earlier], "time").flatMap(({ gives }) => gives.map(Number));
  return starts.flatMap((start) =>
    lengths.filter((length) => length < DAY).map((length) => (start + length) % DAY),
  );
}
