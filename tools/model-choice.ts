import { z } from "zod";
import { pastedAddress } from "../core/model-address.ts";
import { cleanKey, LONGEST_KEY, ONE_WORD, whyNotOneWord } from "../core/model-key.ts";
import { PROVIDER_NAMES } from "../core/model-providers.ts";
import { text } from "./fields.ts";

const name = text(200).optional();

export const modelServer = z.object({
  provider: z
    .enum(PROVIDER_NAMES)
    .optional()
    .describe("Alone it sets the address. With base_url it says who is behind that address."),
  base_url: pastedAddress("https://api.openai.com/v1").optional(),
  api_key: z
    .string()
    .overwrite(cleanKey)
    .refine((key) => key.length <= LONGEST_KEY, `must be at most ${LONGEST_KEY} characters`)
    .regex(ONE_WORD, { error: whyNotOneWord })
    .optional()
    .describe(
      "Alone it goes to the provider that its prefix shows, or else to the address in use. Leave it out to keep the key in use for the same address.",
    ),
});

export const modelChoice = modelServer.extend({
  model: name.describe("One model for all three agents. If none is named, one is chosen."),
  models: z.object({ liaison: name, creator: name, critic: name }).optional(),
  fallback_model: z.string().trim().max(200).optional(),
  vision_model: z
    .string()
    .trim()
    .max(200)
    .optional()
    .describe("For pictures. It comes before AIMEE_MODEL_VISION, and empty means none."),
  window: z
    .int()
    .min(2048)
    .max(10_000_000)
    .nullable()
    .optional()
    .describe("How many tokens the model can hold."),
});
