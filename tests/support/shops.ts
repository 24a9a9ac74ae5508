import { onTestFinished } from "vitest";
import { startFakeMastodon } from "../fakes/mastodon.ts";
import { startFakeSmtp } from "../fakes/smtp.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { apiClient } from "./api.ts";
import { owner } from "./owner.ts";

/** An owner who can connect further accounts, each at a fake of its own. */
export function shops(options?) {
  const s = owner(options);
  let texts = 0;
  const kept = (fake) => {
    onTestFinished(() => fake.close());
    return fake;
  };
  const connecting = async (fake, input) => {
    const connect = ({ credentials, ...more } = {}, api = s.user) =>
      api.call("connect_account", {
        client_id: s.client.id,
        ...input,
        credentials: { ...fake.credentials, ...input.credentials, ...credentials },
        ...more,
      });
    return Object.assign(fake, { connect, account: input.later ? undefined : await connect() });
  };
  return Object.assign(s, {
    async mastodon(username, more = {}) {
      const fake = kept(await startFakeMastodon());
      fake.owner.username = username;
      const credentials = { server: fake.url };
      return connecting(fake, { platform: "mastodon", provider: "mastodon", credentials, ...more });
    },
    async webhook(platform, more = {}) {
      const fake = kept(await startFakeWebhook());
      fake.credentials.secret = "";
      return connecting(fake, { platform, provider: "webhook", ...more });
    },
    smtp: async (more = {}) =>
      connecting(kept(await startFakeSmtp()), { platform: "email", provider: "smtp", ...more }),
    /** A post written by hand and waiting for review. */
    async draftFor(platforms, { fields, ...more } = {}) {
      let post = await s.call("create_post", { title: `Loaf ${++texts}`, ...more });
      for (const platform of [platforms].flat())
        post = await s.user.call("save_platform_content", {
          post_id: post.id,
          platform,
          content: `Loaf number ${texts} is out of the oven.`,
          fields,
        });
      return post;
    },
    approve: ({ id, revision }, more = {}) =>
      s.user.call("approve_post", { post_id: id, revision, action: "approve", ...more }),
    /** The same person, through a token with limits. */
    async limited(limits) {
      const { token } = await s.app.call("create_api_token", { user_id: s.user.user.id, ...limits });
      return apiClient(() => s.app.url, token);
    },
  });
}
