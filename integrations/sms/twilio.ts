import { z } from "zod";
import type { ChannelSettings } from "../../core/channel-settings.ts";
import { type Clock, SECOND } from "../../core/clock.ts";
import { Http } from "../publishing/http.ts";
import { Setback } from "../publishing/results.ts";

export const SMS_LIMIT = 1600;

/** Twilio's error for a number that has said STOP. */
export const OPTED_OUT = 21610;

export interface Text {
  to: string;
  body: string;
  statusCallback: string;
}

export type TextResult =
  | { kind: "accepted"; sid: string; status: string }
  | { kind: "refused"; reason: string; code?: number }
  | { kind: "later"; reason: string }
  // Twilio may have the message already, and has no key by which to tell a second one.
  | { kind: "no-answer"; reason: string };

const accepted = z.object({ sid: z.string(), status: z.string() });
const complaint = z.object({ code: z.number(), message: z.string() });

/** One try. */
export async function sendText(settings: ChannelSettings, clock: Clock, text: Text): Promise<TextResult> {
  const { TWILIO_ACCOUNT_SID: account, TWILIO_AUTH_TOKEN: token, TWILIO_FROM: from } = settings;
  if (!account || !token || !from) return { kind: "later", reason: "The TWILIO_ settings are not set." };
  const http = new Http(
    { clock, timeoutMs: 20 * SECOND },
    {
      label: "Twilio",
      base: settings.TWILIO_BASE_URL,
      fetch,
      headers: { authorization: `Basic ${Buffer.from(`${account}:${token}`).toString("base64")}` },
      secrets: [token],
    },
  );
  try {
    const answer = await http.exchange(`/2010-04-01/Accounts/${account}/Messages.json`, {
      body: new URLSearchParams({
        To: text.to,
        From: from,
        Body: text.body,
        StatusCallback: text.statusCallback,
      }),
    });
    // The reply can go once the settings are mended.
    if (answer.status === 401)
      return { kind: "later", reason: "Twilio does not accept TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN." };
    const { code, message } = complaint.safeParse(answer.json).data ?? {};
    if (answer.status === 400 && code)
      return { kind: "refused", code, reason: `Twilio refused it (${code}). ${http.quote(message)}` };
    return { kind: "accepted", ...http.read(answer, accepted) };
  } catch (error) {
    if (!(error instanceof Setback)) throw error;
    return { kind: error.failure.kind, reason: error.failure.reason };
  }
}
