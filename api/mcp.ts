import { json, Router } from "express";
import { SignInNeeded } from "../core/errors.ts";
import { version } from "../core/paths.ts";
import { hasRole, lackOf } from "../domain/access/actor.ts";
import type { GraphContext, Runtime } from "../graphs/runtime.ts";
import { callTool, isReadOnly } from "../tools/tool.ts";
import { callerOf, requireCaller } from "./auth.ts";
import { explain, internalError } from "./errors.ts";
import { schemaOf } from "./openapi.ts";
import { MAX_BODY_BYTES } from "./routes.ts";
import { allTools, findTool } from "./tools.ts";

/** The tools over streamable HTTP. It keeps no session, so any process can answer any request. */
export function mcpRoutes(runtime: Runtime): Router {
  return Router()
    .use("/mcp", requireCaller(runtime), (_, response, next) => {
      if (callerOf(response).channel !== "api")
        throw new SignInNeeded("MCP needs an API token, as a Bearer header.");
      next();
    })
    .post("/mcp", json({ limit: MAX_BODY_BYTES }), async (request, response) => {
      const [
        { Server },
        { StreamableHTTPServerTransport },
        { CallToolRequestSchema, ListToolsRequestSchema },
      ] = await Promise.all([
        import("@modelcontextprotocol/sdk/server/index.js"),
        import("@modelcontextprotocol/sdk/server/streamableHttp.js"),
        import("@modelcontextprotocol/sdk/types.js"),
      ]);
      const ctx = { ...runtime, ...callerOf(response), channel: "mcp" };
      const server = new Server({ name: "aimee", version }, { capabilities: { tools: {} } });
      server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: toolsFor(ctx) }));
      server.setRequestHandler(CallToolRequestSchema, ({ params }) =>
        call(ctx, params.name, params.arguments),
      );
      const transport = new StreamableHTTPServerTransport({
        sessionIdGenerator: undefined,
        enableJsonResponse: true,
      });
      response.on("close", () => void server.close());
      await server.connect(transport);
      await transport.handleRequest(request, response, request.body);
    })
    .all("/mcp", (_, response) => void response.set("Allow", "POST").status(405).end());
}

/** Only those that the token could call. */
function toolsFor(ctx: GraphContext): object[] {
  return allTools
    .filter(({ role, needs }) => hasRole(ctx.actor, role) && !(needs && lackOf(ctx, needs)))
    .map((tool) => ({
      name: tool.name,
      description: tool.description,
      inputSchema: schemaOf(tool.input, "input"),
      annotations: { readOnlyHint: isReadOnly(tool) },
    }));
}

async function call(ctx: GraphContext, name: string, input: unknown): Promise<Record<string, unknown>> {
  const result = (value: unknown): object => ({
    content: [{ type: "text", text: JSON.stringify(value) }],
    structuredContent: value,
  });
  try {
    return { ...result(await callTool(findTool(name), ctx, input)) };
  } catch (err) {
    const known = explain(err);
    if (!known) ctx.log.error({ err, tool: name }, "an MCP call failed");
    const { code, message } = known ?? internalError();
    return { ...result({ error: { code, message } }), isError: true };
  }
}
