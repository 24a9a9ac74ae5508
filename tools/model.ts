import { z } from "zod";
import { SECOND } from "../core/clock.ts";
import type { Endpoint } from "../core/config.ts";
import { PROVIDER_NAMES } from "../core/model-providers.ts";
import * as model from "../domain/settings/model.ts";
import { recordUsage } from "../domain/usage/record.ts";
import { text } from "./fields.ts";
import { defineTool, type ToolContext } from "./tool.ts";

const name = text(200).optional();
const choice = z.object({
  provider: z
    .enum(PROVIDER_NAMES)
    .optional()
    .describe("Alone it sets the address. With base_url it says who is behind that address."),
  base_url: z
    .url({ protocol: /^https?$/, error: "must be an address such as https://api.openai.com/v1" })
    .optional(),
  api_key: z
    .string()
    .trim()
    .regex(/^[\x21-\x7e]{0,1000}$/, "must be one word of plain ASCII characters")
    .optional()
    .describe("Leave it out to keep the key in use for the same address."),
  model: name.describe("One model for all three agents."),
  models: z.object({ liaison: name, creator: name, critic: name }).optional(),
  fallback_model: z.string().trim().max(200).optional(),
  window: z
    .number()
    .int()
    .min(2048)
    .max(10_000_000)
    .nullable()
    .optional()
    .describe("How many tokens the model can hold."),
});

export const getModelSettings = defineTool({
  name: "get_model_settings",
  description: "Which model endpoint is in use. The key is never shown.",
  route: "GET /settings/model",
  role: "admin",
  input: z.object({}),
  output: model.modelSettingsView,
  run: (_, ctx) => model.modelSettings(ctx),
});

export const setModelSettings = defineTool({
  name: "set_model_settings",
  description: "Connect an OpenAI-compatible endpoint. This comes before the environment's settings.",
  route: "PUT /settings/model",
  role: "admin",
  input: choice,
  output: model.modelSettingsView,
  run: (input, ctx) => model.saveModelSettings(ctx, input),
});

export const clearModelSettings = defineTool({
  name: "clear_model_settings",
  description: "Forget the saved endpoint, and go back to the environment's or to basic mode.",
  route: "DELETE /settings/model",
  role: "admin",
  input: z.object({}),
  output: model.modelSettingsView,
  run: (_, ctx) => model.clearModelSettings(ctx),
});

const trialView = z.object({
  model: z.string(),
  ok: z.boolean(),
  message: z.string(),
  duration_ms: z.number(),
});

export const testModelSettings = defineTool({
  name: "test_model_settings",
  description:
    "Send one short request to each model in these settings, or in the current ones, without saving.",
  route: "POST /settings/model/test",
  role: "admin",
  readOnly: true,
  input: choice,
  output: z.object({ ok: z.boolean(), items: z.array(trialView) }),
  async run(input, ctx) {
    const endpoint = await model.endpointFrom(ctx, input);
    const names = new Set([...Object.values(endpoint.models), endpoint.fallback_model ?? []].flat());
    const items = await Promise.all([...names].map((name) => tryModel(ctx, endpoint, name)));
    return { ok: items.every((item) => item.ok), items };
  },
});

async function tryModel(
  ctx: ToolContext,
  endpoint: Endpoint,
  name: string,
): Promise<z.infer<typeof trialView>> {
  const alone = {
    ...endpoint,
    models: { ...endpoint.models, liaison: name },
    fallback_model: null,
    timeout_ms: 30 * SECOND,
  };
  const outcome = await ctx.gateway.complete(alone, {
    agent: "liaison",
    messages: [{ role: "user", sections: ["Answer with the one word: ready"] }],
  });
  await recordUsage(ctx, { user_id: ctx.actor.user_id, agent: "test" }, outcome.attempts);
  const duration_ms = outcome.attempts.reduce((sum, attempt) => sum + attempt.duration_ms, 0);
  const failure = "failure" in outcome ? outcome.failure.message : null;
  return { model: name, ok: failure === null, message: failure ?? "The model answered.", duration_ms };
}
