import { once } from "node:events";
import { createServer } from "node:http";
import { buffer, text as readBody } from "node:stream/consumers";
import { setImmediate as nextTick } from "node:timers/promises";
import { answerOf, deltasOf, describe, only, textOf } from "./openai-messages.ts";
import { faultIn, rolesAlternate } from "./openai-rules.ts";

export function refusal(status, message, code = null, param = null) {
  return { status, message, body: { error: { message, type: "invalid_request_error", param, code } } };
}

/**
 * How a server of no known make behaves. A provider's fake, in ./models, replaces what it does otherwise.
 * A refusal is `{ status, message, body }`.
 */
const GENERIC = {
  path: "/v1",
  /** Whether `developer` is a role, and every role may send its text as parts. */
  textParts: false,
  error: refusal,
  /** Gives `{ route, model? }`, where a route is what follows the base address. */
  locate: (url, path) => ({ route: url.pathname.startsWith(path) && url.pathname.slice(path.length) }),
  unknownRoute: (method, url) => refusal(404, `Invalid URL (${method} ${url.pathname}${url.search})`),
  /** Answers a GET, if the server has that route. */
  get: ({ route }, fake) =>
    route === "/models" &&
    fake.models && { object: "list", data: fake.models.map((id) => ({ id, object: "model" })) },
  /** The routes that need no key. */
  open: ["/audio/transcriptions"],
  keyIn: (headers, _url) => /^Bearer (.*)/.exec(headers.authorization)?.[1],
  badKey: (given) => refusal(401, `Incorrect API key provided: ${given ?? ""}.`, "invalid_api_key"),
  hasModel: (model, fake) => !fake.models || fake.models.includes(model),
  badModel: (model, _fake) => refusal(404, `The model \`${model}\` does not exist.`, "model_not_found"),
  refuse: (_request, _fake) => undefined,
  tooLong,
  refuseAudio: (_model, _form, _fake) => undefined,
  callId: (started, index) => `call_${started}_${index}`,
  /** Changes `{ message, finish_reason, usage }`, or gives a `{ status, body }` to send in its place. */
  answer: (answer, _request, _reply, _fake) => answer,
  /** Fields of every answer and chunk. */
  stamp: (_request) => ({}),
  whole: ({ message, finish_reason, usage }, _request) => ({
    choices: [{ index: 0, message, finish_reason }],
    usage,
  }),
  /** The chunks that carry the message, and those that end the stream. A string is sent as it is. */
  chunks: ({ message }, _request, _fake) => deltasOf(message).map((delta) => only(delta)),
  ending: ({ finish_reason, usage }, { body }, _fake) => [
    only({}, finish_reason),
    ...(body.stream_options?.include_usage ? [{ choices: [], usage }] : []),
  ],
};

/**
 * A strict OpenAI-compatible server on loopback. Every option can also be set later on the result.
 *
 * `respond(request)` gives one of:
 * - `{ text }`, `{ json }` or `{ toolCalls: [{ name, arguments, id?, extra? }] }`, with optional `finish`,
 *   `usage` (in OpenAI's field names), `extra` (more fields of the message) and, for a stream,
 *   `breakOff: "end" | "hangUp" | "stall"`;
 * - `{ status, body?, headers? }`, `{ hangUp: true }` or `{ stall: true }`.
 */
