import type { Config } from "../../core/config.ts";
import type { Sql } from "../../core/db.ts";
import { AppError } from "../../core/errors.ts";
import { givenKey, keyFile, keyInFile, makeKeyFile } from "../../core/key-file.ts";
import { runsWithOtherKey } from "../../core/processes.ts";
import { type Secrets, sha256 } from "../../core/secrets.ts";
import { listed } from "../../core/text.ts";
import { describeSealed, dropShortLived, mendsFor, type Sealed, sealedValues, unreadable } from "./sealed.ts";
import { readSetting, writeSetting } from "./settings.ts";

/** The hashes of sealed values that the operator chose to go on without. The values stay, in case their key turns up. */
const IGNORED = "ignored_secrets";

class WrongKey extends AppError {
  constructor(message: string) {
    super("wrong_encryption_key", 500, message);
  }
}

/**
 * The key for this database, made if there is none and nothing needs one. It is the right one if it opens anything
 * that is sealed, so that one damaged value stops no start.
 */
export async function unlock(sql: Sql, config: Config, { ignoreKey = false } = {}): Promise<Secrets> {
  const ignored = new Set(await readSetting<string[]>({ sql }, IGNORED));
  const sealed = (await sealedValues(sql)).filter(({ value }) => !ignored.has(sha256(value)));
  // Read last, since a process that starts beside this one makes the file before it stores anything.
  const given = givenKey(config);
  const wrong = sealed.length > 0 && !opensAny(sealed, given);
  if (wrong && !ignoreKey) throw wrongKey(config, given, sealed);
  // With nothing sealed yet, only a running process shows that there is a key already.
  if (await runsWithOtherKey(sql, given)) {
    // That process may have made the file in this very moment.
    if (!given && givenKey(config)) return unlock(sql, config, { ignoreKey });
    throw otherKeyRunning(config, given);
  }
  if (ignoreKey) await ignoreUnreadable(sql, given);
  return given ?? makeKeyFile(config);
}

/** Lets Aimee start without what `key` does not open. It excuses nothing that is sealed later. */
export async function ignoreUnreadable(sql: Sql, key: Secrets | null): Promise<void> {
  const lost = unreadable(await sealedValues(sql), key);
  if (lost.some(({ place }) => !place.mend)) await dropShortLived(sql);
  await writeSetting(
    { sql },
    IGNORED,
    lost.map(({ value }) => sha256(value)),
  );
}

/** What still has to be entered again, or null. */
export async function lostSecrets(sql: Sql, key: Secrets): Promise<string | null> {
  const lost = unreadable(await sealedValues(sql), key).filter(({ place }) => place.mend);
  if (lost.length === 0) return null;
  return `Sealed under another encryption key: ${describeSealed(lost)}. Please ${listed(mendsFor(lost))}.`;
}

function opensAny(sealed: Sealed[], key: Secrets | null): boolean {
  return key !== null && sealed.some(({ value }) => key.tryOpen(value) !== null);
}

function sourceOf(config: Config): string {
  return config.settings.ENCRYPTION_KEY ? "ENCRYPTION_KEY" : keyFile(config);
}

function wrongKey(config: Config, given: Secrets | null, sealed: Sealed[]): WrongKey {
  const [file, what, mends] = [keyFile(config), describeSealed(sealed), mendsFor(sealed)];
  const fault = given
    ? `The encryption key in ${sourceOf(config)} is not the one that sealed what is stored: ${what}.`
    : `The encryption key is missing: ENCRYPTION_KEY is not set, and there is none in ${file}. It sealed what is stored: ${what}.`;
  if (config.settings.ENCRYPTION_KEY && opensAny(sealed, keyInFile(config)))
    return new WrongKey(`${fault}\nThe one in ${file} is, so unset ENCRYPTION_KEY.`);
  return new WrongKey(
    [
      fault,
      `Set ENCRYPTION_KEY to that key, or leave it unset and put the old encryption.key at ${file}.`,
      `If it is lost for good, run \`aimee start --ignore-key\` once${mends.length > 0 ? `, then ${listed(mends)}` : ""}. Posts and all else are kept.`,
    ].join("\n"),
  );
}

function otherKeyRunning(config: Config, given: Secrets | null): WrongKey {
  return new WrongKey(
    `Aimee is running on this database with an encryption key that is ${given ? "not the one" : "missing"} in ${sourceOf(config)}, ` +
      "and each would seal what the other cannot open. Give this process her key, or stop her first.",
  );
}
