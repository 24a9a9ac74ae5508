import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "../../core/db.ts";
import { openEmbeddedPostgres } from "../../core/embedded/postgres.ts";
import { apiClient } from "./api.ts";
import { testEnv } from "./app.ts";
import { runAimee, startAimee } from "./process.ts";

/** A data folder of its own, for real processes whose database a test may harm. `onClose` is given what ends them. */
export function embeddedHome(onClose, settings = {}) {
  const home = mkdtempSync(join(tmpdir(), "aimee-home-"));
  const env = testEnv("", { AIMEE_HOME: home, AIMEE_LOG_LEVEL: "warn", ...settings });
  const file = (name) => join(home, name);
  const started = [];
  onClose(async () => {
    for (const each of started) await each.kill();
    if (existsSync(file("postgres/postmaster.pid"))) await (await openEmbeddedPostgres(home)).release();
    rmSync(home, { recursive: true, force: true });
  });
  return {
    home,
    env,
    file,
    pid: () => Number.parseInt(readFileSync(file("postgres/postmaster.pid"), "utf8"), 10),
    port: () => Number(readFileSync(file("postgres.port"), "utf8")),
    run: (args, changes = {}) => runAimee(args, { ...env, ...changes }),
    async start(args = [], changes = {}) {
      const app = await startAimee({ ...env, ...changes }, args);
      started.push(app);
      const health = async () => {
        const response = await fetch(`${app.url}/health`);
        return { status: response.status, ...(await response.json()) };
      };
      return { ...app, ...apiClient(() => app.url), health };
    },
    /** A connection that does not count as one of the server's users. */
    async connect() {
      const password = readFileSync(file("postgres.password"), "utf8");
      const sql = await connect(`postgres://aimee:${password}@127.0.0.1:${this.port()}/postgres`, "test");
      onClose(() => sql.end({ timeout: 0 }));
      return sql;
    },
  };
}