export async function startFakeOpenAI(options = {}, differences = {}) {
  const dialect = { ...GENERIC, ...differences };
  let order = 0;
  const server = createServer(async (incoming, response) => {
    try {
      await serve(incoming, response);
    } catch (error) {
      // Shown, because the gateway would retry past a mistake in a test's own script.
      if (!response.destroyed) console.error("The fake model's script failed:", error);
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;

  const fake = {
    url: origin + dialect.path,
    /** Every chat request, refused ones too. `started` and `ended` are places in one shared order. */
    requests: [],
    apiKey: null,
    /** The model names that exist; null for any, and then there is no list of them. */
    models: null,
    refuseJsonSchema: false,
    refuseForcedTool: false,
    refuseStreaming: false,
    refuseStreamOptions: false,
    /** Answers a request for a stream with plain JSON. */
    ignoreStreaming: false,
    /** Refuses pictures. */
    blind: false,
    /** Refuses two user messages in a row, or a later system message, as a Gemma template does. */
    alternate: false,
    /** The most tokens that a prompt and its `max_tokens` may come to. */
    window: null,
    /** Gives the words in an uploaded file. Without it the server has no such route. */
    transcribe: null,
    respond: (request) => ({ text: `You said: ${request.lastUser}` }),
    ...options,
    /** The longest chain of requests in which each began after the one before had ended. */
    callsInARow(requests = fake.requests) {
      const depths = new Map();
      for (const request of requests) {
        const before = [...depths].filter(([earlier]) => earlier.ended < request.started);
        depths.set(request, 1 + Math.max(0, ...before.map(([, depth]) => depth)));
      }
      return Math.max(0, ...depths.values());
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };

  async function serve(incoming, response) {
    const { method, headers } = incoming;
    const url = new URL(origin + incoming.url);
    const { route, model, refused } = dialect.locate(url, dialect.path);
    const key = dialect.keyIn(headers, url);
    const locked = fake.apiKey && key !== fake.apiKey && !dialect.open.includes(route);
    const turnedAway = refused || (locked && dialect.badKey(key));

    if (method === "POST" && route === "/chat/completions") {
      const body = JSON.parse(await readBody(incoming));
      const request = { ...describe(model ? { ...body, model } : body), path: incoming.url, headers };
      return chat(request, turnedAway, response);
    }
    const raw = await buffer(incoming);
    if (method === "POST" && route === "/audio/transcriptions" && fake.transcribe) {
      const form = await new Response(raw, { headers }).formData();
      return sendPlain(response, turnedAway || (await transcription(form, model ?? form.get("model"))));
    }
    const body = method === "GET" && dialect.get({ route, url }, fake);
    if (!body) return sendPlain(response, dialect.unknownRoute(method, url));
    sendPlain(response, turnedAway || { status: 200, body });
  }

  async function transcription(form, model) {
    if (!model || !form.get("file")?.name) return dialect.error(400, "A model and a file are required.");
    const refused = dialect.refuseAudio(model, form, fake);
    return refused || { status: 200, body: { text: await fake.transcribe(form.get("file")) } };
  }

  async function chat(request, turnedAway, response) {
    fake.requests.push(Object.assign(request, { started: ++order, ended: Infinity, usage: null }));
    const refused = turnedAway || refusalOf(request, fake, dialect);
    request.refused = refused?.message ?? null;
    const reply = refused ?? (await fake.respond(request));
    if (reply.stall) return;
    request.ended = ++order;
    if (reply.hangUp) return response.destroy();
    const answer = reply.status
      ? reply
      : dialect.answer(answerOf(request, reply, dialect.callId), request, reply, fake);
    if (answer.status) {
      const { body } = dialect.error(answer.status, `Status ${answer.status}`);
      return sendPlain(response, { ...answer, body: answer.body ?? body });
    }
    request.usage = answer.usage;
    const stamp = { model: request.model, ...dialect.stamp(request) };
    if (!request.body.stream || fake.ignoreStreaming) {
      const body = { object: "chat.completion", ...stamp, ...dialect.whole(answer, request) };
      return sendPlain(response, { status: 200, body });
    }
    response.writeHead(200, { "content-type": "text/event-stream" });
    await sendChunks(response, stamp, dialect.chunks(answer, request, fake));
    if (reply.breakOff === "stall") return;
    if (reply.breakOff === "hangUp") return response.destroy();
    if (reply.breakOff === "end") return response.end();
    await sendChunks(response, stamp, dialect.ending(answer, request, fake));
    response.end(answer.error ? "" : "data: [DONE]\n\n");
  }

  return fake;
}

function refusalOf(request, fake, dialect) {
  const { body, mode, model, pictures } = request;
  if (!dialect.hasModel(model, fake)) return dialect.badModel(model, fake);
  const refused = request.messages.length > 0 && dialect.refuse(request, fake);
  if (refused) return refused;
  const fault =
    faultIn(dialect.textParts ? { ...body, messages: request.messages.map(plainly) } : body) ||
    (fake.refuseJsonSchema && mode === "schema" && "response_format 'json_schema' is not supported.") ||
    (fake.refuseForcedTool && mode === "tool" && "A named tool_choice is not supported.") ||
    (fake.refuseStreaming && body.stream && "'stream' does not support true with this model.") ||
    (fake.refuseStreamOptions && body.stream_options && "Unknown parameter: 'stream_options'.") ||
    (fake.blind && pictures > 0 && `${model} is not a multimodal model`) ||
    (fake.window && dialect.tooLong(request, fake.window));
  if (fault) return dialect.error(400, fault);
  if (fake.alternate && !rolesAlternate(body.messages)) {
    // llama.cpp passes on what the template raises, as an error of its own.
    const message = "Conversation roles must alternate user/assistant/user/assistant/...";
    return { status: 500, message, body: { error: { code: 500, message, type: "server_error" } } };
  }
}

function plainly({ role, content, ...message }) {
  const flatten = role !== "user" && Array.isArray(content);
  return {
    ...message,
    role: role === "developer" ? "system" : role,
    content: flatten ? textOf(content) : content,
  };
}

/** In vLLM's words. */
function tooLong({ promptTokens, maxTokens = 0 }, window) {
  if (promptTokens + maxTokens <= window) return undefined;
  const limit = `This model's maximum context length is ${window} tokens`;
  return promptTokens > window
    ? `${limit}. However, your request has ${promptTokens} input tokens. Please reduce the length of the input messages.`
    : `'max_tokens' or 'max_completion_tokens' is too large: ${maxTokens}. ${limit} and your request has ${promptTokens} input tokens (${maxTokens} > ${window} - ${promptTokens}).`;
}

function sendPlain(response, { status, body, headers = {} }) {
  const isText = typeof body === "string";
  response.writeHead(status, { "content-type": isText ? "text/html" : "application/json", ...headers });
  response.end(isText ? body : JSON.stringify(body));
}

async function sendChunks(response, stamp, chunks) {
  for (const chunk of chunks) {
    const event =
      typeof chunk === "string"
        ? chunk
        : `data: ${JSON.stringify({ object: "chat.completion.chunk", ...stamp, ...chunk })}`;
    await new Promise((resolve) => response.write(`${event}\n\n`, resolve));
    await nextTick();
  }
}
