import { z } from "zod";
import { ADMIN_TOKEN } from "../support/api.ts";
import { mcpClient } from "../support/mcp.ts";

// What a program can lean on. The same code reads it from a release and from today's Aimee.

/** `aimee(...args)` runs the command. */
export async function readCommands(aimee) {
  const help = async (...command) => (await aimee(...command, "--help")).stdout;
  const main = await help();
  const commands = { aimee: describeCommand(main) };
  for (const [name] of entries(main, "Commands"))
    if (name !== "help") commands[`aimee ${name}`] = describeCommand(await help(name));
  return commands;
}

/** A section of a help text, as the first word and the whole text of each entry. */
function entries(help: string, heading: string) {
  const section = new RegExp(`^${heading}:\\n([^]*?)(?:\\n\\n|(?![^]))`, "m").exec(help)?.[1];
  return (section?.split(/\n(?= {2}\S)/) ?? []).map((entry) => [/\S+/.exec(entry)[0], entry.trim()]);
}

/** As a JSON schema of its flags and arguments, so that it is compared as any other input is. */
function describeCommand(help: string) {
  const flags = entries(help, "Options").flatMap(([, entry]) => {
    const [term] = entry.split(/\s{2,}/);
    const choices = /\(choices:\s([^)]*?)(?:,\s+default:|\))/.exec(entry)?.[1];
    const schema = {
      type: term.includes("<") ? "string" : "boolean",
      ...(choices && { enum: JSON.parse(`[${choices}]`) }),
    };
    return term.match(/(?<=^|\s)--?[\w-]+/g).map((flag) => [flag, schema]);
  });
  const usage = help.split("\n")[0].replace("[options]", "");
  const places = (usage.match(/[<[]\S+/g) ?? []).map((place, at) => [`argument ${at + 1}`, place]);
  return {
    type: "object",
    properties: Object.fromEntries([...flags, ...places.map(([name]) => [name, { type: "string" }])]),
    required: places.filter(([, place]) => place.startsWith("<")).map(([name]) => name),
  };
}

export function describeSettings(settingsSchema) {
  return z.toJSONSchema(settingsSchema, { io: "input", unrepresentable: "any" });
}

export async function readMcpTools(url: string) {
  const client = await mcpClient(url, ADMIN_TOKEN);
  const { tools } = await client.listTools().finally(() => client.close());
  return Object.fromEntries(tools.map(({ name, inputSchema }) => [name, inputSchema]));
}

export async function readOpenApi(url: string) {
  return (await fetch(`${url}/api/openapi.json`)).json();
}

/** A channel has its routes only when it is set up. */
const CHANNELS = {
  TELEGRAM_BOT_TOKEN: "set",
  TELEGRAM_WEBHOOK: true,
  TWILIO_ACCOUNT_SID: "set",
  TWILIO_AUTH_TOKEN: "set",
  TWILIO_FROM: "set",
  INBOUND_MAIL_DOMAIN: "set",
  INBOUND_MAIL_SECRET: "set",
};

/** Every route, since OpenAPI describes only the tools'. The app that is built for this is never served. */
export function listRoutes(createApi, runtime) {
  const config = { ...runtime.config, settings: { ...runtime.config.settings, ...CHANNELS } };
  return routesOf(createApi({ ...runtime, config }, AbortSignal.abort()).router);
}

function routesOf({ stack }) {
  return stack.flatMap(({ route, handle }) => {
    if (!route) return handle.stack ? routesOf(handle) : [];
    const paths = [route.path].flat().filter((path) => typeof path === "string");
    return Object.keys(route.methods).flatMap((method) =>
      paths.map((path) => `${method.toUpperCase()} ${path.replace(/:\w+/g, "*")}`),
    );
  });
}
