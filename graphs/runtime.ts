import type { Gateway } from "../agents/gateway/gateway.ts";
import type { EmbeddedPostgres } from "../core/embedded/postgres.ts";
import type { Services } from "../domain/context.ts";
import type { Tool, ToolContext } from "../tools/tool.ts";
import type { Engine } from "./engine.ts";

/** The services, with what it takes to run a graph. */
export interface Runtime extends Services {
  gateway: Gateway;
  /** Null when DATABASE_URL names the database. */
  embedded: EmbeddedPostgres | null;
  /** LangGraph is slow to import, so a process loads it only when it first needs it. */
  engine(): Promise<Engine>;
}

export type GraphContext = Runtime & ToolContext;

/** Any tool, those that run a graph included. */
export type GraphTool = Tool<GraphContext>;
