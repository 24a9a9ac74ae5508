import { mapWithoutDatabase, type PartState, probeSystem, type SystemMap } from "../../api/operations/map.ts";
import { systemClock } from "../../core/clock.ts";
import type { Config } from "../../core/config.ts";
import { DatabaseDown } from "../../core/errors.ts";
import { withSession } from "../session.ts";
import { paint, print } from "../views/format.ts";

/** The operations map in the terminal. It mends nothing, and exits with 1 if anything is red. */
export async function doctor(config: Config, asJson: boolean): Promise<void> {
  const report = (map: SystemMap): void => {
    print(map, asJson, view);
    if (map.parts.some(({ state }) => state === "red")) process.exitCode = 1;
  };
  try {
    await withSession(config, async ({ ctx }) => report(await probeSystem(ctx)), { mend: false });
  } catch (error) {
    if (!(error instanceof DatabaseDown)) throw error;
    report(mapWithoutDatabase(config, systemClock, error.message));
  }
}

function view({ health, parts }: SystemMap): string {
  const name = ({ kind, label }: PartState): string =>
    kind === "queue" || kind === "graph" ? `${label} ${kind}` : label;
  const width = Math.max(...parts.map((part) => name(part).length)) + 2;
  const line = (mark: string, part: PartState): string => `${mark} ${name(part).padEnd(width)}${part.detail}`;
  const those = (state: PartState["state"]): PartState[] => parts.filter((part) => part.state === state);
  const greyFor = (mend: string | null): string =>
    those("grey")
      .filter((part) => part.mend === mend)
      .map(name)
      .join(", ");
  return [
    ...those("green").map((part) => line(paint("green", "✓"), part)),
    ...[...new Set(those("grey").map(({ mend }) => mend))].map((mend) =>
      paint("dim", `- ${greyFor(mend)}: ${mend}`),
    ),
    ...those("red").map(
      (part) => `${line(paint("red", "✗"), part)}\n  ${" ".repeat(width)}Mend: ${part.mend}`,
    ),
    `\nHealth: ${health}% of what is set up.`,
  ].join("\n");
}
