import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { gate } from "./model.ts";

/** A gate that no failed test leaves shut. */
export function hold() {
  const held = gate();
  onTestFinished(() => held.open());
  return held;
}

/** Stands before a fake model, and while `hold` is set stops each draft's stream halfway until that promise resolves. */
export async function startHeldStream(modelUrl: string) {
  const server = createServer(async (request, response) => {
    const body = (await text(request)) || undefined;
    const answer = await fetch(new URL(request.url, modelUrl), {
      method: request.method,
      headers: { "content-type": "application/json" },
      body,
    }).catch(() => undefined);
    if (!answer) return void response.destroy();
    response.writeHead(answer.status, { "content-type": answer.headers.get("content-type") });
    const events = (await answer.text()).split(/(?<=\n\n)/);
    const half = Math.floor(events.length / 2);
    response.write(events.slice(0, half).join(""));
    if (body && JSON.parse(body).response_format?.json_schema?.name === "draft") await held.hold;
    response.end(events.slice(half).join(""));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const held = {
    url: `http://127.0.0.1:${server.address().port}/v1`,
    hold: undefined,
    close: () => server.close().closeAllConnections(),
  };
  return held;
}
