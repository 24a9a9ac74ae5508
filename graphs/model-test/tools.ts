import { z } from "zod";
import { ModelFailure } from "../../agents/chat.ts";
import { withModels } from "../../agents/endpoint.ts";
import { listModels } from "../../agents/gateway/models.ts";
import { KeyWithheld } from "../../core/model-key.ts";
import { endpointFrom } from "../../domain/settings/model.ts";
import { modelChoice } from "../../tools/model-choice.ts";
import { defineTool } from "../../tools/tool.ts";
import { notTried, trialView, tryModels } from "./trial.ts";

export const testModelSettings = defineTool({
  name: "test_model_settings",
  description:
    "Try each model in these settings, or in the current ones, without saving: the liaison's prompt, a tool round trip, a structured answer and a picture.",
  route: "POST /settings/model/test",
  role: "admin",
  readOnly: true,
  input: modelChoice,
  output: z.object({ ok: z.boolean(), items: z.array(trialView) }),
  async run(input, ctx) {
    try {
      const given = await endpointFrom(ctx, input);
      const items = await tryModels(
        ctx,
        given.unnamed?.length ? withModels(given, await listModels(given)) : given,
      );
      return { ok: items.every(({ ok }) => ok), items };
    } catch (error) {
      // The server has no model to try, or is not asked.
      if (error instanceof ModelFailure || error instanceof KeyWithheld)
        return { ok: false, items: [notTried("", error.message)] };
      throw error;
    }
  },
});
