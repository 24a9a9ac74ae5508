import type { z } from "zod";
import type { allTools } from "./tools.ts";

// The server's types as the pages see them.

export type { DraftState, LiveDraft, LiveEvent } from "../domain/events.ts";

type AnyTool = (typeof allTools)[number];

export type ToolName = AnyTool["name"];
export type ToolInput<Name extends ToolName> = z.input<Extract<AnyTool, { name: Name }>["input"]>;
export type ToolOutput<Name extends ToolName> = z.output<Extract<AnyTool, { name: Name }>["output"]>;
