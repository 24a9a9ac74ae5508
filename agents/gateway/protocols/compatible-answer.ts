import { ReadableStream } from "node:stream/web";
import { createParser } from "eventsource-parser";
import { ErrorResponse } from "../http.ts";
import { type CallPart, packetSchema } from "./compatible-packet.ts";
import { NO_USAGE, type Received } from "./protocol.ts";

/** What a model added to its message, and to each of its calls. */
export interface Extras {
  message: Record<string, unknown>;
  calls: Record<string, unknown>[];
}

/** Servers refuse most of their own fields when these come back, but not the ones that hold reasoning. */
const REASONING = /reasoning|thinking|thought|extra_content/;

/**
 * Servers that copy OpenAI's API differ in small ways: no role, every call numbered 0, a whole answer in place
 * of a stream, an error under status 200. This passes an answer on as OpenAI would stream it, and notes the rest.
 */
export class CompatibleAnswer {
  #usage = NO_USAGE;
  #stop: Received["stop"];
  #ended = false;
  #streamed = false;
  #fromOllama = false;
  readonly #extras: Extras = { message: {}, calls: [] };
  readonly #calls: Pick<CallPart, "index" | "id">[] = [];

  asStandardStream(response: Response): Response {
    const encoder = new TextEncoder();
    const events = async function* (answer: CompatibleAnswer): AsyncGenerator<Uint8Array> {
      for await (const packet of packetsOf(response)) {
        const choices = [{ index: 0, delta: answer.#read(packet) }];
        yield encoder.encode(`data: ${JSON.stringify({ choices })}\n\n`);
      }
      if (!answer.#streamed && !answer.#ended) throw new SyntaxError("The body holds no answer.");
    };
    return new Response(ReadableStream.from(events(this)) as BodyInit);
  }

  noted(): Omit<Received, "text" | "calls"> {
    const { message, calls } = this.#extras;
    const any = [message, ...calls].some((fields) => Object.keys(fields).length > 0);
    return {
      stop: this.#ended ? (this.#stop ?? "done") : undefined,
      usage: this.#usage,
      attached: any ? this.#extras : undefined,
      from_ollama: this.#fromOllama,
    };
  }

  #read(data: unknown): object {
    const packet = packetSchema.parse(data);
    const { delta, message, finish_reason, error } = packet.choices?.[0] ?? {};
    const reason = finish_reason?.toLowerCase() ?? "";
    const failure = packet.error || error || (reason === "error" && "The model stopped with an error");
    if (failure) throw new ErrorResponse(200, { error: failure });

    const { content = "", refusal, tool_calls = [], ...others } = delta ?? message ?? {};
    const whole = !delta && message !== undefined;
    this.#usage = packet.usage ?? packet.x_groq?.usage ?? this.#usage;
    this.#fromOllama ||= packet.system_fingerprint === "fp_ollama";
    this.#streamed ||= delta !== undefined;
    if (/^(length|max_tokens|model_length)$/.test(reason)) this.#stop = "length";
    if (reason === "content_filter" || refusal) this.#stop = "filtered";
    this.#ended ||= whole || (reason !== "" && (this.#streamed || this.#stop !== undefined));
    for (const [name, value] of Object.entries(others))
      if (REASONING.test(name) && value !== null)
        this.#extras.message[name] = joined(this.#extras.message[name], value);
    return { role: "assistant", content, tool_calls: tool_calls.map((part) => this.#readCall(part, whole)) };
  }

  #readCall({ index, id, type: _, function: given, ...extras }: CallPart, whole: boolean): object {
    const { name, arguments: input = "" } = given ?? {};
    let place = this.#calls.findLastIndex((call) => call.index === index || index === undefined);
    // Where every call is numbered 0, or none is, a name under another id begins the next.
    const begins =
      whole || place < 0 || (name && (id ? id !== this.#calls[place]?.id : input.startsWith("{")));
    if (begins) place = this.#calls.push({ index, id }) - 1;
    this.#extras.calls[place] = { ...this.#extras.calls[place], ...extras };
    return { index: place, ...(begins && { id }), function: { ...(begins && { name }), arguments: input } };
  }
}

/** The events of a stream, whatever it is labelled, or else the one whole answer. */
async function* packetsOf({ body }: Response): AsyncGenerator<unknown> {
  const events: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => events.push(data) });
  let plain: string | null = "";
  for await (const text of body?.pipeThrough(new TextDecoderStream()) ?? []) {
    parser.feed(text);
    plain = plain === null || events.length > 0 ? null : plain + text;
    for (const data of events.splice(0)) if (!data.startsWith("[DONE]")) yield JSON.parse(data);
  }
  parser.feed("\n\n");
  for (const data of plain === null || events.length > 0 ? events : [plain])
    if (!data.startsWith("[DONE]")) yield JSON.parse(data);
}

/** Reasoning is streamed in pieces too: as text, or as OpenRouter's list of numbered blocks. */
function joined(before: unknown, piece: unknown): unknown {
  if (typeof before === "string" && typeof piece === "string") return before + piece;
  if (!Array.isArray(before) || !Array.isArray(piece)) return piece;
  const blocks: Record<string, unknown>[] = [...before];
  for (const block of piece as Record<string, unknown>[]) {
    const last = blocks.at(-1);
    const field = ["text", "summary"].find((name) => last && name in last);
    if (last && field && last.type === block.type && last.index === block.index)
      blocks[blocks.length - 1] = { ...last, ...block, [field]: `${last[field] ?? ""}${block[field] ?? ""}` };
    else blocks.push(block);
  }
  return blocks;
}
