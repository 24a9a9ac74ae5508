import type { RequestHandler } from "express";
import { TELEGRAM } from "../channels/telegram/bot.ts";
import { SECOND } from "../core/clock.ts";
import { describeOutage } from "../core/embedded/outage.ts";
import { codeOf, DatabaseDown } from "../core/errors.ts";
import { readHealth } from "../core/health.ts";
import { endsWithin } from "../core/patience.ts";
import type { Runtime } from "../graphs/runtime.ts";

const TIMEOUT = 5 * SECOND;

/** What the page that tells of an outage is drawn with, and what an open page may still ask for. */
const STATIC = /^\/(?:assets\/|plain\.css$|icon\.svg$)/;

/** Turns callers away at once while the embedded database is down. With another, their first query does. */
export function requireDatabase({ embedded }: Runtime): RequestHandler {
  return (request, _, next) =>
    next(!embedded || embedded.isUp() || STATIC.test(request.path) ? undefined : new DatabaseDown());
}

/** 200 while the database answers. A part in trouble makes it `degraded`, since the rest of the app still runs. */
export function health({ sql, config, embedded }: Runtime): RequestHandler {
  // This route is open, so it names no folder and no address.
  const hidden = (text: string): string => (embedded ? text.replaceAll(embedded.home, "AIMEE_HOME") : text);
  const down = (otherwise: string): DatabaseDown => {
    const outage = embedded?.outage();
    return new DatabaseDown(outage && !outage.ended_at ? hidden(describeOutage(outage)) : otherwise);
  };
  return async (_, response) => {
    if (embedded && !embedded.isUp()) throw down("It is being started again.");
    const reading = readHealth(sql, config.settings.TELEGRAM_BOT_TOKEN ? [TELEGRAM] : []).catch(
      (error: unknown) => Promise.reject(down(`Asking it failed with ${codeOf(error) ?? "an error"}.`)),
    );
    if (!(await endsWithin(TIMEOUT, reading))) throw down(`It was given ${TIMEOUT / SECOND} seconds.`);
    const parts = await reading;
    const outage = embedded?.outage();
    response.json({
      status: parts.some(({ problem }) => problem) ? "degraded" : "ok",
      ...(outage && {
        database: {
          ok: true,
          last_outage: { since: outage.since, ended_at: outage.ended_at, cause: hidden(outage.cause) },
        },
      }),
      ...Object.fromEntries(
        parts.map(({ part, ...state }) => [part, { ok: state.problem === null, ...state }]),
      ),
    });
  };
}
