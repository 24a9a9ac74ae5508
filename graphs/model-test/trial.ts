import { z } from "zod";
import { type Ask, type Attempt, type FailureKind, ModelFailure } from "../../agents/chat.ts";
import { CHECK_KEY } from "../../agents/endpoint.ts";
import { widen } from "../../agents/gateway/faults.ts";
import { AGENTS, type Endpoint } from "../../core/model-endpoint.ts";
import { recordUsage } from "../../domain/usage/record.ts";
import type { ToolContext } from "../../tools/tool.ts";
import { judgeDraft, namePicture, roundTrip, writeDraft } from "./checks.ts";

const checkView = z.object({
  name: z.enum(["prompt", "tools", "structured", "picture"]),
  result: z.enum(["passed", "failed", "skipped"]),
  message: z.string().nullable().describe("Why it failed, and what to do."),
});
type Check = z.infer<typeof checkView>;

export const trialView = z.object({
  model: z.string(),
  ok: z.boolean().describe("A model that cannot see is still usable."),
  message: z.string(),
  duration_ms: z.number(),
  checks: z.array(checkView),
  sees: z.boolean().nullable().describe("Null if that was not found out."),
  window_advice: z.string().nullable().describe("Given when its context window is small."),
});
type Result = z.infer<typeof trialView>;

type Job = (typeof AGENTS)[number] | "pictures";

const FAILED: Record<Check["name"], string> = {
  prompt: "The liaison's prompt failed.",
  tools: "The tool round trip failed.",
  structured: "The structured answer failed.",
  picture: "The picture failed, but Aimee can write without it: she will ask what a photo shows.",
};
/** No other model would do better. */
const OF_THE_ACCOUNT: FailureKind[] = ["bad_key", "no_credit"];
/** Nor would this one, in another check. */
const OF_THE_MOMENT: FailureKind[] = [...OF_THE_ACCOUNT, "down", "timeout", "busy"];
const SMALL_WINDOW = 8192;

/** One after another, since a local server holds one model at a time. */
export async function tryModels(ctx: ToolContext, endpoint: Endpoint): Promise<Result[]> {
  const results: Result[] = [];
  let stopped: ModelFailure | undefined;
  for (const [model, jobs] of jobsByModel(endpoint)) {
    if (stopped) {
      results.push(notTried(model, `Not tried. ${stopped.message}`));
      continue;
    }
    const trial = new Trial(ctx, endpoint, model);
    results.push(await trial.run(jobs));
    if (trial.stopped && OF_THE_ACCOUNT.includes(trial.stopped.kind)) stopped = trial.stopped;
  }
  return results;
}

export function notTried(model: string, message: string): Result {
  return { model, ok: false, message, duration_ms: 0, checks: [], sees: null, window_advice: null };
}

function jobsByModel({ models, fallback_model, vision_model }: Endpoint): Map<string, Job[]> {
  const jobs = new Map<string, Job[]>();
  const give = (model: string, ...more: Job[]): unknown =>
    jobs.set(model, [...(jobs.get(model) ?? []), ...more]);
  for (const agent of AGENTS) give(models[agent], agent);
  if (fallback_model) give(fallback_model, ...AGENTS);
  give(vision_model ?? models.liaison, "pictures");
  return jobs;
}

class Trial {
  readonly #attempts: Attempt[] = [];
  readonly #checks: Check[] = [];
  #answered = false;
  stopped: ModelFailure | undefined;

  constructor(
    private readonly ctx: ToolContext,
    private readonly endpoint: Endpoint,
    private readonly model: string,
  ) {}

