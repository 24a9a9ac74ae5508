import { setTimeout as delay } from "node:timers/promises";
import type { Clock } from "../../core/clock.ts";
import type { Endpoint } from "../../core/config.ts";
import type { Log } from "../../core/log.ts";
import type { Attempt, ChatOutcome, ChatRequest } from "../chat.ts";
import { adapt, type Dialect, dialectOf } from "./dialect.ts";
import { type CallOptions, type Exchanged, exchange } from "./exchange.ts";
import { BROKE_OFF, type Fault } from "./faults.ts";
import { type LessonStore, Lessons } from "./lessons.ts";
import { pauseBeforeRetry } from "./retry.ts";
import { fit, tokensIn } from "./window.ts";

export interface Gateway {
  /** Failures come back as values. It throws only when `signal` aborts. */
  complete(endpoint: Endpoint, request: ChatRequest, options?: CallOptions): Promise<ChatOutcome>;
  /** Drops what a model's refusals have taught, since its server may have been changed. */
  forget(endpoint: Endpoint, model: string): Promise<void>;
}

export interface GatewayParts {
  clock: Clock;
  store: LessonStore;
  log?: Log;
  sleep?(ms: number, signal?: AbortSignal): Promise<void>;
}

interface Call {
  endpoint: Endpoint;
  request: ChatRequest;
  options: CallOptions;
  attempts: Attempt[];
}

export function createGateway({ clock, store, log, sleep = pause }: GatewayParts): Gateway {
  const lessons = new Lessons(store, clock);

  async function attempt(call: Call, model: string, dialect: Dialect): Promise<Exchanged> {
    const { endpoint, request, options } = call;
    const began = clock.now().getTime();
    const result = await exchange({ endpoint, model, dialect, request, clock }, options);
    const error = "fault" in result ? result.fault.message : null;
    const duration_ms = Math.max(0, clock.now().getTime() - began);
    call.attempts.push({ model, ...result.spent, duration_ms, error });
    if ("fault" in result)
      log?.info({ agent: request.agent, model, error, err: result.fault.cause }, "A model request failed");
    return result;
  }

  async function askModel(call: Call, model: string): Promise<Exchanged> {
    const { endpoint, request } = call;
    const known = await lessons.recall(endpoint, model);
    const faults: Fault[] = [];
    // Kept only once they have led to an answer: a request that is refused in every dialect teaches nothing.
    let changes: Partial<Dialect> | undefined;
    for (;;) {
      const dialect = dialectOf(endpoint.provider, model, { ...known, ...changes });
      // A stream that keeps ending early may be hiding an error that a whole answer would name.
      if (faults.filter((fault) => fault === BROKE_OFF).length > 1) dialect.stream = "none";
      const result = await attempt(call, model, dialect);
      if ("answer" in result) {
        if (result.from_ollama && !dialect.only_completions) changes = { ...changes, protocol: "ollama" };
        if (changes) await lessons.learn(endpoint, model, changes);
        return result;
      }
      const change = adapt(dialect, result.asked, result.fault);
      const isFutile = change?.window && tokensIn(fit(request, change.window)) >= result.asked.tokens;
      if (change && !isFutile) {
        changes = { ...changes, ...change };
        continue;
      }
      const wait = pauseBeforeRetry(result.fault, faults);
      if (wait === undefined) return result;
      faults.push(result.fault);
      if (result.fault.retryAfter) call.options.onWait?.(wait);
      await sleep(wait, call.options.signal);
    }
  }

  return {
    forget: (endpoint, model) => lessons.forget(endpoint, model),
    async complete(endpoint, request, options = {}) {
      const attempts: Attempt[] = [];
      const call = { endpoint, request, options, attempts };
      const model = endpoint.models[request.agent];
      const first = await askModel(call, model);
      if ("answer" in first) return { answer: first.answer, attempts };

      const { kind, message, everyModel } = first.fault;
      const fallback = endpoint.fallback_model;
      if (everyModel || !fallback || fallback === model) return { failure: { kind, message }, attempts };
      const second = await askModel(call, fallback);
      if ("answer" in second) return { answer: second.answer, attempts };
      return { failure: { kind, message: `${message} The fallback model failed too.` }, attempts };
    },
  };
}

function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return delay(ms, undefined, { signal });
}
