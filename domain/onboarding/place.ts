import { listed } from "../../core/text.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { browserOf } from "../clients/place.ts";
import type { Context } from "../context.ts";
import { type State, tagOf } from "../conversations/button-state.ts";
import { literal } from "../conversations/overview.ts";
import type { Button, Reply } from "../conversations/reply.ts";

export const HOW_TO_GIVE_A_ZONE =
  'Say, for example, "my time zone is Europe/Paris", or choose it on the client\'s page.';

export function zoneState({ id, timezone, timezone_source }: Client): State {
  const how = timezone_source === "person" ? "has been set to" : "is now taken to be";
  return { client_id: id, words: `The time zone ${how} ${literal(timezone)}.` };
}

/** What set-up says about a zone that no person has given. It needs no answer. */
export async function placeReply(ctx: Context, client_id: number): Promise<Reply | null> {
  const client = await getClient(ctx, client_id);
  const { timezone, timezone_source: source, unconfirmed, country, language } = client;
  if (source === "person") return null;
  const button = (label: string, outcome: string, answer: object): Button => ({
    label,
    action: {
      type: "call",
      tool: "answer_place_proposal",
      input: { client_id, ...answer, state_tag: tagOf(zoneState(client)) },
      outcome,
    },
  });
  const take = (zone: string, label = `Use ${zone}`): Button =>
    button(label, `Set to ${zone}`, { accept: true, timezone: zone });
  const others = [...new Set([client.suggested_timezone, (await browserOf(ctx)).timezone])].flatMap((zone) =>
    zone && zone !== timezone ? take(zone) : [],
  );
  if (!source) {
    const text = `I do not know your time zone, so I assume UTC. Which is yours? ${HOW_TO_GIVE_A_ZONE}`;
    return { text, buttons: [...others, take("UTC", "Keep UTC")] };
  }
  const also = [
    country && unconfirmed.includes("country") && `the country to ${nameOf("region", country)}`,
    language && unconfirmed.includes("language") && `the language to ${nameOf("language", language)}`,
  ].filter((part) => typeof part === "string");
  const from = source === "site" ? (client.website ? "your website" : "your country") : "your browser";
  return {
    text: `Going by ${from}, I have set ${listed([`your time zone to ${literal(timezone)}`, ...also])}.`,
    buttons: [
      { ...take(timezone, "That is right"), style: "primary" },
      ...others,
      button("Change", "To be changed", { accept: false }),
    ],
  };
}

function nameOf(type: "region" | "language", code: string): string {
  return new Intl.DisplayNames("en", { type }).of(code) ?? code;
}
