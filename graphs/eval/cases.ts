import { readFileSync } from "node:fs";
import { z } from "zod";
import { packagePath } from "../../core/paths.ts";
import { platformSchema } from "../../domain/content/draft.ts";
import type { Situation } from "../../domain/conversations/situation.ts";
import type { Material } from "../../domain/posts/material.ts";
import type { Recording } from "../../domain/runs/recordings.ts";
import { materialKey } from "../job.ts";
import type { RunFile } from "../replay/file.ts";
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

const CLIENT_ID = 1;
const NOW = "2027-03-15T09:00:00Z";

/** A brief's made-up business, in the shape of what a run loads, so that it needs no rows. */
export function worldOf({ client, rules, notes }: Brief): Recording[] {
  const situation: Situation = {
    person: { name: "Owner", role: "admin" },
    today: "Monday 15 March 2027",
    now: NOW,
    clients: [
      {
        id: CLIENT_ID,
        name: client.name,
        website: client.website,
        timezone: "UTC",
        platforms: [],
        onboarding_step: 4,
        has_posts: true,
      },
    ],
    client_count: 1,
    posts: [],
    post_count: 0,
  };
  const material: Material = {
    client: { ...client, id: CLIENT_ID, country: null, industries: [] },
    rules: rules.map((rule) => ({ ...rule, type: "style", required_terms: [] })),
    sheet: notes.map((text) => ({ kind: "passage", source: "a note", text })),
    time: { now: NOW, zone: "UTC", briefed_at: NOW, about: null, sent_at: {}, written_for: {} },
    notes: notes.map((content, at) => ({ id: at + 1, content })),
    pages: [],
    campaign: null,
    earlier: [],
    learnings: [],
    reason: null,
    media: [],
    revision: 0,
    drafts: [],
    feedback: [],
    said: [],
  };
  const loaded = (name: string, value: unknown): Recording => ({
    key: name,
    step_key: "",
    kind: "load",
    name,
    request: null,
    response: { value },
  });
  return [loaded("situation", situation), loaded(materialKey(0, CLIENT_ID), material)];
}
