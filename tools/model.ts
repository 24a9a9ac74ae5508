import { z } from "zod";
import { adviceOn, bestOf } from "../agents/endpoint.ts";
import { listModels } from "../agents/gateway/models.ts";
import { deploymentIn } from "../core/model-address.ts";
import { usualAddress } from "../core/model-environment.ts";
import { PROVIDER_NAMES, PROVIDERS } from "../core/model-providers.ts";
import * as model from "../domain/settings/model.ts";
import { listOf, onlyPage, pageOf, text } from "./fields.ts";
import { modelChoice, modelServer } from "./model-choice.ts";
import { defineTool } from "./tool.ts";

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
  description: "Connect a model, without testing it. This comes before the environment's settings.",
  route: "PUT /settings/model",
  role: "admin",
  input: modelChoice.extend({
    blind_models: listOf(text(200), 0, 10)
      .optional()
      .describe("Models that are sent no picture, such as those that failed the test's."),
  }),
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

export const listModelProviders = defineTool({
  name: "list_model_providers",
  description: "The providers that Aimee knows: their addresses, how their keys begin, and where to get one.",
  route: "GET /settings/model/providers",
  role: "admin",
  input: z.object({}),
  output: pageOf(
    z.object({
      name: z.enum(PROVIDER_NAMES),
      label: z.string(),
      base_url: z.string().nullable(),
      key_prefixes: z.array(z.string()),
      key_page: z.string().nullable(),
      local: z.boolean(),
    }),
  ),
  run: async (_, { config }) =>
    onlyPage(
      PROVIDER_NAMES.map((name) => {
        const { label, key_prefixes = [], key_page = null, local = false } = PROVIDERS[name];
        return { name, label, base_url: usualAddress(name, config.settings), key_prefixes, key_page, local };
      }),
    ),
});

export const listEndpointModels = defineTool({
  name: "list_models",
  description:
    "The chat models at this endpoint, or at the current one, the most fitting first. Nothing is saved.",
  // A key has no place in a query.
  route: "POST /settings/model/list",
  role: "admin",
  readOnly: true,
  input: modelServer,
  output: z.object({
    provider: z.enum(PROVIDER_NAMES),
    base_url: z.string(),
    state: z.enum(["listed", "no-list", "bad-key", "down"]),
    items: z.array(z.object({ id: z.string(), tools: z.boolean().nullable(), sees: z.boolean().nullable() })),
    suggested: z.string().nullable(),
    advice: z.string().nullable().describe("What to do, if something is wrong or no model is suggested."),
  }),
  async run(input, ctx) {
    const server = await model.endpointFrom(ctx, input);
    const { provider, base_url } = server;
    const list = await listModels(server);
    const suggested = deploymentIn(base_url) ?? bestOf(list) ?? null;
    const models = list.kind === "listed" ? list.models : [];
    return {
      provider,
      base_url,
      state: list.kind,
      items: models.map(({ id, tools = null, sees = null }) => ({ id, tools, sees })),
      suggested,
      advice: suggested && !("message" in list) ? null : adviceOn(list, provider),
    };
  },
});
