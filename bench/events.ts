import { on, once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { createInterface } from "node:readline";
import type { LiveEvent } from "../api/contract.ts";
import type { Server } from "./rig.ts";

const PATIENCE_MS = 60_000;

export interface Events {
  /** Waits for the next event that matches. */
  next(matches: (event: LiveEvent) => boolean): Promise<void>;
  close(): void;
}

/** The event stream, as an open page has it. */
export async function watchEvents({ url }: Server, token: string): Promise<Events> {
  const request = get(`${url}/api/events`, { headers: { authorization: `Bearer ${token}` } });
  const [response] = (await once(request, "response")) as [IncomingMessage];
  const lines = createInterface({ input: response });
  return {
    async next(matches) {
      for await (const [line] of on(lines, "line", { signal: AbortSignal.timeout(PATIENCE_MS) }))
        if (line.startsWith("data: ") && matches(JSON.parse(line.slice(6)))) return;
    },
    close() {
      lines.close();
      response.destroy();
    },
  };
}
