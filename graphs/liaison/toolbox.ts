import { z } from "zod";
import type { JsonSchema, ToolCall, ToolSpec } from "../../agents/chat.ts";
import { OPEN_TOOLS, type Topic } from "../../agents/topics.ts";
import { Invalid } from "../../core/errors.ts";
import { clip } from "../../core/text.ts";
import { tools } from "../../tools/index.ts";
import type { Tool } from "../../tools/tool.ts";

const byName = new Map<string, Tool>(tools.map((tool) => [tool.name, tool]));

export function toolNamed(name: string): Tool {
  const tool = byName.get(name);
  if (!tool) throw new Invalid(`There is no tool named ${clip(name, 80)}.`, "unknown_tool");
  return tool;
}

/** What the liaison is told of her tools, made from their definitions. */
export const chatTools: ToolSpec[] = [...byName.values()]
  .filter((tool) => tool.chat)
  // In a fixed order, or moving a definition would change every prompt.
  .sort((a, b) => (a.name < b.name ? -1 : 1))
  .map((tool) => ({
    name: tool.name,
    description: tool.chat?.wording?.description ?? tool.description,
    parameters: parametersOf(tool),
  }));

export function specsOf(topic: Topic | "everyday"): ToolSpec[] {
  return chatTools.filter(({ name }) => byName.get(name)?.chat?.topic === topic);
}

function parametersOf({ input, chat }: Tool): JsonSchema {
  const shown = Object.entries(input.shape).filter(([name]) => !chat?.hide?.includes(name));
  const { $schema: _, ...schema } = z.toJSONSchema(z.object(Object.fromEntries(shown)), {
    io: "input",
    // Bounds cost tokens in every prompt, and a call that breaks one is told so.
    override: ({ jsonSchema }) => {
      for (const bound of ["minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems", "pattern"])
        delete jsonSchema[bound];
    },
  });
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    if (!chat?.wording || typeof field === "boolean") continue;
    field.description = chat.wording.fields?.[name];
    // The platforms are spelt out once, for a new post.
    if (name.startsWith("platform") && !schema.required?.includes(name)) withoutChoices(field);
  }
  return schema;
}

function withoutChoices(field: JsonSchema): void {
  delete ((field.items as JsonSchema | undefined) ?? field).enum;
}

/** The tool and input that a model asked for, opened or not. It throws what the model needs to hear to do better. */
export function readToolCall(call: ToolCall): { tool: Tool; input: Record<string, unknown> } {
  const tool = byName.get(call.name);
  if (!tool?.chat) {
    const message = `You have no tool named ${clip(call.name, 80)}. ${OPEN_TOOLS} gives you those of a topic.`;
    throw new Invalid(message, "unknown_tool");
  }
  const { hide = [] } = tool.chat;
  const input = argumentsOf(call);
  if (!input) {
    const message =
      "The arguments were cut off or are not a valid JSON object, so nothing was run. Call the tool again.";
    throw new Invalid(message, "invalid_arguments");
  }
  return { tool, input: Object.fromEntries(Object.entries(input).filter(([name]) => !hide.includes(name))) };
}

export function argumentsOf(call: ToolCall): Record<string, unknown> | undefined {
  return z.record(z.string(), z.unknown()).safeParse(parseJson(call.arguments.trim() || "{}")).data;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
