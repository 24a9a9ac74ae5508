import { onTestFinished } from "vitest";
import { createGateway } from "../../agents/gateway/gateway.ts";
import { movableClock } from "./app.ts";

export const user = (text, more = {}) => ({ role: "user", sections: [text], ...more });
export const system = (text, more = {}) => ({ role: "system", sections: [text], ...more });
export const tool = (name) => ({
  name,
  description: "Does it.",
  parameters: { type: "object", properties: { when: { type: "string" } } },
});
/** About that many tokens. */
export const words = (count, word = "tea") => `${word} `.repeat(count).trim();

export const hello = {
  agent: "liaison",
  messages: [system("Be brief."), user("Hello")],
  tools: [tool("plan")],
};
export const draft = {
  agent: "creator",
  messages: [system("Write."), user("Spring")],
  format: {
    name: "draft",
    schema: {
      type: "object",
      properties: { text: { type: "string" } },
      required: ["text"],
      additionalProperties: false,
    },
  },
};

/** A gateway to a fake, which is closed with the test. */
export async function gatewayTo(starting, provider, model, more = {}) {
  const fake = await starting;
  onTestFinished(() => fake.close());
  const stored = new Map();
  const store = {
    read: async (name) => stored.get(name),
    write: async (name, lesson) => void stored.set(name, lesson),
  };
  const clock = movableClock();
  const start = () => createGateway({ clock, store, sleep: async () => undefined });
  const models = { liaison: model, creator: model, critic: model };
  const line = {
    fake,
    clock,
    gateway: start(),
    endpoint: {
      provider,
      base_url: fake.url,
      api_key: fake.apiKey,
      models,
      fallback_model: null,
      window: null,
      timeout_ms: 20_000,
      ...more,
    },
    restart() {
      line.gateway = start();
    },
    ask: (request = hello, options?) => line.gateway.complete(line.endpoint, request, options),
    watch: (request = hello) => line.ask(request, { onText: () => undefined }),
    /** The request that follows once each of the answer's calls has been made. */
    after: (request, { text, tool_calls, attached }) => ({
      ...request,
      messages: [
        ...request.messages,
        { role: "assistant", text, tool_calls, attached },
        ...tool_calls.map(({ id }) => ({ role: "tool", tool_call_id: id, text: "Done." })),
      ],
    }),
    refusals: () => fake.requests.flatMap(({ refused }) => refused ?? []),
  };
  return line;
}
