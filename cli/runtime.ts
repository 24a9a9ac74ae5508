import type postgres from "postgres";
import { createGateway } from "../agents/gateway/gateway.ts";
import { Bus } from "../core/bus.ts";
import { type Clock, SECOND } from "../core/clock.ts";
import { type Config, secretsIn } from "../core/config.ts";
import { connect } from "../core/db.ts";
import { type EmbeddedPostgres, openEmbeddedPostgres } from "../core/embedded/postgres.ts";
import { supervise } from "../core/embedded/supervisor.ts";
import { Jobs } from "../core/jobs.ts";
import { createLog } from "../core/log.ts";
import { migrate } from "../core/migrate.ts";
import { endsWithin } from "../core/patience.ts";
import { type ProcessKind, processName } from "../core/processes.ts";
import type { Secrets } from "../core/secrets.ts";
import type { BusEvent } from "../domain/events.ts";
import { unlock } from "../domain/settings/encryption-key.ts";
import { readSetting, writeSetting } from "../domain/settings/settings.ts";
import type { Engine } from "../graphs/engine.ts";
import type { Runtime } from "../graphs/runtime.ts";
import { createMailer } from "../integrations/mail/mailer.ts";
import { createProviders } from "../integrations/publishing/index.ts";
import { createFetcher } from "../integrations/web/fetcher.ts";
import type { Cleanup } from "./cleanup.ts";

export interface RuntimeOptions {
  /** False to only look: an embedded database that is lost stays down. */
  mend?: boolean;
  /** Go on without what the encryption key does not open. */
  ignoreKey?: boolean;
}

/** The one place where the app is built from its config. What it opens goes on `cleanup`. */
export async function openRuntime(
  config: Config,
  clock: Clock,
  cleanup: Cleanup,
  kind: ProcessKind,
  { mend = true, ignoreKey = false }: RuntimeOptions = {},
): Promise<Runtime> {
  const { settings } = config;
  const { databaseUrl, embedded } = await findDatabase(config, cleanup, mend);
  const log = createLog(
    settings.AIMEE_LOG_LEVEL,
    secretsIn({ ...config, settings: { ...settings, DATABASE_URL: databaseUrl } }),
  );
  if (embedded && mend) cleanup.add(supervise(embedded, log));

  const { sql, secrets } = await openDatabase(databaseUrl, config, kind, ignoreKey);
  cleanup.add(() => sql.end({ timeout: 2 }));
  const bus = await Bus.open<BusEvent>(sql);

  const jobs = await Jobs.open(databaseUrl, settings.REDIS_URL, log);
  cleanup.add(() => jobs.close());
  const fetcher = createFetcher({ allow: config.fetchAllow });
  cleanup.add(() => fetcher.close());

  const providers = createProviders({
    clock,
    settings,
    guardedFetch: fetcher.fetch,
    guardedLookup: fetcher.lookUp,
    timeoutMs: settings.AIMEE_PUBLISH_TIMEOUT * SECOND,
  });

  let loaded: Promise<Engine> | undefined;
  cleanup.add(async () => loaded && endsWithin(2 * SECOND, (await loaded).close()));
  const engine = (): Promise<Engine> => {
    loaded ??= import("../graphs/engine.ts").then(({ Engine }) => new Engine(databaseUrl, log));
    return loaded;
  };
  return {
    config,
    clock,
    log,
    secrets,
    embedded,
    sql,
    bus,
    jobs,
    fetcher,
    providers,
    mailer: createMailer(settings),
    gateway: createGateway({
      clock,
      log,
      store: {
        read: (name) => readSetting({ sql }, name),
        write: (name, lesson) => writeSetting({ sql }, name, lesson),
      },
    }),
    engine,
  };
}

async function findDatabase(
  { settings, home }: Config,
  cleanup: Cleanup,
  mend: boolean,
): Promise<{ databaseUrl: string; embedded: EmbeddedPostgres | null }> {
  if (settings.DATABASE_URL) return { databaseUrl: settings.DATABASE_URL, embedded: null };
  const embedded = await openEmbeddedPostgres(home, { mend });
  cleanup.add(() => embedded.release());
  return { databaseUrl: embedded.url, embedded };
}

/** A process is named for its key, which is known only once the database has been read. So it connects twice. */
async function openDatabase(
  url: string,
  config: Config,
  kind: ProcessKind,
  ignoreKey: boolean,
): Promise<{ sql: postgres.Sql; secrets: Secrets }> {
  const first = await connect(url, processName("command"));
  try {
    await migrate(first);
    const secrets = await unlock(first, config, { ignoreKey });
    return { sql: await connect(url, processName(kind, secrets)), secrets };
  } finally {
    await first.end({ timeout: 2 });
  }
}
