import { startFakeLate } from "../fakes/late.ts";
import { startFakeOpenAI } from "../fakes/openai.ts";
import { startService } from "../fakes/publishing/service.ts";
import { startSite } from "../fakes/site.ts";
import { startFakeSmtp } from "../fakes/smtp.ts";
import { startFakeTelegram } from "../fakes/telegram.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { mailEnv } from "../support/mail.ts";
import { scripted } from "../support/model.ts";

/** All that the installation talks to. `network` is a webhook that publishes, and `listener` one that hears of events. */
export async function startOutside() {
  const fakes = {
    model: await startFakeOpenAI({ respond: scripted() }),
    site: await startSite(),
    network: await startFakeWebhook(),
    listener: await startService({
      base: "/events",
      error: (status) => ({ status }),
      route: () => ({ status: 200, body: {} }),
    }),
    late: await startFakeLate(),
    smtp: await startFakeSmtp(),
    telegram: await startFakeTelegram(),
  };
  const { model, network, listener, late, smtp, telegram } = fakes;
  const { secret } = network.credentials;
  // Its own check goes by the real time, which is not Aimee's here.
  network.credentials.secret = "";
  const { username, password, port } = smtp.credentials;
  return {
    ...fakes,
    secret,
    phone: telegram.user({ id: 4711 }),
    ports: Object.fromEntries(Object.entries(fakes).map(([name, { url }]) => [name, new URL(url).port])),
    env: {
      OPENAI_BASE_URL: model.url,
      LATE_BASE_URL: late.url,
      SMTP_URL: `smtp://${username}:${password}@127.0.0.1:${port}`,
      SMTP_FROM: "Aimee <aimee@aimee.example>",
      TELEGRAM_BOT_TOKEN: telegram.token,
      TELEGRAM_BASE_URL: telegram.url,
      ...mailEnv,
    },
    /** The latest payload of each kind. */
    payloads: () => ({
      post: network.posts.findLast(({ media }) => media.length > 0),
      ...Object.fromEntries(listener.requests.map(({ json }) => [json.type, json])),
    }),
    close: () => Promise.all(Object.values(fakes).map((fake) => fake.close())),
  };
}
