import type { RequestHandler } from "express";
import { SECOND } from "../core/clock.ts";
import { lackOf } from "../domain/access/actor.ts";
import { findClient } from "../domain/clients/clients.ts";
import type { Services } from "../domain/context.ts";
import { LiveDrafts } from "../domain/conversations/live-drafts.ts";
import type { LiveEvent } from "../domain/events.ts";
import { callerOf, identify } from "./auth.ts";

const HEARTBEAT = 20 * SECOND;
const MAX_BACKLOG_BYTES = 1024 * 1024;

/** Server-sent events: the caller's own conversations, and changes to the clients that they can reach. */
export function eventStream(services: Services, closing: AbortSignal): RequestHandler {
  const drafts = new LiveDrafts(services.bus);
  return (request, response) => {
    // An answer to HEAD that never ended would hold up every later request on its connection.
    if (request.method === "HEAD") return void response.type("text/event-stream").end();
    let caller = callerOf(response);
    const reachable = new Map<number, Promise<boolean>>();
    const reaches = (clientId: number): Promise<boolean> => {
      const known = reachable.get(clientId) ?? findClient({ ...services, ...caller }, clientId).then(Boolean);
      reachable.set(clientId, known);
      return known;
    };
    const maySee = (event: LiveEvent): boolean | Promise<boolean> => {
      if (event.type === "system") return caller.actor.role === "admin";
      if (!("user_id" in event)) return reaches(event.client_id);
      const own = event.user_id === caller.actor.user_id && !lackOf(caller, "all_clients");
      return own && (event.type !== "draft" || reaches(event.client_id));
    };
    const end = (): void => void response.end();
    const write = (text: string): void => {
      // A reader that has stalled is dropped; it reconnects and looks again.
      if (response.writableLength > MAX_BACKLOG_BYTES) response.destroy();
      else if (!response.writableEnded) response.write(text);
    };

    const send = (event: LiveEvent): void => write(`data: ${JSON.stringify(event)}\n\n`);

    let inOrder = Promise.resolve();
    const offer = (event: LiveEvent): void => {
      inOrder = inOrder.then(async () => ((await maySee(event)) ? send(event) : undefined)).catch(end);
    };
    const unsubscribe = services.bus.subscribe((event) => event.type !== "draft_piece" && offer(event));
    const stopDrafts = drafts.subscribe(offer);
    const stopResuming = services.bus.onResume(() => send({ type: "system" }));
    // Rights can end while the stream is open, so each heartbeat checks them again.
    const heartbeat = setInterval(() => {
      identify(services, request).then((current) => {
        caller = current;
        reachable.clear();
        write(": still here\n\n");
      }, end);
    }, HEARTBEAT);
    closing.addEventListener("abort", end);
    response.on("close", () => {
      unsubscribe();
      stopDrafts();
      stopResuming();
      clearInterval(heartbeat);
      closing.removeEventListener("abort", end);
    });

    response.writeHead(200, {
      "Content-Type": "text/event-stream",
      "Cache-Control": "no-store",
      "X-Accel-Buffering": "no",
    });
    write("retry: 1000\n\n");
  };
}
