import { z } from "zod";
import { CannotStart } from "./errors.ts";
import { base, key } from "./setting-fields.ts";

/** The SMS and e-mail channels. Each is off until its settings are there. */
export const channelSettings = z.object({
  TWILIO_ACCOUNT_SID: z
    .string()
    .regex(/^AC[0-9a-fA-F]{32}$/, "must be AC followed by 32 hexadecimal digits")
    .optional(),
  TWILIO_AUTH_TOKEN: key,
  TWILIO_FROM: z
    .string()
    .overwrite((number) => number.replace(/[\s().-]/g, ""))
    .regex(/^(?:\+[1-9]\d{6,14}|\d{5,6})$/, "must be a number such as +15551234567, or a short code")
    .optional(),
  TWILIO_BASE_URL: base("https://api.twilio.com"),
  INBOUND_MAIL_DOMAIN: z
    .string()
    .toLowerCase()
    .regex(/^[a-z\d-]+(?:\.[a-z\d-]+)+$/, "must be a domain such as in.example.com")
    .optional(),
  INBOUND_MAIL_SECRET: z
    .string()
    .regex(/^[\w-]{24,256}$/, "must be 24 to 256 letters, digits, _ or -")
    .optional(),
});

export type ChannelSettings = z.output<typeof channelSettings> & { AIMEE_PUBLIC_URL?: string | undefined };

type Name = keyof ChannelSettings;

const GROUPS: { together: Name[]; also: Name[] }[] = [
  // Twilio signs the address that it calls, so that address has to be known.
  { together: ["TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM"], also: ["AIMEE_PUBLIC_URL"] },
  { together: ["INBOUND_MAIL_DOMAIN", "INBOUND_MAIL_SECRET"], also: [] },
];

/** A channel that is half set up stops the start, since it would otherwise lose messages unnoticed. */
export function checkChannelSettings(settings: ChannelSettings): void {
  for (const { together, also } of GROUPS) {
    const given = together.find((name) => settings[name]);
    const missing = [...together, ...also].filter((name) => !settings[name]);
    if (given && missing.length > 0)
      throw new CannotStart(`Bad setting: ${given} needs ${missing.join(" and ")}.`);
  }
}
