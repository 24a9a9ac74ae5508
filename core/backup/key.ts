import type { Config } from "../config.ts";
import { Conflict } from "../errors.ts";
import { givenKey, keyFile } from "../key-file.ts";

/** Null if there is no key: one made now could only be the wrong one. */
export function keyFingerprint(config: Config): string | null {
  return givenKey(config)?.fingerprint ?? null;
}

export function otherKey(config: Config, wanted: string, found: string | null): Conflict {
  return new Conflict(
    `This backup was made under the encryption key with fingerprint ${wanted}, and ${found ? `the one here is ${found}` : "there is none here"}. ` +
      `Set ENCRYPTION_KEY to that key, or leave it unset and copy the old encryption.key to ${keyFile(config)}. ` +
      "If the key is lost, add --ignore-key, then connect the accounts and enter the saved keys again. Nothing was changed.",
    "wrong_encryption_key",
  );
}
