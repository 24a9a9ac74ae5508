import { startFakeOpenAI } from "../fakes/openai.ts";
import { startService } from "../fakes/publishing/service.ts";
import { startSite } from "../fakes/site.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { scripted } from "../support/model.ts";

/** What the installation talks to: a model, its website, a webhook that publishes, and one that hears of events. */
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
  };
  const { secret } = fakes.network.credentials;
  // Its own check goes by the real time, which is not Aimee's here.
  fakes.network.credentials.secret = "";
  return {
    ...fakes,
    secret,
    origins: [fakes.site, fakes.network, fakes.listener].map(({ url }) => new URL(url).origin),
    /** The latest payload of each kind. */
    payloads: () => ({
      post: fakes.network.posts.findLast(({ media }) => media.length > 0),
      ...Object.fromEntries(fakes.listener.requests.map(({ json }) => [json.type, json])),
    }),
    close: () => Promise.all(Object.values(fakes).map((fake) => fake.close())),
  };
}
