import { z } from "zod";
import * as voice from "../domain/clients/voice.ts";
import { literal } from "../domain/conversations/overview.ts";
import { id, listOf, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

const rule = {
  rule: text(1000),
  type: z.enum(voice.RULE_TYPES).optional(),
  banned_terms: listOf(text(100)).optional().describe("Words that no post may hold."),
  required_terms: listOf(text(100)).optional().describe("Words that every post must hold."),
};

export const addBrandVoice = defineTool({
  name: "add_brand_voice",
  description: "Save a lasting rule about how a client's posts should sound.",
  route: "POST /clients/{client_id}/voice-rules",
  role: "editor",
  input: z.object({ client_id: id, ...rule }),
  output: voice.voiceRuleView,
  chat: {
    topic: "everyday",
    wording: {
      description: "Save a lasting preference for how posts sound, such as 'never say cheap'.",
      fields: { required_terms: "Words that every post must hold." },
    },
  },
  run: ({ client_id, ...fields }, ctx) => voice.addVoiceRule(ctx, client_id, fields),
});

export const updateBrandVoice = defineTool({
  name: "update_brand_voice",
  description: "Replace a voice rule.",
  route: "PUT /voice-rules/{rule_id}",
  role: "editor",
  input: z.object({ rule_id: id, ...rule }),
  output: voice.voiceRuleView,
  run: ({ rule_id, ...fields }, ctx) => voice.updateVoiceRule(ctx, rule_id, fields),
});

export const deleteBrandVoice = defineTool({
  name: "delete_brand_voice",
  description: "Delete a voice rule.",
  route: "DELETE /voice-rules/{rule_id}",
  role: "editor",
  input: z.object({ rule_id: id }),
  output: voice.voiceRuleView,
  button: {
    async state({ rule_id }, ctx) {
      const { client_id, rule } = await voice.getVoiceRule(ctx, rule_id);
      return { client_id, words: `The rule now reads: ${literal(rule)}` };
    },
    changedBy: ["update_brand_voice"],
  },
  chat: {
    topic: "business",
    confirm: async ({ rule_id }, ctx) => ({
      question: `Delete this voice rule?\n\n> ${literal((await voice.getVoiceRule(ctx, rule_id)).rule)}`,
    }),
  },
  done: () => "The voice rule is deleted.",
  run: ({ rule_id }, ctx) => voice.deleteVoiceRule(ctx, rule_id),
});
