import sharp from "sharp";
import { startFakeMastodon } from "../fakes/mastodon.ts";
import { startFakePostForMe } from "../fakes/postforme.ts";
import { startFakeSmtp } from "../fakes/smtp.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";

// A place is where the public meets a post: a Mastodon login, a webhook, a list of readers or an aggregator's page.
// Its `name` is what a screen has to show for a person to know it. What it gets is an arrival.

export const PLATFORMS = { mastodon: "Mastodon", facebook: "Facebook", email: "E-mail" };

/** A picture is one shade, which its description names, so it is known again after any resizing. */
export const SHADES = 16;

export function pictureIn(shade) {
  const background = { r: shade * SHADES, g: 120, b: 60 };
  return sharp({ create: { width: 64, height: 48, channels: 3, background } })
    .jpeg()
    .toBuffer();
}

async function shadeOf(bytes) {
  return Math.round((await sharp(bytes).raw().toBuffer())[0] / SHADES);
}

async function mastodon(tenant, clock) {
  const fake = await startFakeMastodon({ now: clock.now });
  return {
    tenant,
    fake,
    platform: "mastodon",
    name: `@bakery@${new URL(fake.url).host}`,
    hasIdentity: true,
    access: { provider: "mastodon", credentials: { ...fake.credentials, server: fake.url } },
    read: ({ id, reply_to }) => ({ id, reply_to }),
  };
}

async function webhook(tenant, platform, deduplicates) {
  const fake = await startFakeWebhook({ deduplicates });
  // The app's clock is moved here, and a signature is good for minutes only.
  fake.credentials.secret = "";
  return {
    tenant,
    fake,
    platform,
    name: new URL(fake.url).host,
    access: { provider: "webhook", credentials: fake.credentials },
    read: ({ platform, fields, client }) => ({
      platform,
      fields: Object.values(fields),
      sender: [client.name, client.website],
    }),
  };
}

function readers(tenant, fake, group) {
  const to = [`${group}@${tenant.mark}.example`, `staff@${tenant.mark}.example`];
  return {
    tenant,
    fake,
    platform: "email",
    name: to[0],
    access: { provider: "smtp", credentials: { ...fake.credentials, to: to.join(", ") } },
    gets: ({ recipients }) => recipients.toSorted().join() === to.toSorted().join(),
    read({ content: aboveSignature, subject, html, text }) {
      const [content, action = ""] = aboveSignature.split("\n\n");
      const [callToAction, link] = action.split("\n");
      return {
        content,
        fields: [subject, /display:none[^>]*>([^<]*)/.exec(html)?.[1], callToAction].filter(Boolean),
        alts: [...html.matchAll(/<img [^>]*alt="([^"]*)"/g)].map(([, alt]) => alt),
        sender: [/\n-- \n(.*)/.exec(text)[1], link],
      };
    },
  };
}

function page(tenant, fake) {
  const account = {
    account_id: `spc_${fake.accounts.length + 1}`,
    platform: "facebook",
    name: `${tenant.mark}Page`,
    healthy: true,
  };
  fake.accounts.push(account);
  return {
    tenant,
    fake,
    platform: "facebook",
    name: account.name,
    hasIdentity: true,
    access: { provider: "postforme", account_id: account.account_id, credentials: fake.credentials },
    gets: ({ account_id }) => account_id === account.account_id,
    read: () => ({}),
  };
}

export async function startNetworks(tenants, clock) {
  const aggregator = await startFakePostForMe();
  aggregator.accounts.length = 0;
  const places = [];
  for (const tenant of tenants) {
    const smtp = await startFakeSmtp();
    const own = {
      shop: await mastodon(tenant, clock),
      owner: await mastodon(tenant, clock),
      relay: await webhook(tenant, "mastodon", false),
      page: page(tenant, aggregator),
      hook: await webhook(tenant, "facebook", false),
      careful_hook: await webhook(tenant, "facebook", true),
      regulars: readers(tenant, smtp, "regulars"),
      press: readers(tenant, smtp, "press"),
      trade: readers(tenant, smtp, "trade"),
    };
    for (const [key, place] of Object.entries(own)) place.title = `${tenant.mark}'s ${key}`;
    tenant.places = own;
    places.push(...Object.values(own));
  }
  const counted = new Map(places.map(({ fake }) => [fake, 0]));

  async function arrivalOf(fake, post) {
    const place = places.find((each) => each.fake === fake && (each.gets?.(post) ?? true));
    if (!place) throw new Error(`A post went to readers that nobody named: ${JSON.stringify(post)}`);
    const { alts = [], ...read } = place.read(post);
    const pictures = post.media.map(async ({ alt, bytes }, at) => ({
      alt: alt ?? alts[at],
      shade: bytes && (await shadeOf(bytes)),
    }));
    const { platform } = place;
    return { place, platform, content: post.content, pictures: await Promise.all(pictures), ...read };
  }

  return {
    places,
    aggregator,
    /** What has arrived since this was last asked. */
    async arrivals() {
      const fresh = [];
      for (const [fake, count] of counted) {
        const posts = fake.posts.slice(count);
        counted.set(fake, count + posts.length);
        for (const post of posts) fresh.push(await arrivalOf(fake, post));
      }
      return fresh;
    },
    recover() {
      for (const fake of counted.keys()) fake.chaos = () => undefined;
    },
    close: () => Promise.all([...counted.keys()].map((fake) => fake.close())),
  };
}
