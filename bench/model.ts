import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export interface ModelRequest {
  messages: { role: string; content: string | null }[];
  tools?: unknown[];
  stream?: boolean;
  response_format?: { json_schema?: { name: string } };
}

/** A request, and the text or tool call that answered it. */
export interface Exchange {
  agent: string;
  request: ModelRequest;
  answer: string;
}

interface Reply {
  content: string | null;
  tool_calls?: {
    index: number;
    id: string;
    type: "function";
    function: { name: string; arguments: string };
  }[];
}

const WORDS =
  "apple basil butter cherry copper corner crumb early evening fennel garden ginger harbour hazel honey kettle lantern lemon linen maple meadow mint morning oven pastry pear pepper plum quiet river rosemary saffron seed shade spoon table terrace thyme toast walnut warm willow window".split(
    " ",
  );

function agentOf({ response_format }: ModelRequest): string {
  const format = response_format?.json_schema?.name;
  return format === "verdict" ? "critic" : format ? "creator" : "liaison";
}

/** An OpenAI-compatible server on loopback whose drafts always pass. */
export class FakeModel {
  delayMs = 0;
  calls = 0;
  waiting = 0;
  /** While this is set, calls wait for it. */
  hold: Promise<void> | undefined;
  /** While this is set, calls are added to it. */
  log: Exchange[] | undefined;
  /** What to write, by a platform's label, in place of random words. */
  drafts: Record<string, string> = {};
  #seed = 1;
  readonly #server = createServer((request, response) => void this.#answer(request, response));

  async start(): Promise<string> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}/v1`;
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #answer(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    if (incoming.method !== "POST") return void response.end("{}");
    const due = this.delayMs > 0 && sleep(this.delayMs);
    const request = (await json(incoming)) as ModelRequest;
    this.calls += 1;
    this.waiting += 1;
    await Promise.all([due, this.hold]);
    this.waiting -= 1;
    const message = { role: "assistant", ...this.#reply(request) };
    const answer = message.content ?? JSON.stringify(message.tool_calls?.[0]?.function);
    this.log?.push({ agent: agentOf(request), request, answer });
    const choice = { index: 0, finish_reason: "tool_calls" in message ? "tool_calls" : "stop" };
    const head = {
      id: `call-${this.calls}`,
      model: "bench",
      usage: { prompt_tokens: 100, completion_tokens: 50, total_tokens: 150 },
    };
    response.setHeader("content-type", request.stream ? "text/event-stream" : "application/json");
    if (!request.stream)
      return void response.end(JSON.stringify({ ...head, choices: [{ ...choice, message }] }));
    response.end(
      `data: ${JSON.stringify({ ...head, choices: [{ ...choice, delta: message }] })}\n\ndata: [DONE]\n\n`,
    );
  }

  #reply(request: ModelRequest): Reply {
    const [agent, asked] = [agentOf(request), request.messages.at(-1)?.content ?? ""];
    if (agent === "critic") return { content: JSON.stringify({ pass: true, issues: [] }) };
    if (agent === "creator") {
      const platform = /^# Platform: (.+)/m.exec(asked)?.[1] ?? "";
      return { content: JSON.stringify({ text: this.drafts[platform] ?? this.#sentence(32) }) };
    }
    const [, client_id, brief] = /^For client (\d+): (.*)/.exec(asked) ?? [];
    if (!brief) return { content: this.#sentence(20) };
    const input = { client_id: Number(client_id), brief, platforms: ["twitter", "linkedin", "facebook"] };
    return {
      content: null,
      tool_calls: [
        {
          index: 0,
          id: `tool-${this.calls}`,
          type: "function",
          function: { name: "generate_content", arguments: JSON.stringify(input) },
        },
      ],
    };
  }

  /** Never the same twice, or the critic would send it back as a near-copy. */
  #sentence(length: number): string {
    const word = (): string | undefined => {
      this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) >>> 0;
      return WORDS[(this.#seed >>> 8) % WORDS.length];
    };
    return `${Array.from({ length }, word).join(" ")}.`;
  }
}
