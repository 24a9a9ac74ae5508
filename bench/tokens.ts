import { getEncoding } from "js-tiktoken";
import { openCafe, POSTS } from "./cafe.ts";
import { type Figure, inTurn } from "./figures.ts";
import type { Exchange, ModelRequest } from "./model.ts";
import type { Rig, Subject } from "./rig.ts";
import { talker } from "./turns.ts";

const encoding = getEncoding("o200k_base");
const AGENTS = ["liaison", "creator", "critic"];

const count = (tokens: number): string => tokens.toLocaleString("en");
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** As JSON, in the order in which a provider's cache reads a request. */
function tokensOf({ tools, response_format, messages }: ModelRequest): number[] {
  return encoding.encode(JSON.stringify({ tools, response_format, messages }));
}

function sharedLength(a: number[], b: number[]): number {
  const parting = a.findIndex((token, at) => token !== b[at]);
  return parting < 0 ? a.length : parting;
}

interface Call {
  agent: string;
  input: number;
  output: number;
  /** The longest start that an earlier request had too. */
  unchanged: number;
}

function counted(exchanges: Exchange[]): Call[] {
  const requests = exchanges.map(({ request }) => tokensOf(request));
  return exchanges.map(({ agent, answer }, at) => {
    const [own = [], earlier] = [requests[at], requests.slice(0, at)];
    const unchanged = Math.max(0, ...earlier.map((other) => sharedLength(own, other)));
    return { agent, input: own.length, output: encoding.encode(answer).length, unchanged };
  });
}

/** The calls of a café's two posts, asked for one after the other. */
async function twoPosts(rig: Rig, subject: Subject): Promise<[first: Call[], second: Call[]]> {
  const clientId = await openCafe(rig, subject);
  const log: Exchange[] = [];
  rig.model.log = log;
  for (const { brief, drafts } of POSTS) {
    rig.model.drafts = { X: drafts.twitter, LinkedIn: drafts.linkedin, Facebook: drafts.facebook };
    await subject.call("send_message", { text: `For client ${clientId}: ${brief}` });
  }
  rig.model.drafts = {};
  if (log.length !== 14) throw new Error(`Two posts took ${log.length} model calls, and not 14.`);
  const calls = counted(log);
  return [calls.slice(0, 7), calls.slice(7)];
}

/** The history is at its longest once in five turns. */
async function lateRequest(rig: Rig, subject: Subject): Promise<number> {
  const { draft } = await talker(subject);
  await inTurn(195, draft);
  const log: Exchange[] = [];
  rig.model.log = log;
  await inTurn(5, draft);
  return Math.max(...log.map(({ agent, request }) => (agent === "liaison" ? tokensOf(request).length : 0)));
}

export async function tokens(rig: Rig): Promise<Figure[]> {
  const subject = await rig.aimee();
  const [first, second] = await twoPosts(rig, subject);
  const late = await lateRequest(rig, subject);
  rig.model.log = undefined;

  const total = (calls: Call[], kind: Exclude<keyof Call, "agent">): number =>
    sum(calls.map((call) => call[kind]));
  const byAgent = (kind: "input" | "output"): string =>
    AGENTS.map(
      (name) =>
        `${name} ${count(
          total(
            first.filter(({ agent }) => agent === name),
            kind,
          ),
        )}`,
    ).join(", ");
  const share = (calls: Call[]): string =>
    `${Math.round((100 * total(calls, "unchanged")) / total(calls, "input"))}%`;
  const atMost = (measure: string, result: number, target: number): Figure => ({
    measure,
    result: `${count(result)} tokens`,
    target: count(target),
    met: result <= target,
  });
  return [
    atMost("The liaison's first request, with its tools", first[0]?.input ?? Number.NaN, 2500),
    atMost("Her request at turn 200", late, 6000),
    atMost("Input of a post for three platforms", total(first, "input"), 9000),
    { measure: "That input, by agent", result: byAgent("input") },
    { measure: "Its output, by agent", result: byAgent("output") },
    { measure: "Its input in an unchanged prefix", result: share(first) },
    {
      measure: "The same for the next post",
      result: `${share(second)} of ${count(total(second, "input"))} tokens`,
    },
  ];
}
