import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";

const TAIL_BYTES = 64 * 1024;

export function readIfThere(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The end of a file that may have grown for months. */
export function tailIfThere(path: string): string {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const tail = Buffer.alloc(TAIL_BYTES);
    const length = readSync(file, tail, 0, TAIL_BYTES, Math.max(0, fstatSync(file).size - TAIL_BYTES));
    return tail.toString("utf8", 0, length);
  } catch {
    return "";
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
