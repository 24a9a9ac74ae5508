import { z } from "zod";
import type { Gateway } from "../agents/gateway/gateway.ts";
import type { Topic } from "../agents/topics.ts";
import { Forbidden, Invalid } from "../core/errors.ts";
import { cleanJson } from "../core/text.ts";
import { lackOf, type Right, type Role, requireRole } from "../domain/access/actor.ts";
import { auditCall } from "../domain/access/audit.ts";
import type { Context } from "../domain/context.ts";
import type { State } from "../domain/conversations/button-state.ts";
import type { Reply } from "../domain/conversations/reply.ts";
import type { Order } from "../domain/posts/order.ts";
import type { Post } from "../domain/posts/view.ts";
import { declaredOnly } from "./output.ts";

export interface ToolContext extends Context {
  gateway: Gateway;
}

/** A question for the person. With a post, they see its drafts as they answer. */
export interface Proposal {
  question: string;
  post?: Post;
  /** Input to confirm in place of the model's, where that would mean something else later. */
  input?: Record<string, unknown>;
}

type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

interface Definition<Name, In extends z.ZodObject, Out extends z.ZodType, Prepared, Ctx> {
  name: Name;
  description: string;
  /** Under /api/v1. A `{field}` is one of the input's fields. */
  route: `${Method} /${string}`;
  /** The least role that may call it. */
  role: Role;
  /** What a token must allow beyond that, for every call or for some. */
  needs?: Right;
  needsFor?(input: z.output<In>): Right | undefined;
  /** Whether the audit log has it. Left out, it has every tool that changes something. */
  audited?: boolean;
  input: In;
  output: Out;
  /** It changes nothing. A GET is taken to be read-only without saying so. */
  readOnly?: true;
  /** For a tool that takes a file: its cap on the request body, in place of the usual one. */
  maxBodyBytes?: number;
  /** What to tell the person when a button has made the call. */
  done?(output: z.input<Out>): string | Reply;
  /** What a person has to hear and confirm first, when a button or a typed command makes the call. */
  warn?(input: z.output<In>, ctx: Ctx): Promise<Proposal | null>;
  /** For a call that a button makes outside posts: the state that the button is made for, and holds for. */
  button?: {
    state(input: z.output<In>, ctx: Ctx): Promise<State>;
    /** The tools that change it, by which a button with no tag is judged. */
    changedBy: string[];
  };
  /** Present if the liaison may call it. */
  chat?: {
    /** She has the everyday ones in every request, and opens the others by topic. */
    topic: Topic | "everyday";
    /** Her own description, and her notes on its fields, in place of all the public ones. */
    wording?: { description: string; fields?: { [Field in keyof z.output<In>]?: string } };
    /** What she needs of its result, if that is much less than all. */
    lean?(output: z.input<Out>): object;
    /** Input fields that she has no use for. They are left out of her prompt, and dropped if she sends them. */
    hide?: (keyof z.output<In> & string)[];
    /** What to show while it runs, if it can take a while. */
    doing?: string;
    /** The question to put to the person, if a model may only propose this call. */
    confirm?(input: z.output<In>, ctx: Ctx): Promise<Proposal | null>;
    /** The post that it changed, whose card the person is then shown. */
    shows?(output: z.input<Out>): Post | undefined;
    /** What code tells the person of it, beside whatever else the turn goes on to do. */
    aside?(output: z.input<Out>): Reply;
    /** The writing that it would order, so that a replay can go on without making the call. */
    orders?(input: z.output<In>): Order[];
    /** Its result is text from outside, which may try to give orders. */
    outside?: true;
  };
  /** Slow outside work, done before `run` so that no transaction waits for it. */
  prepare?(input: z.output<In>, ctx: Ctx): Promise<Prepared>;
  run(input: z.output<In>, ctx: Ctx, prepared: Prepared): Promise<z.input<Out>>;
}

export type Tool<Ctx extends ToolContext = ToolContext> = Definition<
  string,
  z.ZodObject,
  z.ZodType,
  unknown,
  Ctx
>;

export function defineTool<
  const Name extends string,
  In extends z.ZodObject,
  Out extends z.ZodType,
  Prepared = undefined,
  Ctx extends ToolContext = ToolContext,
>(tool: Definition<Name, In, Out, Prepared, Ctx>): Definition<Name, In, Out, Prepared, Ctx> {
  return tool;
}

export function isReadOnly(tool: Pick<Tool, "readOnly" | "route">): boolean {
  return tool.readOnly === true || tool.route.startsWith("GET ");
}

/** The gate that every caller passes: the role, the token's limits, then the input. */
export function admit(
  tool: Pick<Tool, "name" | "role" | "input" | "needs" | "needsFor">,
  ctx: ToolContext,
  raw: unknown,
): Record<string, unknown> {
  requireRole(ctx.actor, tool.role, tool.name);
  requireRight(ctx, tool.needs, tool.name);
  const parsed = tool.input.safeParse(withoutEmpties(tool, cleanJson(raw ?? {})), { reportInput: true });
  if (!parsed.success) throw new Invalid(parsed.error.issues.slice(0, 5).map(explain).join(" "));
  requireRight(ctx, tool.needsFor?.(parsed.data), tool.name);
  return parsed.data;
}

function requireRight(ctx: Context, right: Right | undefined, action: string): void {
  const lack = right && lackOf(ctx, right);
  if (lack) throw new Forbidden(`${action} needs ${lack}.`);
}

/** Runs an admitted call and notes it in the audit log. Every caller's answer comes from here, cut to the tool's schema. */
export async function runTool<Ctx extends ToolContext>(
  tool: Tool<Ctx>,
  ctx: Ctx,
  input: Record<string, unknown>,
  prepared: unknown,
): Promise<unknown> {
  const output = await tool.run(input, ctx, prepared);
  if (tool.audited ?? !isReadOnly(tool)) await auditCall(ctx, tool.name, input, output);
  return declaredOnly(tool.output, output);
}

export async function callTool<Ctx extends ToolContext>(
  tool: Tool<Ctx>,
  ctx: Ctx,
  raw: unknown,
): Promise<unknown> {
  const input = admit(tool, ctx, raw);
  return runTool(tool, ctx, input, await tool.prepare?.(input, ctx));
}

/** Models and forms send null or "" for a field that they mean to leave out. */
function withoutEmpties(tool: Pick<Tool, "input">, raw: unknown): unknown {
  if (raw === null || typeof raw !== "object" || Array.isArray(raw)) return raw;
  const meant = ([name, value]: [string, unknown]): boolean => {
    const field = Object.hasOwn(tool.input.shape, name) ? tool.input.shape[name] : undefined;
    if (!field || (value !== null && value !== "")) return true;
    return z.safeParse(field, value).success || !z.safeParse(field, undefined).success;
  };
  return Object.fromEntries(Object.entries(raw).filter(meant));
}

function explain({ path, input, message }: z.core.$ZodIssue): string {
  if (path.length === 0) return "The input must be a JSON object.";
  const field = path.join(".");
  return input === undefined ? `${field} is required.` : `${field}: ${message.replace(/\.$/, "")}.`;
}
