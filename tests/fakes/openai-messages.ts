// Reads a chat-completions request for a test's script, and writes the script's reply as an answer.

const AGENTS = { draft: "creator", verdict: "critic", picture: "describer", voice: "stylist" };

export const tokensIn = (text) => Math.ceil(text.length / 4);

export const partsOf = (content) =>
  Array.isArray(content) ? content : [{ type: "text", text: content ?? "" }];

export const textOf = (content) =>
  partsOf(content)
    .filter(({ type }) => type === "text")
    .map(({ text }) => text)
    .join("\n\n");

export const unknownKey = (object, known) => Object.keys(object).find((key) => !known.includes(key));

/** The messages since the user last spoke. */
export const currentTurn = (messages) =>
  messages.slice(messages.findLastIndex(({ role }) => role === "user") + 1);

export function describe(body) {
  const messages = Array.isArray(body.messages) ? body.messages : [];
  const texts = (...roles) => messages.filter((m) => roles.includes(m.role)).map((m) => textOf(m.content));
  const system = texts("system", "developer").join("\n\n");
  const prompt = messages.map((m) => textOf(m.content)).join("\n\n");
  const names = {
    schema: body.response_format?.json_schema?.name,
    tool: body.tool_choice?.function?.name,
    prompt: /one JSON object, the "([\w-]+)"/.exec(system)?.[1],
  };
  const mode = Object.keys(names).find((way) => names[way]) ?? null;
  return {
    body,
    mode,
    agent: AGENTS[names[mode]] ?? "liaison",
    model: body.model,
    messages,
    system,
    lastUser: texts("user").at(-1) ?? "",
    lastMessage: messages.at(-1),
    prompt,
    tools: (body.tools ?? []).map((tool) => tool.function?.name),
    pictures: messages.flatMap((m) => partsOf(m.content)).filter(({ type }) => type === "image_url").length,
    promptTokens: tokensIn(prompt + (body.tools ? JSON.stringify(body.tools) : "")),
    maxTokens: body.max_completion_tokens ?? body.max_tokens ?? undefined,
  };
}

export function answerOf({ body, mode, promptTokens, started }, reply, callId) {
  let { text = null, toolCalls = [] } = reply;
  if ("json" in reply) {
    const json = JSON.stringify(reply.json);
    if (mode === "tool") toolCalls = [{ name: body.tool_choice.function.name, arguments: json }];
    else text = mode === "prompt" ? `\`\`\`json\n${json}\n\`\`\`` : json;
  }
  const calls = toolCalls.map(({ name, arguments: input = {}, id, extra }, index) => ({
    id: id === undefined ? callId(started, index) : id,
    type: "function",
    function: { name, arguments: typeof input === "string" ? input : JSON.stringify(input) },
    ...extra,
  }));
  const message = { role: "assistant", content: text, ...(calls.length > 0 && { tool_calls: calls }) };
  const usage = {
    prompt_tokens: promptTokens,
    completion_tokens: tokensIn(JSON.stringify(message)),
    ...reply.usage,
  };
  return {
    message: { ...message, ...reply.extra },
    finish_reason: reply.finish ?? (calls.length > 0 && mode !== "tool" ? "tool_calls" : "stop"),
    usage: { total_tokens: usage.prompt_tokens + usage.completion_tokens, ...usage },
  };
}

/** A chunk with one choice. */
export const only = (delta, finish_reason = null) => ({ choices: [{ index: 0, delta, finish_reason }] });

/** A message as OpenAI streams it. Fields that OpenAI lacks come first, as reasoning does. */
export function deltasOf({ role, content, tool_calls = [], ...extra }) {
  return [
    { role, content: "" },
    ...Object.entries(extra).flatMap(([field, value]) =>
      (typeof value === "string" ? pieces(value) : [value]).map((piece) => ({ [field]: piece })),
    ),
    ...pieces(content).map((piece) => ({ content: piece })),
    ...tool_calls.flatMap((call, index) => [
      { tool_calls: [{ ...call, index, function: { name: call.function.name, arguments: "" } }] },
      ...pieces(call.function.arguments).map((piece) => ({
        tool_calls: [{ index, function: { arguments: piece } }],
      })),
    ]),
  ];
}

export function pieces(text) {
  return text?.match(new RegExp(`.{1,${Math.ceil(text.length / 6) || 1}}`, "gsu")) ?? [];
}
