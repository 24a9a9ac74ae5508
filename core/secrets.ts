import { createCipheriv, createDecipheriv, createHash, hkdfSync, randomBytes } from "node:crypto";
import { Conflict } from "./errors.ts";

const IV_BYTES = 12;
const TAG_BYTES = 16;

/** AES-256-GCM for what is stored and must be read back, such as API keys. See domain/settings/sealed.ts. */
export class Secrets {
  readonly #key: Buffer;
  /** Tells keys apart and opens nothing. */
  readonly fingerprint: string;

  constructor(passphrase: string) {
    this.#key = Buffer.from(hkdfSync("sha256", passphrase, "", "aimee secrets", 32));
    this.fingerprint = Buffer.from(hkdfSync("sha256", passphrase, "", "aimee key fingerprint", 8)).toString(
      "hex",
    );
  }

  seal(secret: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#key, iv);
    const body = Buffer.concat([cipher.update(secret, "utf8"), cipher.final()]);
    return `v1.${Buffer.concat([iv, cipher.getAuthTag(), body]).toString("base64url")}`;
  }

  open(sealed: string): string {
    const secret = this.tryOpen(sealed);
    if (secret !== null) return secret;
    throw new Conflict(
      "A saved key was encrypted under another ENCRYPTION_KEY. Restore that one, or enter the key again.",
      "wrong_encryption_key",
    );
  }

  /** Null if it was sealed under another key, or is damaged. */
  tryOpen(sealed: string): string | null {
    const bytes = Buffer.from(sealed.slice("v1.".length), "base64url");
    try {
      const decipher = createDecipheriv("aes-256-gcm", this.#key, bytes.subarray(0, IV_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
      const body = decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES));
      return Buffer.concat([body, decipher.final()]).toString("utf8");
    } catch {
      return null;
    }
  }
}

export function randomToken(): string {
  return randomBytes(32).toString("base64url");
}

export function sha256(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

/** Comparing hashes leaks nothing through timing. */
export function sameSecret(given: string, expected: string): boolean {
  return sha256(given) === sha256(expected);
}
