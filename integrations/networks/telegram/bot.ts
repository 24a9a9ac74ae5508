import { z } from "zod";
import { fromNow, SECOND } from "../../../core/clock.ts";
import { type Call, Http } from "../../publishing/http.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { lostAccess } from "../../publishing/results.ts";

export const label = "Telegram";
export const MAKE_ADMIN = "Make the bot an administrator of the channel, with the right to post messages.";
const CHANNEL = /^(?:(-\d+)|(?:@|(?:https?:\/\/)?t\.me\/)?([a-z]\w{3,31})\/?)$/i;
const NO_RIGHTS =
  /not enough rights|administrator rights|CHAT_(WRITE_FORBIDDEN|ADMIN_REQUIRED)|member list is inaccessible/i;

export const credentials = z.object({
  // It becomes part of a path, so it may hold nothing that has a meaning there.
  bot_token: z
    .string()
    .trim()
    .regex(/^[\w:-]+$/, "must be the token alone, as BotFather gave it")
    .meta({ secret: true, description: "The bot's token, from @BotFather" }),
  chat_id: z
    .string()
    .trim()
    .regex(CHANNEL, "must be the channel's @name, or its id, which starts with -100")
    .describe("The channel's @name, or the id of a private channel"),
});
export type Credentials = z.infer<typeof credentials>;

const throttled = z.object({ parameters: z.object({ retry_after: z.number() }) });

export interface Bot {
  /** As the Bot API takes it. */
  chat_id: string;
  call<T>(method: string, result: z.ZodType<T>, call?: Call): Promise<T>;
}

export function connect(options: ProviderOptions, account: Credentials): Bot {
  const [, id, name] = CHANNEL.exec(account.chat_id) ?? [];
  const chat_id = id ?? `@${name}`;
  const http: Http = new Http(options, {
    label,
    base: `${options.settings.TELEGRAM_BASE_URL}/bot${account.bot_token}/`,
    fetch,
    secrets: [account.bot_token, encodeURIComponent(account.bot_token)],
    failure({ status, json }) {
      const said = http.quote(json);
      const wait = throttled.safeParse(json).data?.parameters.retry_after;
      if (status === 429 && wait !== undefined)
        return {
          kind: "later",
          reason: `${label} is getting too many requests.`,
          retryAt: fromNow(options.clock, wait * SECOND),
        };
      // A token of the wrong form gets 404.
      if (status === 401 || status === 404)
        return lostAccess(
          `${label} did not accept the bot's token. Get the current one from @BotFather and connect it again.`,
        );
      if (status === 400 && /chat not found/i.test(said))
        return lostAccess(
          `${label} shows the bot no channel ${chat_id}. Check the name or id. ${MAKE_ADMIN}`,
        );
      if (status === 403 || (status === 400 && NO_RIGHTS.test(said)))
        return lostAccess(`The bot may not post in ${chat_id}. ${said} ${MAKE_ADMIN}`);
      return undefined;
    },
  });
  return {
    chat_id,
    call: async (method, result, call) => (await http.call(method, z.object({ result }), call)).result,
  };
}
