import type { Situation } from "../../domain/conversations/situation.ts";
import type { Material } from "../../domain/posts/material.ts";

const CLIENT_ID = 1;
const NOW = "2027-03-15T09:00:00Z";

interface Business {
  client: Pick<Material["client"], "name" | "website" | "description" | "language">;
  rules: Pick<Material["rules"][number], "rule" | "banned_terms">[];
  notes: string[];
}

/** What the agents are told of a business that has no rows. */
export function madeUpBusiness({ client, rules, notes }: Business): {
  situation: Situation;
  material: Material;
} {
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
  return { situation, material };
}
