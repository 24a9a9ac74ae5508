import { z } from "zod";

// The kinds of value that settings have. Each error completes the sentence "<NAME> …".

export function whole(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

export function address(protocol: RegExp, example: string): z.ZodOptional<z.ZodType<string>> {
  return z
    .url({ protocol, error: `must be an address such as ${example}` })
    .transform((url) => url.replace(/\/+$/, ""))
    .optional();
}

export const web = (example: string): z.ZodOptional<z.ZodType<string>> => address(/^https?$/, example);
/** Where an outside service is. */
export const base = (standard: string): z.ZodDefault<ReturnType<typeof web>> =>
  web(standard).default(standard);
export const text = z.string().optional();
export const key = z
  .string()
  .regex(/^[\x21-\x7e]+$/, "must be one word of plain ASCII characters")
  .optional();
