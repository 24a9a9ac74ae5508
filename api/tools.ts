import { Invalid } from "../core/errors.ts";
import * as modelTest from "../graphs/model-test/tools.ts";
import * as replay from "../graphs/replay/tools.ts";
import type { GraphTool } from "../graphs/runtime.ts";
import * as jobs from "../queues/tools.ts";
import { tools } from "../tools/index.ts";
import * as operations from "./operations/tools.ts";

/** Every tool that is served: those in tools/, and those that need a graph or a queue. */
export const allTools = [...tools, ...Object.values({ ...modelTest, ...replay, ...jobs, ...operations })];

export function findTool(name: string): GraphTool {
  const tool = allTools.find((candidate) => candidate.name === name);
  if (!tool) throw new Invalid(`There is no tool named ${name}. \`aimee call\` lists them.`, "unknown_tool");
  return tool;
}
