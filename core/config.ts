import { resolve } from "node:path";
import { z } from "zod";
import { channelSettings, checkChannelSettings } from "./channel-settings.ts";
import { defaultHome } from "./embedded/home.ts";
import { CannotStart } from "./errors.ts";
import type { Endpoint } from "./model-endpoint.ts";
import { endpointOf, whyNoEndpoint } from "./model-environment.ts";
import { modelVariables } from "./model-variables.ts";
import { serviceSettings } from "./service-settings.ts";
import { address, base, key, text, web, whole } from "./setting-fields.ts";

export type { Endpoint };
export type Env = Record<string, string | undefined>;

/** Every setting. docs/configuration.md is checked against these names. */
export const settingsSchema = z.object({
  AIMEE_HOME: text,
  PORT: whole(0, 65_535).default(3000),
  HOST: z.string().default("127.0.0.1"),
  AIMEE_PUBLIC_URL: web("https://aimee.example.com"),
  AIMEE_PROXIES: whole(0, 10).default(0),
  AIMEE_ADMIN_TOKEN: z.string().min(24, "must be 24 characters or more").optional(),
  AIMEE_LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent")
    .default("info"),
  DATABASE_URL: address(/^postgres(ql)?$/, "postgres://user:password@host/database"),
  REDIS_URL: address(/^rediss?$/, "redis://host:6379"),
  ENCRYPTION_KEY: z.string().min(32, "must be 32 characters or more").optional(),
  ...modelVariables.shape,
  TELEGRAM_BOT_TOKEN: key,
  TELEGRAM_WEBHOOK: z.stringbool("must be true or false").default(false),
  TELEGRAM_WEBHOOK_SECRET: z
    .string()
    .regex(/^[\w-]{16,256}$/, "must be 16 to 256 letters, digits, _ or -")
    .optional(),
  TELEGRAM_POLL_SECONDS: whole(1, 50).default(25),
  SMTP_URL: address(/^smtps?$/, "smtps://user:password@mail.example.com"),
  SMTP_FROM: z
    .string()
    .regex(/[^\s@]@[^\s@]/, "must be a sender such as Aimee <aimee@example.com>")
    .optional(),
  PEXELS_API_KEY: key,
  PEXELS_BASE_URL: base("https://api.pexels.com/v1"),
  UNSPLASH_ACCESS_KEY: key,
  UNSPLASH_BASE_URL: base("https://api.unsplash.com"),
  POSTFORME_API_KEY: key,
  LATE_API_KEY: key,
  ...serviceSettings.shape,
  ...channelSettings.shape,
  AIMEE_HOLD_AFTER_HOURS: z.coerce.number("must be a number of hours").positive("must be above 0").default(2),
  AIMEE_PUBLISH_TIMEOUT: whole(1, 600).default(30),
  AIMEE_CLIENT_JOBS: z.stringbool("must be true or false").default(true),
  AIMEE_CHAT_PER_MINUTE: whole(1, 60_000).default(60),
  AIMEE_API_CHAT_PER_MINUTE: whole(1, 60_000).default(3000),
  AIMEE_METRICS_TOKEN: z.string().min(24, "must be 24 characters or more").optional(),
  AIMEE_RETENTION_DAYS: whole(1, 36_500).default(30),
  AIMEE_RETENTION_RUNS: whole(1, 1_000_000).default(50),
  AIMEE_FETCH_ALLOW: z.string().default(""),
});

export type Settings = z.output<typeof settingsSchema>;

export interface Config {
  settings: Settings;
  home: string;
  fetchAllow: string[];
  /** The model named in the environment. The settings page can override it. */
  endpoint: Endpoint | null;
  /** Why there is none, if the environment looks as if it was meant to name one. */
  whyNoEndpoint: string | null;
}

export function readConfig(env: Env): Config {
  // `PORT=` in a .env file means "not set".
  const given = Object.entries(env).map(([name, value]) => [name, value?.trim() || undefined]);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const faults = parsed.error.issues.map((issue) => `${issue.path.join(".")} ${issue.message}`);
    throw new CannotStart(`Bad setting: ${[...new Set(faults)].join("; ")}.`);
  }
  const settings = parsed.data;
  checkChannelSettings(settings);
  if (settings.TELEGRAM_WEBHOOK && !settings.AIMEE_PUBLIC_URL) {
    throw new CannotStart(
      "Bad setting: TELEGRAM_WEBHOOK needs AIMEE_PUBLIC_URL, the address that Telegram can reach.",
    );
  }
  if (settings.SMTP_URL && !settings.SMTP_FROM)
    throw new CannotStart("Bad setting: SMTP_URL needs SMTP_FROM, the address that mail comes from.");
  const endpoint = endpointOf(settings);
  const namesSet = Object.keys(env).filter((name) => env[name]?.trim());
  return {
    settings,
    home: resolve(settings.AIMEE_HOME ?? defaultHome(env)),
    fetchAllow: settings.AIMEE_FETCH_ALLOW.split(/[\s,]+/).filter(Boolean),
    endpoint,
    whyNoEndpoint: endpoint ? null : whyNoEndpoint(settings, namesSet),
  };
}

/** The values that must appear in no log and no export. Cutting a very short one out would give it away. */
export function secretsIn({ settings }: Config): string[] {
  const named = Object.entries(settings).filter(([name]) => /_(KEY|TOKEN|SECRET)$/.test(name));
  const urls = Object.values(settings).filter((value): value is string => URL.canParse(String(value)));
  return [...named.map(([, value]) => value), ...urls.map((url) => new URL(url).password)].filter(
    (value): value is string => typeof value === "string" && value.length >= 10,
  );
}

/** The address that people open, for links. */
export function publicUrl({ settings }: Config): string {
  if (settings.AIMEE_PUBLIC_URL) return settings.AIMEE_PUBLIC_URL;
  const host = ["0.0.0.0", "::"].includes(settings.HOST) ? "localhost" : settings.HOST;
  return `http://${host.includes(":") ? `[${host}]` : host}:${settings.PORT}`;
}
