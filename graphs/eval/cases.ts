import { readFileSync } from "node:fs";
import { z } from "zod";
import { packagePath } from "../../core/paths.ts";
import { platformSchema } from "../../domain/content/draft.ts";
import type { Recording } from "../../domain/runs/recordings.ts";
import { materialKey } from "../job.ts";
import type { RunFile } from "../replay/file.ts";
import { madeUpBusiness } from "./business.ts";
import type { Expected } from "./score.ts";

const briefSchema = z.object({
  name: z.string(),
  client: z.object({
    name: z.string(),
    website: z.string().nullable().default(null),
    description: z.string(),
    language: z.string().nullable().default(null),
  }),
  rules: z.array(z.object({ rule: z.string(), banned_terms: z.array(z.string()).default([]) })).default([]),
  notes: z.array(z.string()).default([]),
  message: z.string(),
  expected: z.object({ tool: z.string().nullable(), platforms: z.array(platformSchema).default([]) }),
});
export type Brief = z.infer<typeof briefSchema>;

export type EvalCase = { name: string; expected: Expected } & ({ brief: Brief } | { file: RunFile });

/** The briefs that ship with Aimee. The businesses are made up, and the expected tools are model-labelled. */
export function shippedCases(): EvalCase[] {
  const briefs = z
    .array(briefSchema)
    .parse(JSON.parse(readFileSync(packagePath("graphs", "eval", "briefs.json"), "utf8")));
  return briefs.map((brief) => ({ name: brief.name, expected: brief.expected, brief }));
}

/** A brief's made-up business, in the shape of what a run loads, so that it needs no rows. */
export function worldOf(brief: Brief): Recording[] {
  const { situation, material } = madeUpBusiness(brief);
  const loaded = (name: string, value: unknown): Recording => ({
    key: name,
    step_key: "",
    kind: "load",
    name,
    request: null,
    response: { value },
  });
  return [loaded("situation", situation), loaded(materialKey(0, material.client.id), material)];
}
