import { z } from "zod";
import { base, key } from "./setting-fields.ts";

const version = (pattern: RegExp, standard: string): z.ZodDefault<z.ZodString> =>
  z.string().regex(pattern, `must be a version such as ${standard}`).default(standard);

/** Where each publishing service is, which version of it is spoken, and the app that Aimee is registered as. */
export const serviceSettings = z.object({
  POSTFORME_BASE_URL: base("https://api.postforme.dev/v1"),
  LATE_BASE_URL: base("https://zernio.com/api/v1"),
  POSTEVERYWHERE_BASE_URL: base("https://app.posteverywhere.ai/api/v1"),
  MAILCHIMP_BASE_URL: base("https://mandrillapp.com/api/1.3"),
  TELEGRAM_BASE_URL: base("https://api.telegram.org"),
  BLUESKY_BASE_URL: base("https://bsky.social"),
  MASTODON_BASE_URL: base("https://mastodon.social"),

  META_APP_ID: key,
  META_APP_SECRET: key,
  META_LOGIN_CONFIG_ID: key,
  META_WEBHOOK_VERIFY_TOKEN: key,
  META_API_VERSION: version(/^v\d+\.\d+$/, "v26.0"),
  FACEBOOK_BASE_URL: base("https://graph.facebook.com"),
  FACEBOOK_LOGIN_BASE_URL: base("https://www.facebook.com"),

  INSTAGRAM_APP_ID: key,
  INSTAGRAM_APP_SECRET: key,
  INSTAGRAM_BASE_URL: base("https://graph.instagram.com"),
  INSTAGRAM_LOGIN_BASE_URL: base("https://www.instagram.com"),
  INSTAGRAM_TOKEN_BASE_URL: base("https://api.instagram.com"),

  THREADS_APP_ID: key,
  THREADS_APP_SECRET: key,
  THREADS_API_VERSION: version(/^v\d+\.\d+$/, "v1.0"),
  THREADS_BASE_URL: base("https://graph.threads.net"),
  THREADS_LOGIN_BASE_URL: base("https://www.threads.net"),

  TWITTER_CLIENT_ID: key,
  TWITTER_CLIENT_SECRET: key,
  TWITTER_API_VERSION: version(/^\d+$/, "2"),
  TWITTER_BASE_URL: base("https://api.x.com"),
  TWITTER_LOGIN_BASE_URL: base("https://x.com"),

  LINKEDIN_CLIENT_ID: key,
  LINKEDIN_CLIENT_SECRET: key,
  LINKEDIN_API_VERSION: version(/^\d{6}(\.\d+)?$/, "202610"),
  LINKEDIN_BASE_URL: base("https://api.linkedin.com"),
  LINKEDIN_LOGIN_BASE_URL: base("https://www.linkedin.com"),

  TIKTOK_CLIENT_KEY: key,
  TIKTOK_CLIENT_SECRET: key,
  TIKTOK_API_VERSION: version(/^v\d+$/, "v2"),
  TIKTOK_BASE_URL: base("https://open.tiktokapis.com"),
  TIKTOK_LOGIN_BASE_URL: base("https://www.tiktok.com"),

  TIKTOK_BUSINESS_APP_ID: key,
  TIKTOK_BUSINESS_APP_SECRET: key,
  TIKTOK_BUSINESS_BASE_URL: base("https://business-api.tiktok.com/open_api/v1.3"),
});

export type ServiceSettings = z.output<typeof serviceSettings>;
