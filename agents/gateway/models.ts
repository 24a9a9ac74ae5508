import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import { messageOf } from "../../core/errors.ts";
import { nameOf } from "../../core/model-providers.ts";
import { readComplaint } from "./complaint.ts";
import { requestTo, rootOf, type Server } from "./http.ts";
import { type Listed, ranked } from "./model-ranking.ts";

const PATIENCE = 5 * SECOND;
const MOST_INSTALLED = 100;

export type ModelList =
  /** Those that can chat, the most fitting first. */
  | { kind: "listed"; models: Listed[] }
  /** The server answers, but does not say what it has. */
  | { kind: "no-list" }
  | { kind: "bad-key" | "down"; message: string };

class NoAnswer extends Error {
  constructor(
    readonly kind: "bad-key" | "down",
    message: string,
  ) {
    super(message);
  }
}

/** Gives undefined for a route that the server lacks. */
type Get = (address: string, body?: object) => Promise<unknown>;

/** Listing costs nothing, so it is also how the server and the key are probed. */
export async function listModels(server: Server): Promise<ModelList> {
  const get: Get = (address, body) => read(server, address, body);
  try {
    const models = await listOf(server, get);
    return models ? { kind: "listed", models: ranked(models) } : { kind: "no-list" };
  } catch (error) {
    if (error instanceof NoAnswer) return { kind: error.kind, message: error.message };
    throw error;
  }
}

async function listOf(server: Server, get: Get): Promise<Listed[] | undefined> {
  const [root, own] = [rootOf(server), rootOf(server, "own")];
  const usual = async (query = ""): Promise<Listed[] | undefined> =>
    usualList(await get(`${root}/models${query}`));
  switch (server.provider) {
    case "ollama":
      return (await ollamaList(own, get)) ?? usual();
    case "lmstudio":
      return lmStudioList(await get(`${own}/api/v1/models`)) ?? usual();
    case "anthropic":
      return usual("?limit=1000");
    case "openrouter":
      // Its list is open to all, and so says nothing about the key.
      return get(`${root}/key`).then(() => usual());
    case "azure":
      // It lists what could be deployed, and only a deployment can be called.
      return usual().then(() => undefined);
    default:
      return usual();
  }
}

async function read(server: Server, address: string, sent?: object): Promise<unknown> {
  const { host } = new URL(address);
  const init = {
    ...(sent && { method: "POST", body: JSON.stringify(sent) }),
    signal: AbortSignal.timeout(PATIENCE),
  };
  const { status, text } = await requestTo(server, address, init)
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch((error: Error) => {
      const cause = messageOf(error.cause ?? error).replace(/\.$/, "") || "no connection";
      throw new NoAnswer("down", `${host} cannot be reached: ${cause}.`);
    });
  if (status < 300) return parsed(text);
  const { quote, evidence } = readComplaint(text, server.api_key);
  const words = quote && ` (${quote})`;
  // Google's is a 400. A 403 is a key that may write and not list.
  if (status === 401 || (status === 400 && /api.key/i.test(evidence))) {
    const fault = server.api_key ? "refuses the key" : "needs a key";
    throw new NoAnswer("bad-key", `${nameOf(server)} ${fault}${words}.`);
  }
  if (status >= 500 && status !== 501) throw new NoAnswer("down", `${host} answers ${status}${words}.`);
  return undefined;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A field in a shape that we do not know is as good as none. */
const maybe = <Shape extends z.ZodType>(shape: Shape): z.ZodCatch<z.ZodOptional<Shape>> =>
  shape.optional().catch(undefined);
const words = maybe(z.array(z.string()));
const flag = maybe(z.boolean());
const modalities = { input_modalities: words, output_modalities: words };

/** OpenAI's entry, with what OpenRouter, Groq, Mistral and Anthropic add to it. */
const usualEntry = z.object({
  id: z.string().min(1).max(200),
  created: maybe(z.number()),
  ...modalities,
  architecture: maybe(z.object(modalities)),
  supported_parameters: words,
  pricing: maybe(z.object({ completion: z.coerce.number() })),
  active: flag,
  deprecation: maybe(z.string()),
  deprecated_at: maybe(z.string()),
  expiration_date: maybe(z.string()),
  capabilities: maybe(
    z.object({
      completion_chat: flag,
      function_calling: flag,
      vision: flag,
      image_input: maybe(z.object({ supported: z.boolean() })),
    }),
  ),
});

function usualList(body: unknown): Listed[] | undefined {
  const entries = z.array(maybe(usualEntry));
  const list = z.union([entries, z.object({ data: entries }).transform(({ data }) => data)]).safeParse(body);
  return list.data?.flatMap((entry) => {
    if (!entry) return [];
    const { id, created, capabilities: can, pricing } = entry;
    const { input_modalities: takes, output_modalities: gives } = entry.architecture ?? entry;
    return {
      // Google takes a name with or without this.
      id: id.replace(/^models\/(?=gemini|gemma)/, ""),
      chats:
        entry.active === false
          ? false
          : (can?.completion_chat ?? (gives && gives.join() !== "text" ? false : undefined)),
      tools: can?.function_calling ?? entry.supported_parameters?.includes("tools"),
      sees: can?.vision ?? can?.image_input?.supported ?? takes?.includes("image"),
      price: pricing && pricing.completion * 1e6,
      retiring: Boolean(entry.deprecation ?? entry.deprecated_at ?? entry.expiration_date),
      created,
    };
  });
}

const ollamaTags = z.object({
  models: z.array(
    z.object({
      name: z.string(),
      remote_host: maybe(z.string()),
      details: maybe(z.object({ parameter_size: z.string() })),
    }),
  ),
});

async function ollamaList(root: string, get: Get): Promise<Listed[] | undefined> {
  const installed = ollamaTags.safeParse(await get(`${root}/api/tags`)).data?.models.slice(0, MOST_INSTALLED);
  const described = installed?.map(async ({ name, remote_host, details }): Promise<Listed> => {
    // One damaged model does not hide the others.
    const shown = await get(`${root}/api/show`, { model: name }).catch(() => undefined);
    const can = z.object({ capabilities: words }).safeParse(shown).data?.capabilities;
    return {
      id: name,
      chats: can?.includes("completion"),
      tools: can?.includes("tools"),
      sees: can?.includes("vision"),
      installed: { size: details?.parameter_size ?? name, remote: Boolean(remote_host) },
    };
  });
  return described && Promise.all(described);
}

const lmStudioModels = z.object({
  models: z.array(
    z.object({
      key: z.string(),
      type: z.string(),
      params_string: maybe(z.string()),
      loaded_instances: maybe(z.array(z.unknown())),
      capabilities: maybe(z.object({ vision: flag, trained_for_tool_use: flag })),
    }),
  ),
});

function lmStudioList(body: unknown): Listed[] | undefined {
  return lmStudioModels.safeParse(body).data?.models.map((model) => ({
    id: model.key,
    chats: model.type !== "embedding",
    tools: model.capabilities?.trained_for_tool_use,
    sees: model.capabilities?.vision,
    installed: { size: model.params_string ?? model.key, loaded: Boolean(model.loaded_instances?.length) },
  }));
}
