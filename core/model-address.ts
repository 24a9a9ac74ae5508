import { z } from "zod";
import { PROVIDERS, type ProviderName, providerAt } from "./model-providers.ts";
import { unwrapPasted } from "./pasted.ts";

const NEARBY = /^(?:localhost|[\d.]+|\[[\da-f:]+\]|[\w.-]+(?=:\d))(?::\d+)?(?:\/|$)/i;
const DOMAIN = /^[\w-]+(?:\.[\w-]+)+(?:\/|$)/;
const ROUTE = /\/chat\/completions$|(?<=\/v1)\/(?:completions|responses|messages|models)$/;

/** An address as it is pasted. Only `baseAddress` knows what its provider makes of the path. */
export function pastedAddress(example: string): z.ZodType<string, string> {
  return z
    .string()
    .transform((pasted) => withScheme(unwrapPasted(pasted)))
    .pipe(z.url({ protocol: /^https?$/, error: `must be an address such as ${example}` }));
}

function withScheme(address: string): string {
  if (NEARBY.test(address)) return `${/:443(\/|$)/.test(address) ? "https" : "http"}://${address}`;
  return DOMAIN.test(address) ? `https://${address}` : address;
}

/** Where a server's routes begin, with the query that belongs on each of them. */
export function baseAddress(address: string, provider: ProviderName): string {
  const url = new URL(address);
  const path = url.pathname.replace(/\/+$/, "").replace(ROUTE, "");
  const root = url.href.slice(0, url.href.indexOf("/", `${url.protocol}//`.length));
  if (provider === "azure" && /^(\/openai(\/responses)?|\/api\/projects\/[^/]+)?$/.test(path)) {
    // With no deployment in it, only the v1 routes have chat, and they refuse a dated version.
    if (/^\d/.test(url.searchParams.get("api-version") ?? "")) url.searchParams.delete("api-version");
    return `${root}/openai/v1${url.search}`;
  }
  return root + fullPath(path, provider, providerAt(address) === provider) + url.search;
}

function fullPath(path: string, provider: ProviderName, atHome: boolean): string {
  const { base_url, local } = PROVIDERS[provider];
  if (!base_url) return path;
  const usual = new URL(base_url).pathname;
  if (local) return path.replace(/(?:^|\/api(?:\/(?:v[01]|chat|generate|tags))?)$/, usual);
  return `${usual}/`.startsWith(`${path}/`) || (atHome && path === "/v1") ? usual : path;
}

/** Azure's "target URI" names the model. */
export function deploymentIn(address: string): string | undefined {
  return /\/openai\/deployments\/([^/?]+)/.exec(address)?.[1];
}
