import { z } from "zod";
import * as addresses from "../domain/channels/mail-addresses.ts";
import * as pairing from "../domain/channels/pairing.ts";
import { listMail, mailView } from "../domain/channels/received-mail.ts";
import { listTexts, textView } from "../domain/channels/texts.ts";
import * as order from "../domain/notices/order.ts";
import * as preferences from "../domain/notices/preferences.ts";
import { listTimelines, timelineView } from "../domain/notices/timeline.ts";
import { readSetting } from "../domain/settings/settings.ts";
import { id, listOf, onlyPage, pageOf, paging } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const createPairingCode = defineTool({
  name: "create_pairing_code",
  description: "A code that pairs one Telegram account or phone number with you, once, within the hour.",
  route: "POST /pairings/codes",
  role: "viewer",
  needs: "unlimited",
  input: z.object({}),
  output: z.object({
    code: z.string(),
    expires_at: z.string(),
    link: z
      .string()
      .nullable()
      .describe("Opens the bot with the code filled in. Null until Aimee has reached the bot."),
    sms_number: z.string().nullable().describe("Text PAIR and the code to it. Null without Twilio."),
  }),
  async run(_, ctx) {
    const made = await pairing.createPairingCode(ctx);
    const bot =
      ctx.config.settings.TELEGRAM_BOT_TOKEN &&
      (await readSetting<{ username: string }>(ctx, "telegram_bot"));
    return {
      ...made,
      link: bot ? `https://t.me/${bot.username}?start=${made.code}` : null,
      sms_number: ctx.config.settings.TWILIO_FROM ?? null,
    };
  },
});

export const listPairings = defineTool({
  name: "list_pairings",
  description: "The accounts that are paired with you.",
  route: "GET /pairings",
  role: "viewer",
  needs: "all_clients",
  input: z.object({ channel: z.enum(["telegram", "sms"]).optional() }),
  output: pageOf(pairing.pairingView),
  run: async ({ channel }, ctx) => onlyPage(await pairing.listPairings(ctx, channel)),
});

export const unpair = defineTool({
  name: "unpair",
  description: "End one of your pairings.",
  route: "DELETE /pairings/{pairing_id}",
  role: "viewer",
  needs: "unlimited",
  input: z.object({ pairing_id: id }),
  output: pairing.pairingView,
  run: ({ pairing_id }, ctx) => pairing.unpair(ctx, pairing_id),
});

export const getNotificationPreferences = defineTool({
  name: "get_notification_preferences",
  description: "What you are told about a client, where, and when not.",
  route: "GET /clients/{client_id}/notifications",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: preferences.preferencesView,
  run: ({ client_id }, ctx) => preferences.getPreferences(ctx, client_id),
});

const time = z.iso.time({ precision: -1, error: "must be a time such as 22:00" }).nullable().optional();

export const setNotificationPreferences = defineTool({
  name: "set_notification_preferences",
  description: "Choose what this person is told about a client, where, and their quiet hours.",
  route: "PATCH /clients/{client_id}/notifications",
  role: "viewer",
  input: z.object({
    client_id: id,
    kinds: listOf(z.enum(preferences.NOTICE_KINDS)).optional().describe("All the kinds to keep on."),
    channel: z.enum(preferences.NOTICE_CHANNELS).optional(),
    quiet_from: time.describe("HH:MM"),
    quiet_until: time,
  }),
  output: preferences.preferencesView,
  chat: { topic: "notices", hide: ["channel"] },
  run: (patch, ctx) => preferences.setPreferences(ctx, patch),
});

export const listSmsMessages = defineTool({
  name: "list_sms_messages",
  description: "The texts sent to your numbers, each with its delivery status.",
  route: "GET /sms-messages",
  role: "viewer",
  needs: "all_clients",
  input: z.object(paging),
  output: pageOf(textView),
  run: (page, ctx) => listTexts(ctx, page),
});

export const getChannelOrder = defineTool({
  name: "get_channel_order",
  description: "The order in which your channels are tried for an urgent notice.",
  route: "GET /channel-order",
  role: "viewer",
  input: z.object({}),
  output: order.orderView,
  run: (_, ctx) => order.getOrder(ctx),
});

export const setChannelOrder = defineTool({
  name: "set_channel_order",
  description: "Choose which of your channels are tried for an urgent notice, and in what order.",
  route: "PUT /channel-order",
  role: "viewer",
  needs: "all_clients",
  input: z.object({ channels: listOf(z.enum(order.URGENT_CHANNELS), 1) }),
  output: order.orderView,
  run: ({ channels }, ctx) => order.setOrder(ctx, channels),
});

export const listUrgentNotices = defineTool({
  name: "list_urgent_notices",
  description: "Your urgent notices, each with the timeline of its delivery.",
  route: "GET /urgent-notices",
  role: "viewer",
  needs: "all_clients",
  input: z.object({ client_id: id.optional(), ...paging }),
  output: pageOf(timelineView),
  run: ({ client_id, ...page }, ctx) => listTimelines(ctx, client_id, page),
});

export const getMailAddress = defineTool({
  name: "get_mail_address",
  description: "A client's secret address for notes and briefs by e-mail.",
  route: "GET /clients/{client_id}/mail-address",
  role: "editor",
  input: z.object({ client_id: id }),
  output: addresses.addressView,
  run: ({ client_id }, ctx) => addresses.getMailAddress(ctx, client_id),
});

export const replaceMailAddress = defineTool({
  name: "replace_mail_address",
  description: "Give a client a new secret address. The one before stops working.",
  route: "POST /clients/{client_id}/mail-address",
  role: "editor",
  input: z.object({ client_id: id }),
  output: addresses.addressView,
  run: ({ client_id }, ctx) => addresses.replaceMailAddress(ctx, client_id),
});

export const removeMailAddress = defineTool({
  name: "remove_mail_address",
  description: "Stop taking mail for a client.",
  route: "DELETE /clients/{client_id}/mail-address",
  role: "editor",
  input: z.object({ client_id: id }),
  output: addresses.addressView,
  run: ({ client_id }, ctx) => addresses.removeMailAddress(ctx, client_id),
});

export const listReceivedMail = defineTool({
  name: "list_received_mail",
  description: "The mail that came to a client's address, and what became of it.",
  route: "GET /clients/{client_id}/mail",
  role: "editor",
  input: z.object({ client_id: id, ...paging }),
  output: pageOf(mailView),
  run: ({ client_id, ...page }, ctx) => listMail(ctx, client_id, page),
});
