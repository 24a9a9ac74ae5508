import { z } from "zod";
import { pastedAddress } from "./model-address.ts";
import { cleanKey, ONE_WORD, whyNotOneWord } from "./model-key.ts";
import { PROVIDER_NAMES } from "./model-providers.ts";
import { text, whole } from "./setting-fields.ts";

const OPENROUTER = "https://openrouter.ai/api/v1";

const pastedKey = z
  .string()
  .overwrite(cleanKey)
  .regex(ONE_WORD, { error: whyNotOneWord })
  .transform((key) => key || undefined)
  .optional();

export const modelVariables = z.object({
  OPENAI_API_KEY: pastedKey,
  OPENAI_BASE_URL: pastedAddress("http://localhost:11434/v1").optional(),
  OPENROUTER_API_KEY: pastedKey,
  OPENROUTER_BASE_URL: pastedAddress(OPENROUTER).default(OPENROUTER),
  AIMEE_MODEL_PROVIDER: z
    .string()
    .transform((name) => name.toLowerCase().replace(/[\s_-]/g, ""))
    .pipe(z.enum(PROVIDER_NAMES, `must be one of ${PROVIDER_NAMES.join(", ")}`))
    .optional(),
  AIMEE_MODEL_WINDOW: whole(2048, 10_000_000).optional(),
  AIMEE_MODEL: text,
  AIMEE_MODEL_LIAISON: text,
  AIMEE_MODEL_CREATOR: text,
  AIMEE_MODEL_CRITIC: text,
  AIMEE_MODEL_FALLBACK: text,
  AIMEE_MODEL_TIMEOUT: whole(1, 3600).default(180),
  AIMEE_MODEL_VISION: text,
  AIMEE_MODEL_TRANSCRIPTION: z.string().default("whisper-1"),
});

export type ModelVariables = z.output<typeof modelVariables>;
