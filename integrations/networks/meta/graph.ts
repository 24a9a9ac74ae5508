import { z } from "zod";
import { remoteId } from "../../publishing/fields.ts";
import { type Answer, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { Setback } from "../../publishing/results.ts";
import { complaintIn, GraphError, graphFailure, isMissing } from "./errors.ts";

const MAX_PAGES = 100;

export type Host = "facebook" | "instagram" | "threads";
export type Query = Record<string, string | number | undefined>;
export type Params = Record<string, string | number | boolean | object | null | undefined>;

export interface Page<T> {
  items: T[];
  /** Meta's own time when it answered. */
  at: Date;
}

export const created = z.object({ id: remoteId });

const paging = z.object({
  next: z.string().optional(),
  cursors: z.object({ after: z.string().optional() }).optional(),
});

/** A node, or one of its edges. An id can come from outside, so it cannot add to the path. */
export function pathOf(id: string, edge?: string): string {
  return `/${encodeURIComponent(id)}${edge ? `/${edge}` : ""}`;
}

/** Without a version, as the token endpoints of Instagram and Threads are called. */
export function rootOf(options: ProviderOptions, host: Host): string {
  if (host === "threads") return options.settings.THREADS_BASE_URL;
  if (host === "instagram") return options.settings.INSTAGRAM_BASE_URL;
  return options.settings.FACEBOOK_BASE_URL;
}

export interface Access {
  /** The network as its owner knows it, whichever host serves it. */
  label: string;
  token?: string;
  /** Whatever else an error must not repeat. */
  secrets?: (string | undefined)[];
}

export function graphAt(options: ProviderOptions, host: Host, access: Access): Graph {
  const { META_API_VERSION, THREADS_API_VERSION } = options.settings;
  const version = host === "threads" ? THREADS_API_VERSION : META_API_VERSION;
  return new Graph(options, `${rootOf(options, host)}/${version}`, access);
}

/** One of Meta's Graph APIs under one token. It never retries, and throws a `Setback`. */
export class Graph {
  readonly label: string;
  private readonly http: Http;

  constructor(
    private readonly options: ProviderOptions,
    base: string,
    { label, token, secrets = [] }: Access,
  ) {
    this.label = label;
    this.http = new Http(options, {
      label,
      base,
      fetch,
      headers: token ? { authorization: `Bearer ${token}` } : {},
      secrets: [token, ...secrets],
      failure: (answer, http) => graphFailure(label, options.clock, answer, http),
    });
  }

  async get<T>(path: string, shape: z.ZodType<T>, query?: Query): Promise<T> {
    return this.read(await this.http.exchange(path, { query }), shape);
  }

  /** As `get`, but null for what is not there. */
  async find<T>(path: string, shape: z.ZodType<T>, query?: Query): Promise<T | null> {
    try {
      return await this.get(path, shape, query);
    } catch (error) {
      if (isMissing(error)) return null;
      throw error;
    }
  }

  /** Sent as a form, in which Meta takes a nested value as JSON. */
  async post<T>(path: string, shape: z.ZodType<T>, params: Params): Promise<T> {
    const body = new URLSearchParams();
    for (const [name, value] of Object.entries(params)) {
      if (value === undefined || value === null || value === "") continue;
      body.set(name, typeof value === "object" ? JSON.stringify(value) : String(value));
    }
    return this.read(await this.http.exchange(path, { body }), shape);
  }

  async delete(path: string): Promise<void> {
    this.read(await this.http.exchange(path, { method: "DELETE" }), z.unknown());
  }

  /** An empty page need not be the last. Only the cursor of `next` is used, so the token stays on this host. */
  async *pages<T>(path: string, item: z.ZodType<T>, query?: Query): AsyncGenerator<Page<T>> {
    const shape = z.object({ data: z.array(item), paging: paging.optional() });
    let after: string | undefined;
    for (let count = 0; count < MAX_PAGES; count++) {
      const answer = await this.http.exchange(path, { query: { ...query, after } });
      const { data, paging } = this.read(answer, shape);
      const stamp = Date.parse(answer.headers.get("date") ?? "");
      yield { items: data, at: Number.isNaN(stamp) ? this.options.clock.now() : new Date(stamp) };
      const cursor = paging?.next && paging.cursors?.after;
      if (!cursor || cursor === after) return;
      after = cursor;
    }
    throw new Setback({ kind: "later", reason: `${this.label} gave a list of over ${MAX_PAGES} pages.` });
  }

  async list<T>(path: string, item: z.ZodType<T>, query?: Query): Promise<T[]> {
    const all: T[] = [];
    for await (const { items } of this.pages(path, item, { limit: 100, ...query })) all.push(...items);
    return all;
  }

  quote(complaint: unknown): string {
    return this.http.quote(complaint);
  }

  private read<T>(answer: Answer, shape: z.ZodType<T>): T {
    const complaint = complaintIn(answer);
    if (!answer.ok || complaint) throw new GraphError(this.http.failure(answer), complaint);
    return this.http.read(answer, shape);
  }
}
