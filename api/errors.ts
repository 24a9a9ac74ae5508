import type { ErrorRequestHandler } from "express";
import { isConnectionLost } from "../core/db.ts";
import { AppError, DatabaseDown, Invalid, TooLarge } from "../core/errors.ts";
import type { Log } from "../core/log.ts";
import { html, sendPage } from "./page.ts";

const RETRY_SECONDS = "5";

/** Every error leaves as `{error: {code, message}}`, but an outage is a page for a browser. A fault's details go to the log only. */
export function answerErrors(log: Log): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    const known = explain(error);
    if (!known)
      log.error({ err: error, method: request.method, route: request.route?.path }, "request failed");
    if (response.headersSent) return void response.end();
    const { status, code, message } = known ?? internalError();
    if (status === 401) response.set("WWW-Authenticate", "Bearer");
    if (status === 503) response.set("Retry-After", RETRY_SECONDS);
    response.status(status);
    if (status === 503 && request.accepts("json", "html") === "html") {
      if (request.method === "GET") response.set("Refresh", RETRY_SECONDS);
      return sendPage(response, "Aimee will be back shortly", html`<p>${message}</p>`);
    }
    response.json({ error: { code, message } });
  };
}

export function internalError(): AppError {
  return new AppError("internal", 500, "Something went wrong on our side. The log has the cause.");
}

/** Undefined for a fault of ours. */
export function explain(error: unknown): AppError | undefined {
  if (error instanceof AppError) return error;
  if (isConnectionLost(error)) return new DatabaseDown();
  // What Express and its body parser throw.
  const { type, status, limit } = (error ?? {}) as { type?: string; status?: number; limit?: number };
  if (type === "entity.too.large")
    return new TooLarge(`The request body is over the limit of ${(limit ?? 0) / 1024 ** 2} MB.`);
  if (type === "entity.parse.failed") return new Invalid("The request body is not valid JSON.");
  return status && status < 500 && error instanceof Error
    ? new AppError("invalid_input", status, error.message)
    : undefined;
}
