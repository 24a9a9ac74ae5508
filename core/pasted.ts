// People copy a key or an address with whatever stood around it: in a .env file, a header or a line of code.

const INVISIBLE = /[\u200b-\u200d\u2060\ufeff]/g;
const NAMED =
  /^["']?(?:[\w-]+[_-](?:key|token|url|base|endpoint|host)|authorization|apikey|baseurl)["']?\s*[=:]/i;
// A key may end in "=", so something else has to follow.
const VARIABLE = /^[A-Z][A-Z\d_]*\s*=(?=[^=])/;
const QUOTED = /^["'`“”‘’<](.*)["'`“”‘’>][,;]?$/s;

export function unwrapPasted(pasted: string): string {
  const unquoted = (text: string): string => text.trim().replace(QUOTED, "$1").trim();
  const line = pasted
    .replace(INVISIBLE, "")
    .trim()
    .replace(/^(?:export\s+|set\s+|\$env:)/, "");
  const named = [line, unquoted(line)].find((text) => NAMED.test(text) && !/^["'][^"']*["']$/.test(text));
  const value = named?.replace(NAMED, "") ?? unquoted(line).replace(VARIABLE, "");
  return unquoted(unquoted(value).replace(/^Bearer\s+/i, ""));
}
