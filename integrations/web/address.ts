import { AppError, Invalid } from "../../core/errors.ts";
import { clip } from "../../core/text.ts";

const SCHEME = /^[\s<]*[a-z][a-z\d+.-]*:(?!\d+(?:[/>\s]|$))/i;

/** A web address as people type it: "example.com" and " www.example.com/menu " are both fine. */
export function parseWebAddress(text: string): URL {
  const typed = text.trim().replace(/^<(.*)>$/, "$1");
  const hasScheme = SCHEME.test(typed);
  const whole = hasScheme ? typed : `https://${typed}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || (!hasScheme && !/[.:]|^localhost$/.test(url.host)))
    throw new Invalid(`"${clip(typed, 80)}" is not a web address.`, "invalid_address");
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw new Invalid("Only http and https addresses can be used.", "invalid_address");
  if (url.username || url.password)
    throw new Invalid("A web address may not hold a user name or password.", "invalid_address");
  return url;
}

/** As a browser does, tries plain HTTP when HTTPS gets no answer, but only if no scheme was typed. */
export async function onEitherScheme<T>(typed: string, read: (url: string) => Promise<T>): Promise<T> {
  const { href } = parseWebAddress(typed);
  try {
    return await read(href);
  } catch (error) {
    const unanswered = error instanceof AppError && /^site_(?:unreachable|timeout)$/.test(error.code);
    if (!unanswered || SCHEME.test(typed)) throw error;
    return read(href.replace(/^https:/, "http:"));
  }
}

export function isSameSite(url: string, other: string): boolean {
  const site = (address: string): string => new URL(address).host.replace(/^www\./, "");
  return site(url) === site(other);
}

/** The same for one page, whatever its scheme, its closing slash and its tracking. */
export function identityOf(address: string): [host: string, path: string, query: string] {
  const { host, pathname, searchParams } = new URL(address);
  const query = [...searchParams].filter(
    ([name]) => !/^(?:utm_.*|fbclid|gclid|ref|source|token|_|.*sess.*|sid)$/i.test(name),
  );
  return [host.replace(/^www\./, ""), pathname.replace(/\/$/, ""), String(query.sort())];
}
