import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { AppError, CannotStart, DatabaseDown, messageOf } from "../errors.ts";
import { findBinaries } from "./binaries.ts";
import { Cluster, DATABASE_USER } from "./cluster.ts";
import { exclusively, sign, signedIn } from "./holders.ts";
import { describeOutage, type Outage, OutageFile } from "./outage.ts";
import { admitTo, postgresOwner } from "./owner.ts";
import { Postmaster } from "./postmaster.ts";

export interface EmbeddedPostgres {
  url: string;
  home: string;
  /** Asks the system and not the server, so it is quick enough for every request. */
  isUp(): boolean;
  /** The one that is going on, or else the latest. */
  outage(): Outage | null;
  /** Starts it at the same address, unless another process has done so. */
  restart(): Promise<void>;
  /** The last process to let go stops the server, whichever one started it. */
  release(): Promise<void>;
}

export interface Opening {
  /** False to leave a server down that other processes have lost, and to throw `DatabaseDown` with the cause. */
  mend?: boolean;
}

/** The Postgres in a data folder, shared by every Aimee process that uses that folder. */
export async function openEmbeddedPostgres(
  folder: string,
  { mend = true }: Opening = {},
): Promise<EmbeddedPostgres> {
  try {
    mkdirSync(folder, { recursive: true });
    return await open(realpathSync(folder), mend);
  } catch (error) {
    throw error instanceof AppError
      ? error
      : new CannotStart(`Cannot use the data folder ${folder}: ${messageOf(error)}. Check AIMEE_HOME.`);
  }
}

async function open(home: string, mend: boolean): Promise<EmbeddedPostgres> {
  const [lock, users] = [join(home, "postgres.lock"), join(home, "postgres.users")];
  const [postmaster, outages] = [new Postmaster(home), new OutageFile(home)];
  const inUse = (): boolean => existsSync(users) && signedIn(users).length > 0;
  const ongoing = (): Outage => {
    const noted = outages.read();
    if (noted && !noted.ended_at) return noted;
    return {
      since: new Date().toISOString(),
      cause: postmaster.whyDown(),
      start_failure: null,
      ended_at: null,
    };
  };
  const refuseToMend = (): void => {
    if (!mend && inUse() && !postmaster.isUp()) throw new DatabaseDown(describeOutage(ongoing()));
  };
  const endOutage = (): void => {
    const noted = outages.read();
    if (noted && !noted.ended_at) outages.write({ ...noted, ended_at: new Date().toISOString() });
  };
  const restart = async (cluster: Cluster): Promise<void> => {
    if (!postmaster.isUp()) {
      const outage = ongoing();
      outages.write(outage);
      await cluster.restart(outage.start_failure !== null).catch((error: unknown) => {
        outages.write({ ...outage, start_failure: messageOf(error) });
        throw error;
      });
    }
    endOutage();
  };

  // Asked before the lock too, which whoever is starting the server holds for as long as that takes.
  refuseToMend();
  const owner = postgresOwner();
  admitTo(owner, home);
  return exclusively(lock, async () => {
    refuseToMend();
    const cluster = new Cluster(home, await findBinaries(owner, home), owner, postmaster);
    await (inUse() ? restart(cluster) : cluster.open().then(endOutage));
    const [use, { port }] = [sign(users), postmaster];
    return {
      url: `postgres://${DATABASE_USER}:${cluster.password}@127.0.0.1:${port}/postgres`,
      home,
      isUp: () => postmaster.isUp(),
      outage: () => (postmaster.isUp() ? outages.read() : ongoing()),
      restart: () =>
        exclusively(lock, () => {
          postmaster.port ||= port;
          return restart(cluster);
        }),
      release: () =>
        exclusively(lock, async () => {
          use.remove();
          if (use.others() === 0) await cluster.stop();
        }),
    };
  });
}
