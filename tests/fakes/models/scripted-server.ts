import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { setImmediate as nextTick } from "node:timers/promises";

/**
 * Serves a model provider's own API on loopback, scripted as `startFakeOpenAI` is. A stream can also end in the
 * provider's error event, with `breakOff: "error"`. Every option can be set later on the result.
 *
 * `service.chats` holds, by path, the `describe`, `refuse` and `answer` of each route that reaches a model, and
 * `service.routes` the other routes. A refusal is `{ status, message, body }`. An answer is `{ usage, body }`
 * or, for a stream, `{ usage, type, chunks, ending, failure }`.
 */
export async function startScriptedServer(service, options) {
  let order = 0;
  const server = createServer((incoming, response) =>
    serve(incoming, response).catch((error) => {
      // Shown, because a client would retry past a mistake in a test's own script.
      if (!response.destroyed) console.error("The fake model's script failed:", error);
      response.destroy();
    }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;

  const fake = {
    origin,
    url: `${origin}/v1`,
    /** Every request to a model, refused ones too. `started` and `ended` are places in one shared order. */
    requests: [],
    apiKey: null,
    /** Refuses pictures. */
    blind: false,
    respond: (request) => ({ text: `You said: ${request.lastUser}` }),
    ...options,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };

  async function serve(incoming, response) {
    const { method, headers } = incoming;
    const { pathname: path, searchParams: query } = new URL(origin + incoming.url);
    const raw = await buffer(incoming);
    const body = parseJson(raw);
    const turnedAway = service.turnAway(headers, fake);
    const chat = method === "POST" && service.chats[path];
    if (!chat) {
      const route = service.routes[`${method} ${path}`];
      if (!route) return send(response, service.unknownRoute(method, path));
      return send(response, turnedAway || (await route({ raw, body, query, headers }, fake)));
    }
    if (!body) return send(response, service.error(400, "The request body is not valid JSON.", path));

    const request = { body, headers, path, model: body.model, started: ++order, ended: Infinity };
    fake.requests.push(Object.assign(request, chat.describe(body), { usage: null }));
    const refused = turnedAway || chat.refuse(request, fake);
    request.refused = refused?.message ?? null;
    const reply = refused || (await fake.respond(request));
    if (reply.stall) return;
    request.ended = ++order;
    if (reply.hangUp) return response.destroy();
    if (reply.status) return send(response, { ...service.error(reply.status, undefined, path), ...reply });
    const answer = chat.answer(request, reply, fake);
    request.usage = answer.usage;
    return answer.chunks ? stream(response, answer, reply.breakOff) : send(response, answer);
  }

  return fake;
}

export function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function send(response, { status = 200, body, headers }) {
  const isText = typeof body === "string";
  response.writeHead(status, { "content-type": isText ? "text/plain" : "application/json", ...headers });
  response.end(isText ? body : JSON.stringify(body));
}

async function stream(response, { type = "text/event-stream", chunks, ending, failure }, breakOff) {
  response.writeHead(200, { "content-type": type });
  const last = breakOff === "error" ? failure : breakOff ? [] : ending;
  for (const chunk of [...chunks, ...last]) {
    await new Promise((resolve) => response.write(chunk, resolve));
    await nextTick();
  }
  if (breakOff === "hangUp") response.destroy();
  else if (breakOff !== "stall") response.end();
}

export const namedEvent = (event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`;
