import { Router } from "express";
import { MINUTE } from "../core/clock.ts";
import { publicUrl } from "../core/config.ts";
import { platformLabel } from "../domain/content/platforms.ts";
import type { Services } from "../domain/context.ts";
import { publicFile } from "../domain/media/public.ts";
import { readFeed } from "../domain/schedule/calendar.ts";
import { sendFile } from "./media.ts";

/** What is reached by a secret address and not by signing in: media for the networks, and calendar feeds. */
export function publicRoutes(services: Services): Router {
  return Router()
    .get("/files/:token/:name", async (request, response) => {
      sendFile(
        response.set("Cross-Origin-Resource-Policy", "cross-origin"),
        await publicFile(services, request.params.token),
      );
    })
    .get("/calendar/:token.ics", async (request, response) => {
      const { client, items } = await readFeed(services, request.params.token);
      const { default: ical } = await import("ical-generator");
      const base = publicUrl(services.config);
      const events = items.map(({ post_id, platform, account_id, destination, title, ...item }) => ({
        // With one account, the id is the one that calendars have always had.
        id: `post-${post_id}-${platform}${destination === platformLabel(platform) ? "" : `-${account_id}`}@${new URL(base).hostname}`,
        start: new Date(item.scheduled_at),
        end: new Date(Date.parse(item.scheduled_at) + 15 * MINUTE),
        stamp: services.clock.now(),
        summary: `${destination}: ${title}${item.delivery === "pending" ? "" : ` (${item.delivery})`}`,
        description: item.content,
        url: item.url ?? `${base}/review/${post_id}`,
      }));
      response
        .type("text/calendar")
        .send(ical({ name: `${client.name} posts`, prodId: "//Aimee//Posts//EN", events }).toString());
    });
}
