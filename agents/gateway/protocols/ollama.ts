import { ChatOllama } from "@langchain/ollama";
import { z } from "zod";
import { hasPictures, ModelFailure } from "../../chat.ts";
import { cannotSee } from "../faults.ts";
import { rootOf } from "../http.ts";
import { tokensIn } from "../window.ts";
import { callsOf, gather, toLangChain, toolsOf, usageOf } from "./messages.ts";
import { COMMON_FIELDS, type Received, type Sending, type Speaker } from "./protocol.ts";

// Ollama's own API. Only here can a request ask for more than the usual window of 4,096 tokens.

/** A window takes memory whether it is used or not. */
const WINDOWS = [8192, 16_384, 32_768];
const ROOM_TO_ANSWER = 2000;

const shownSchema = z.object({
  capabilities: z.array(z.string()).optional(),
  model_info: z.record(z.string(), z.unknown()).default({}),
});

interface Known {
  longest: number;
  blind: boolean;
  /** It only grows, since Ollama loads the model anew for each change. */
  window: number;
}

const known = new Map<string, Known>();

export async function send(sending: Sending): Promise<Received> {
  const { server, model, request, window } = sending;
  // Some versions leave a picture out, and let the model make something up.
  if (known.get(keyOf(sending))?.blind && hasPictures(request))
    throw new ModelFailure("cannot_see", cannotSee(model));
  // LangChain has no such option. Without it, Ollama drops whatever does not fit and says nothing.
  const fetch: Sending["fetch"] = (address, init) =>
    sending.fetch(address, {
      ...init,
      body: JSON.stringify({ ...JSON.parse(String(init?.body)), truncate: false }),
    });
  const chat = new ChatOllama({
    ...COMMON_FIELDS,
    model,
    baseUrl: rootOf(server, "own"),
    numCtx: window,
    fetch,
  });
  const chunks = await chat.stream(toLangChain(request.messages), {
    tools: toolsOf(request.tools),
    format: request.format?.schema,
  });
  const answer = await gather(chunks, sending);
  return {
    text: answer?.text ?? "",
    calls: callsOf(answer),
    stop: answer && (answer.response_metadata.done_reason === "length" ? "length" : "done"),
    usage: usageOf(answer),
  };
}

export const chooseWindow: Speaker["chooseWindow"] = async (asking, wanted) => {
  const about = known.get(keyOf(asking)) ?? (await show(asking));
  if (about) known.set(keyOf(asking), about);
  // Half as much again, since many languages take more tokens than the estimate.
  const needed = Math.max(about?.window ?? 0, 1.5 * tokensIn(asking.request) + ROOM_TO_ANSWER);
  const window = WINDOWS.find((size) => size >= needed) ?? Math.max(...WINDOWS);
  if (about) about.window = window;
  return Math.min(wanted ?? window, about?.longest ?? Infinity);
};

function keyOf({ server, model }: Pick<Sending, "server" | "model">): string {
  return `${server.base_url} ${model}`;
}

/** If it will not say, the chat request finds out why. */
async function show({
  server,
  model,
  fetch,
}: Pick<Sending, "server" | "model" | "fetch">): Promise<Known | undefined> {
  const asked = { method: "POST", body: JSON.stringify({ model }) };
  const shown = await fetch(`${rootOf(server, "own")}/api/show`, asked)
    .then(async (response) => shownSchema.parse(await response.json()))
    .catch(() => undefined);
  if (!shown) return undefined;
  const { capabilities, model_info: info } = shown;
  return {
    longest: Number(info[`${info["general.architecture"]}.context_length`]) || Infinity,
    blind: capabilities?.includes("vision") === false,
    window: 0,
  };
}
