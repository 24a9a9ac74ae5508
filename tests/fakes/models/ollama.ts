import { describe as describeChat, partsOf, pieces, textOf, tokensIn } from "../openai-messages.ts";
import { installed, listed, MODELS, MODIFIED_AT, shown } from "./ollama-models.ts";
import { modelFault, shapeFault } from "./ollama-rules.ts";
import { fit } from "./ollama-window.ts";
import { chatCompletion, description, listOf, spoken } from "./scripted-request.ts";
import { parseJson, startScriptedServer } from "./scripted-server.ts";

const TYPES = { 400: "invalid_request_error", 404: "not_found_error" };

function error(status, message = `Status ${status}`, path = "") {
  const compatible = { message, type: TYPES[status] ?? "api_error", param: null, code: null };
  return { status, message, body: { error: path.startsWith("/v1") ? compatible : message } };
}

/**
 * Ollama, whose own API is at `origin`. A request also tells its `window`, how many messages were `dropped` to
 * fit it, and whether anything at all was `cut`. An `apiKey` stands for a proxy in front, as Ollama has no keys.
 */
export function startFakeOllama(options = {}) {
  const loaded = new Map();

  /** Checks a request in the form of /api/chat, which both routes come to, and fits it to the window. */
  function admit(request, body, fake) {
    const malformed = shapeFault(body);
    if (malformed) return error(400, malformed, request.path);
    const model = installed(body.model, fake);
    const fault = modelFault(body, request.pictures, model);
    if (fault) return error(...fault, request.path);
    const window = Math.min(Math.max(body.options?.num_ctx ?? fake.window, 4), model.context);
    loaded.set(model.name, {
      ...listed(model),
      expires_at: MODIFIED_AT,
      size_vram: 0,
      context_length: window,
    });
    const {
      complaint,
      tokens,
      dropped = 0,
      cut = false,
    } = fit({ ...body, messages: listOf(body.messages) }, window);
    Object.assign(request, { window, promptTokens: tokens, dropped, cut });
    return complaint && error(400, complaint, request.path);
  }

  const all = (fake) => (fake.models ?? MODELS).map((name) => installed(name, fake));
  const created = Date.parse(MODIFIED_AT) / 1000;
  const service = {
    error,
    unknownRoute: () => ({ status: 404, body: "404 page not found" }),
    turnAway: ({ authorization }, { apiKey }) =>
      apiKey && authorization !== `Bearer ${apiKey}` && error(401, "unauthorized"),
    chats: {
      "/api/chat": { describe, refuse: (request, fake) => admit(request, request.body, fake), answer },
      "/v1/chat/completions": {
        describe: describeChat,
        refuse: (request, fake) => admit(request, fromCompatible(request), fake),
        answer: compatibleAnswer,
      },
    },
    routes: {
      "GET /": () => ({ body: "Ollama is running" }),
      "GET /api/version": () => ({ body: { version: "0.32.0" } }),
      "GET /api/tags": (_, fake) => ({ body: { models: all(fake).map(listed) } }),
      "GET /api/ps": () => ({ body: { models: [...loaded.values()] } }),
      "POST /api/show": show,
      "GET /v1/models": (_, fake) => {
        const data = all(fake).map(({ name }) => ({
          id: name,
          object: "model",
          created,
          owned_by: "library",
        }));
        return { body: { object: "list", data: data.length > 0 ? data : null } };
      },
    },
  };
  return startScriptedServer(service, {
    /** The models that are installed; null for any. */
    models: [...MODELS],
    /** The window of a request without `num_ctx`. */
    window: 4096,
    /** In place of each model's own. */
    capabilities: null,
    contextLength: null,
    ...options,
  });
}

function show({ body }, fake) {
  const name = body?.model ?? body?.name;
  if (!name) return error(400, "model is required");
  const model = installed(name, fake);
  return model ? { body: shown(model) } : error(404, `model '${name}' not found`);
}

function describe({ messages, tools, format }) {
  return description({
    messages: listOf(messages).map(({ role, content }) => ({ role, content: content ?? "" })),
    tools: listOf(tools).map((tool) => tool.function),
    pictures: listOf(messages).flatMap(({ images }) => listOf(images)).length,
    format: format?.constructor === Object && { schema: format },
  });
}

function answer(request, reply, fake) {
  const { body, model, started, promptTokens } = request;
  const { text, calls } = spoken(request, reply);
  const thinks = body.think !== false && installed(model, fake).capabilities.includes("thinking");
  const thinking = thinks ? "Weighing what was asked." : "";
  const tool_calls = calls.map(({ name, input, id }, index) => ({
    id: id ?? `call_${started}_${index}`,
    function: { index, name, arguments: typeof input === "string" ? (parseJson(input) ?? {}) : input },
  }));
  const called = calls.length > 0 ? { tool_calls } : undefined;
  const eval_count = tokensIn(thinking + text + (called ? JSON.stringify(tool_calls) : ""));
  const usage = { prompt_eval_count: promptTokens, eval_count };
  const part = (fields) => ({
    model,
    created_at: MODIFIED_AT,
    message: { role: "assistant", content: "", ...fields },
    done: false,
  });
  const done = {
    done: true,
    done_reason: reply.finish === "length" ? "length" : "stop",
    total_duration: 1e9,
    ...usage,
  };
  if (body.stream === false)
    return { usage, body: { ...part({ content: text, ...(thinks && { thinking }), ...called }), ...done } };
  const line = (value) => `${JSON.stringify(value)}\n`;
  const parts = [
    ...pieces(thinking).map((piece) => ({ thinking: piece })),
    ...pieces(text).map((piece) => ({ content: piece })),
    ...tool_calls.map((call) => ({ tool_calls: [call] })),
  ];
  return {
    usage,
    type: "application/x-ndjson",
    chunks: parts.map(part).map(line),
    ending: [line({ ...part({}), ...done })],
    failure: [line({ error: "an error was encountered while running the model: unexpected EOF" })],
  };
}

/** No field of a chat-completions request reaches `num_ctx`. */
function fromCompatible({ body, messages }) {
  return {
    model: body.model,
    tools: body.tools,
    think: body.reasoning_effort === "none" ? false : body.reasoning_effort,
    messages: messages.map(({ role, content, tool_calls }) => ({
      role,
      content: textOf(content),
      images: partsOf(content).flatMap(({ image_url }) => image_url?.url.replace(/^data:.*?,/, "") ?? []),
      tool_calls: tool_calls?.map(({ id, function: { name, arguments: json } }) => ({
        id,
        function: { name, arguments: parseJson(json) ?? json },
      })),
    })),
  };
}

function compatibleAnswer(request, reply) {
  const deltas = ({ role, content, tool_calls = [] }) => [
    ...pieces(content).map((piece) => ({ role, content: piece })),
    ...tool_calls.map((call, index) => ({ role, content: "", tool_calls: [{ ...call, index }] })),
  ];
  // `tool_choice` is ignored, so a forced tool's JSON comes as text.
  const mode = request.mode === "tool" ? null : request.mode;
  return chatCompletion({ ...request, mode }, reply, { fingerprint: "fp_ollama", deltas });
}
