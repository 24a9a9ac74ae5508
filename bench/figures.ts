/** One line of the report. */
export interface Figure {
  measure: string;
  result: string;
  /** Both are left out of a figure that is only given. */
  target?: string;
  met?: boolean;
}

/** In milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function inTurn<T>(count: number, work: (index: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let index = 0; index < count; index++) results.push(await work(index));
  return results;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN;
}

export const median = (values: number[]): number => percentile(values, 0.5);
export const ms = (value: number): string => `${Math.round(value).toLocaleString("en")} ms`;
export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;
