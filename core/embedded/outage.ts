import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readIfThere } from "./files.ts";

export interface Outage {
  /** When it was noticed. */
  since: string;
  cause: string;
  /** Why the latest attempt to start it again failed. */
  start_failure: string | null;
  /** Null while it lasts. */
  ended_at: string | null;
}

/** The latest outage is kept in a file, where every process can read it while the database is away. */
export class OutageFile {
  readonly #path: string;
  /** A full disk is one of the causes, and must not also keep the server from being started. */
  #unwritten: Outage | undefined;

  constructor(home: string) {
    this.#path = join(home, "postgres.outage");
  }

  read(): Outage | null {
    try {
      return this.#unwritten ?? (JSON.parse(readIfThere(this.#path)) as Outage);
    } catch {
      return null;
    }
  }

  /** Under the home's lock. */
  write(outage: Outage): void {
    try {
      writeFileSync(`${this.#path}.partial`, JSON.stringify(outage), { mode: 0o600 });
      renameSync(`${this.#path}.partial`, this.#path);
      this.#unwritten = undefined;
    } catch {
      this.#unwritten = outage;
    }
  }
}

export function describeOutage({ since, cause, start_failure, ended_at }: Outage): string {
  if (ended_at) return `It was last down from ${since} to ${ended_at}. ${cause}`;
  return `It has been down since ${since}. ${cause}${start_failure ? ` Starting it again fails. ${start_failure}` : ""}`;
}
