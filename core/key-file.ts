import { linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "./config.ts";
import { decodeText } from "./decode.ts";
import { CannotStart, codeOf, messageOf } from "./errors.ts";
import { randomToken, Secrets } from "./secrets.ts";

export function keyFile({ home }: Config): string {
  return join(home, "encryption.key");
}

/** The key of the setting, or else of the file. Null if there is neither. */
export function givenKey(config: Config): Secrets | null {
  return config.settings.ENCRYPTION_KEY ? new Secrets(config.settings.ENCRYPTION_KEY) : keyInFile(config);
}

export function keyInFile(config: Config): Secrets | null {
  try {
    const key = decodeText(readFileSync(keyFile(config))).trim();
    return key ? new Secrets(key) : null;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    throw new CannotStart(`Cannot read the encryption key in ${keyFile(config)}: ${messageOf(error)}`);
  }
}

/** Only for a caller who knows that nothing needs an earlier key. */
export function makeKeyFile(config: Config): Secrets {
  const path = keyFile(config);
  const draft = `${path}.${randomToken()}`;
  try {
    mkdirSync(config.home, { recursive: true, mode: 0o700 });
    if (statSync(path, { throwIfNoEntry: false })?.size === 0) rmSync(path, { force: true });
    writeFileSync(draft, randomToken(), { mode: 0o600, flush: true });
    // A link appears whole or fails, so processes that start together agree on one key.
    linkSync(draft, path);
  } catch (error) {
    if (codeOf(error) !== "EEXIST")
      throw new CannotStart(`Cannot keep the encryption key in ${config.home}: ${messageOf(error)}`);
  }
  rmSync(draft, { force: true });
  const key = keyInFile(config);
  if (!key) throw new CannotStart(`${path} holds no key. Delete it, and a new one is made.`);
  return key;
}
