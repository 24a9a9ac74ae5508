import { z } from "zod";
import { type FieldSpec, PLATFORM_NAMES, PLATFORMS } from "./platforms.ts";

export const platformSchema = z.enum(PLATFORM_NAMES);

export const draftSchema = z.object({
  platform: platformSchema,
  content: z.string().describe("The text, or the Markdown body of a blog post or an e-mail."),
  fields: z.record(z.string(), z.string()).describe("The platform's extra fields, such as a title."),
});

export const issueSchema = z.object({
  code: z.string(),
  message: z.string(),
  blocking: z.boolean().describe("The draft cannot be approved while this stands."),
});

export type Draft = z.infer<typeof draftSchema>;
export type Issue = z.infer<typeof issueSchema>;

/** The whole draft as text to show or copy. Any field may be sent, so one that the platform does not list is shown too. */
export function draftText({ platform, content, fields }: Draft): string {
  const { fields: written, asked = [] } = PLATFORMS[platform];
  const others = Object.keys(fields)
    .filter((name) => ![...written, ...asked].some((spec) => spec.name === name))
    .map((name) => ({ name, label: name }));
  const lines = (specs: readonly Pick<FieldSpec, "name" | "label">[]): string =>
    specs
      .filter(({ name }) => fields[name]?.trim())
      .map(({ name, label }) => `${label}: ${fields[name]}`)
      .join("\n");
  return [lines(written), content, lines([...asked, ...others])].filter(Boolean).join("\n\n");
}
