import { describe as describeChat, tokensIn } from "../openai-messages.ts";
import { promptOf, useCache } from "./responses-cache.ts";
import { listed, MODELS } from "./responses-models.ts";
import { outputOf, streamOf } from "./responses-output.ts";
import {
  chatRefusal,
  itemsOf,
  partsIn,
  refusal,
  responseRefusal,
  transcriptionRefusal,
} from "./responses-rules.ts";
import { chatCompletion, description, listOf } from "./scripted-request.ts";
import { startScriptedServer } from "./scripted-server.ts";

const REASONING_TOKENS = 64;
const INCOMPLETE = { length: "max_output_tokens", content_filter: "content_filter" };

/** OpenAI itself. Beside the usual replies, a script may give `{ refusal }`, the model's own. */
export function startFakeResponses(options = {}) {
  const cache = new Set();
  const issued = new Map();

  function answer(request, reply) {
    const { body, promptTokens } = request;
    const output = outputOf(request, reply);
    const reasoning = output.find(({ type }) => type === "reasoning")?.id;
    for (const item of output) {
      issued.set(item.id, {
        item,
        stored: body.store !== false,
        reasoning: item.id !== reasoning && reasoning,
      });
    }
    const reasoning_tokens = reasoning ? REASONING_TOKENS : 0;
    const output_tokens = reasoning_tokens + tokensIn(output.map(textIn).join(""));
    const usage = {
      input_tokens: promptTokens,
      input_tokens_details: useCache(cache, body),
      output_tokens,
      output_tokens_details: { reasoning_tokens },
      total_tokens: promptTokens + output_tokens,
    };
    const response = { ...envelope(request, reply), output, usage };
    return { usage, ...(body.stream ? streamOf(response) : { body: response }) };
  }

  const service = {
    error: (status, message) => refusal(status, message),
    unknownRoute: (method, path) => refusal(404, `Invalid URL (${method} ${path})`),
    turnAway,
    chats: {
      "/v1/responses": {
        describe,
        refuse: (request, fake) => responseRefusal(request, fake, issued),
        answer,
      },
      "/v1/chat/completions": {
        describe: describeChat,
        refuse: chatRefusal,
        answer: (request, reply) => chatCompletion(request, reply, { fingerprint: null }),
      },
    },
    routes: {
      "GET /v1/models": (_, fake) => ({
        body: { object: "list", data: (fake.models ?? MODELS).map(listed) },
      }),
      "POST /v1/audio/transcriptions": transcription,
    },
  };
  return startScriptedServer(service, {
    /** The model names that exist; null for any. */
    models: [...MODELS],
    /** The most tokens in a prompt, in place of each model's own limit. */
    window: null,
    /** Gives the words in an uploaded file. */
    transcribe: (file, _model) => file.text(),
    ...options,
  });
}

function turnAway({ authorization = "" }, { apiKey }) {
  const key = /^Bearer (.+)/.exec(authorization)?.[1];
  if (!apiKey || key === apiKey) return undefined;
  if (!key) return refusal(401, "Missing bearer or basic authentication in header");
  return refusal(
    401,
    `Incorrect API key provided: ${key.slice(0, 3)}***${key.slice(-4)}.`,
    null,
    "invalid_api_key",
  );
}

function textIn(item) {
  const content = item.content ?? item.output ?? item.arguments;
  return typeof content === "string"
    ? content
    : listOf(content)
        .flatMap(({ text }) => text ?? [])
        .join("\n\n");
}

function describe(body) {
  const items = itemsOf(body);
  const tools = listOf(body.tools);
  const forced = tools.find(({ name }) => name && name === body.tool_choice?.name);
  const messages = [{ role: "system", content: body.instructions }].filter(({ content }) => content);
  for (const item of items) {
    if (item.type === "function_call") messages.push({ role: "assistant", content: "" });
    else if (item.role || item.call_id) messages.push({ role: item.role ?? "tool", content: textIn(item) });
  }
  return {
    ...description({
      messages,
      tools,
      pictures: items.flatMap(partsIn).filter(({ type }) => type === "input_image").length,
      format: body.text?.format?.schema && body.text.format,
      forced: forced && { name: forced.name, schema: forced.parameters },
    }),
    promptTokens: promptOf(body).at(-1).tokens,
  };
}

function envelope({ body, model, started }, { finish }) {
  return {
    id: `resp_${started}`,
    object: "response",
    created_at: 1,
    status: finish ? "incomplete" : "completed",
    error: null,
    incomplete_details: finish ? { reason: INCOMPLETE[finish] } : null,
    model,
    instructions: body.instructions ?? null,
    max_output_tokens: body.max_output_tokens ?? null,
    metadata: body.metadata ?? {},
    parallel_tool_calls: body.parallel_tool_calls ?? true,
    reasoning: { effort: null, summary: null, ...body.reasoning },
    service_tier: "default",
    store: body.store ?? true,
    temperature: body.temperature ?? 1,
    text: { format: { type: "text" }, ...body.text },
    tool_choice: body.tool_choice ?? "auto",
    tools: listOf(body.tools).map((tool) => ({ ...tool, strict: tool.strict ?? true })),
    top_p: body.top_p ?? 1,
  };
}

async function transcription({ raw, headers }, fake) {
  const form = await new Response(raw, { headers }).formData().catch(() => null);
  if (!form) return refusal(400, "Could not parse multipart form");
  const refused = transcriptionRefusal(form, fake);
  if (refused) return refused;
  const text = await fake.transcribe(form.get("file"), form.get("model"));
  return { body: form.get("response_format") === "text" ? `${text}\n` : { text } };
}
