import { connect } from "../../core/db.ts";
import { Secrets } from "../../core/secrets.ts";
import { movableClock, startTestApp } from "../support/app.ts";
import { createDatabase } from "../support/database.ts";
import { loadDump } from "./dump.ts";
import { startOutside } from "./outside.ts";
import { readFixture } from "./releases.ts";

/** Today's Aimee on a database of a release, at the moment when that was left. */
export function startOn(story, DATABASE_URL: string, role: string, env = {}) {
  const clock = movableClock();
  clock.set(story.now);
  const settings = { DATABASE_URL, ENCRYPTION_KEY: story.key, AIMEE_PUBLIC_URL: "https://aimee.example" };
  return startTestApp({ ...settings, ...env }, { role, clock });
}

export async function databaseWith(dump) {
  const url = await createDatabase();
  const sql = await connect(url, "test");
  await loadDump(sql, dump).finally(() => sql.end());
  return url;
}

/** The release's installation, upgraded and at work, with new fakes in the places of those that it knew. */
export async function upgrade(release: string) {
  const story = readFixture(release, "story.json");
  const outside = await startOutside();
  const dump = readdressed(readFixture(release, "rows.json.gz"), story, outside.ports);
  // Telegram goes on counting from the updates that the release took.
  outside.telegram.nextUpdateId = 1000;
  const app = await startOn(story, await databaseWith(dump), "all", outside.env);
  return { ...outside, app, stop: () => app.stop().finally(outside.close) };
}

const SEALED = /^v1\.[\w-]+$/;
const PORT = /(?<=127\.0\.0\.1:|"port":)\d+/g;
const WITH_ADDRESSES = ["clients", "site_pages", "watches", "robots", "accounts", "webhooks"];

/** The old fakes' ports may be anyone's by now. Recordings keep theirs, since nothing is fetched from those. */
function readdressed(dump, story, ports) {
  const secrets = new Secrets(story.key);
  const inText = (text) =>
    text.replace(PORT, (old) => ports[Object.keys(ports).find((name) => story.ports[name] === old)]);
  const inValue = (value) =>
    value && (SEALED.test(value) ? secrets.seal(inText(secrets.open(value))) : inText(value));
  const tables = dump.tables.map((table) =>
    WITH_ADDRESSES.includes(table.name)
      ? { ...table, rows: table.rows.map((row) => row.map(inValue)) }
      : table,
  );
  return { ...dump, tables };
}