  async run(jobs: Job[]): Promise<Result> {
    // The person may just have changed the server, as a refusal told them to.
    await this.ctx.gateway.forget(this.endpoint, this.model);
    const [streamed, whole] = [this.#ask(true), this.#ask(false)];
    if (jobs.includes("liaison")) await this.#converse(streamed);
    if (jobs.includes("creator") || jobs.includes("critic")) {
      await this.#check("structured", async () => {
        if (jobs.includes("creator")) await writeDraft(streamed);
        if (jobs.includes("critic")) await judgeDraft(whole);
      });
    }
    return this.#result(jobs.includes("pictures") ? await this.#look(whole) : null);
  }

  /** One conversation makes two checks: whether the prompt is answered at all, and what comes of it. */
  async #converse(ask: Ask): Promise<void> {
    const failure = await failureOf(() => roundTrip(ask));
    if (failure && !this.#answered && !/\btools?\b/i.test(failure.message)) {
      // What refuses the first request, such as a wrong name, would refuse the rest.
      this.stopped = failure;
      this.#note("prompt", failure);
      return this.#skip("tools");
    }
    if (this.#answered) this.#note("prompt", undefined);
    else this.#skip("prompt");
    this.#note("tools", failure);
  }

  async #check(name: Check["name"], check: () => Promise<void>): Promise<void> {
    if (this.stopped) this.#skip(name);
    else this.#note(name, await failureOf(check));
  }

  async #look(ask: Ask): Promise<boolean | null> {
    if (this.stopped) {
      this.#skip("picture");
      return null;
    }
    const failure = await failureOf(() => namePicture(ask, this.model));
    this.#note("picture", failure);
    if (!failure) return true;
    return failure.kind === "cannot_see" ? false : null;
  }

  #note(name: Check["name"], failure: ModelFailure | undefined): void {
    this.#checks.push({ name, result: failure ? "failed" : "passed", message: failure?.message ?? null });
    if (failure && name !== "picture" && OF_THE_MOMENT.includes(failure.kind)) this.stopped = failure;
  }

  #skip(name: Check["name"]): void {
    this.#checks.push({ name, result: "skipped", message: null });
  }

  #ask(streamed: boolean): Ask {
    const { ctx, model } = this;
    // A fallback would hide the failure.
    const models = { liaison: model, creator: model, critic: model };
    const alone = { ...this.endpoint, models, fallback_model: null };
    return async (request) => {
      const outcome = await ctx.gateway.complete(alone, request, streamed ? { onText: () => undefined } : {});
      await recordUsage(ctx, { user_id: ctx.actor.user_id, agent: "test" }, outcome.attempts);
      this.#attempts.push(...outcome.attempts);
      if ("failure" in outcome)
        throw new ModelFailure(outcome.failure.kind, forTester(outcome.failure.message));
      this.#answered = true;
      return outcome.answer;
    };
  }

  #result(sees: boolean | null): Result {
    const failed = this.#checks.filter(({ result }) => result === "failed");
    const faults = failed.filter(({ name }) => name !== "picture");
    const ok = faults.length === 0;
    const window = this.#attempts.findLast((attempt) => attempt.window)?.window ?? SMALL_WINDOW;
    const window_advice =
      ok && window < SMALL_WINDOW
        ? `Its context window holds only ${window} tokens, so Aimee will soon forget earlier messages. ${widen(this.endpoint, false)}`
        : null;
    const said = (ok ? failed : faults).map(({ name, message }) => `${FAILED[name]} ${message}`);
    return {
      model: this.model,
      ok,
      message: [ok && this.#answered && "The model answered.", ...said, window_advice]
        .filter(Boolean)
        .join(" "),
      duration_ms: this.#attempts.reduce((sum, { duration_ms }) => sum + duration_ms, 0),
      checks: this.#checks,
      sees,
      window_advice,
    };
  }
}

/** The gateway says where keys are set, but whoever tests one has it before them. */
function forTester(message: string): string {
  return message
    .replace(/Check it on the settings page.*/, CHECK_KEY)
    .replace(/ Add one on the settings page.*/, "");
}

async function failureOf(check: () => Promise<void>): Promise<ModelFailure | undefined> {
  try {
    await check();
    return undefined;
  } catch (error) {
    if (error instanceof ModelFailure) return error;
    throw error;
  }
}
