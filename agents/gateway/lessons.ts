import { type Clock, DAY } from "../../core/clock.ts";
import { sha256 } from "../../core/secrets.ts";
import { type Dialect, MAX_TOKENS } from "./dialect.ts";
import type { Server } from "./http.ts";

/** Where lessons outlast the process. */
export interface LessonStore {
  read(name: string): Promise<Lesson | undefined>;
  write(name: string, lesson: Lesson): Promise<void>;
}

export interface Lesson {
  dialect: Partial<Dialect>;
  /** In milliseconds. */
  learnt_at: number;
}

/** Servers are upgraded and windows raised, and no answer says so. */
const LIFETIME = 7 * DAY;

/** What each model's refusals have taught. */
export class Lessons {
  /** Most models have taught nothing, and need no look-up for each call. */
  readonly #without = new Set<string>();

  constructor(
    private readonly store: LessonStore,
    private readonly clock: Clock,
  ) {}

  async recall(server: Server, model: string): Promise<Partial<Dialect>> {
    const name = nameOf(server, model);
    const lesson = this.#without.has(name) ? undefined : await this.store.read(name);
    if (lesson && this.clock.now().getTime() - lesson.learnt_at < LIFETIME) return lesson.dialect;
    this.#without.add(name);
    return {};
  }

  async learn(server: Server, model: string, changes: Partial<Dialect>): Promise<void> {
    const name = nameOf(server, model);
    this.#without.delete(name);
    const dialect = { ...(await this.recall(server, model)), ...changes };
    // A limit that a low balance forced would cut answers short after a top-up.
    if (dialect.max_tokens && dialect.max_tokens < 4096) dialect.max_tokens = MAX_TOKENS;
    await this.store.write(name, { dialect, learnt_at: this.clock.now().getTime() });
    this.#without.delete(name);
  }

  forget(server: Server, model: string): Promise<void> {
    return this.store.write(nameOf(server, model), { dialect: {}, learnt_at: 0 });
  }
}

/** An address may hold a password. */
function nameOf({ provider, base_url }: Server, model: string): string {
  return `model_dialect:${sha256(`${provider} ${base_url} ${model}`)}`;
}
