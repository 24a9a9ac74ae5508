import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { DAY, MINUTE } from "../core/clock.ts";
import { mailchimp } from "../integrations/publishing/email/mailchimp.ts";
import { smtp } from "../integrations/publishing/email/smtp.ts";
import { late } from "../integrations/publishing/late.ts";
import { postEverywhere } from "../integrations/publishing/posteverywhere.ts";
import { postForMe } from "../integrations/publishing/postforme.ts";
import { webhook } from "../integrations/publishing/webhook.ts";
import { wordPress } from "../integrations/publishing/wordpress.ts";
import { startFakeLate } from "./fakes/late.ts";
import { startFakeMailchimp } from "./fakes/mailchimp.ts";
import { startFakePostEverywhere } from "./fakes/posteverywhere.ts";
import { startFakePostForMe } from "./fakes/postforme.ts";
import { startFakeSmtp } from "./fakes/smtp.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startFakeWordPress } from "./fakes/wordpress.ts";
import { conforms, file, setUp as setUpProvider } from "./support/conformance.ts";

const at = (setting) => (url) => ({ [setting]: `${url}/` });
const aggregator = {
  platform: "twitter",
  secret: "api_key",
  found: "sent",
  lost: "unsure",
  named: /^(Post|Zernio)/,
};
const mail = { platform: "email", named: /^news@bakery/ };
const HOST = /^127\.0\.0\.1:\d+$/;
const PROVIDERS = {
  postforme: {
    ...aggregator,
    create: postForMe,
    start: startFakePostForMe,
    settings: at("POSTFORME_BASE_URL"),
  },
  late: { ...aggregator, create: late, start: startFakeLate, settings: at("LATE_BASE_URL"), resends: true },
  posteverywhere: {
    ...aggregator,
    create: postEverywhere,
    start: startFakePostEverywhere,
    settings: at("POSTEVERYWHERE_BASE_URL"),
    lost: "resumable",
  },
  wordpress: {
    create: wordPress,
    start: startFakeWordPress,
    platform: "blog",
    secret: "password",
    found: "sent",
    lost: "resumable",
    named: HOST,
  },
  smtp: { ...mail, create: smtp, start: startFakeSmtp, secret: "password", namesNoWait: true },
  mailchimp: {
    ...mail,
    create: mailchimp,
    start: startFakeMailchimp,
    settings: at("MAILCHIMP_BASE_URL"),
    secret: "api_key",
  },
  webhook: { create: webhook, start: startFakeWebhook, platform: "linkedin", secret: "secret", named: HOST },
};

const setUp = (name, options?) => setUpProvider(PROVIDERS[name], options);

describe.each(Object.keys(PROVIDERS))("%s conforms", (name) => conforms(PROVIDERS[name]));

describe.each(["postforme", "late", "posteverywhere", "wordpress"])("%s over several steps", (name) => {
  test("a retry reuses the upload", async () => {
    const { fake, send, publish } = await setUp(name, { post: { media: [file("a.jpg")] } });
    fake.next("rate-limit");
    await send();
    await publish();
    expect(fake.requests.filter(({ headers }) => headers["content-type"] === "image/jpeg")).toHaveLength(1);
    expect(fake.posts[0].media).toHaveLength(1);
  });

  test.each([500, 200])("an unreadable %i before the commit is tried later", async (status) => {
    const { fake, commits, send } = await setUp(name, { post: { media: [file("a.jpg")] } });
    fake.intercept = () => ({ status, body: "<html>" });
    expect((await send()).kind).toBe("later");
    expect(commits).toEqual([]);
  });

  test("an unreadable 200 after the commit is no answer", async () => {
    const { fake, commits, send } = await setUp(name);
    fake.intercept = () => (commits.length > 0 ? { status: 200, body: "<html>" } : undefined);
    expect((await send()).kind).toBe("no-answer");
  });

  test("a look-up that fails proves nothing, and keeps the wait that was asked for", async () => {
    const { fake, send, lookUp } = await setUp(name);
    const { remoteId } = await send();
    fake.intercept = () => ({ status: 401 });
    expect((await lookUp(remoteId)).kind).toBe("unsure");
    fake.intercept = () => ({ status: 429, headers: { "retry-after": "Mon, 01 Mar 2027 10:00:00 GMT" } });
    expect(await lookUp()).toMatchObject({ kind: "unsure", retryAt: new Date("2027-03-01T10:00:00Z") });
  });
});

describe.each(["postforme", "late", "posteverywhere"])("%s as an aggregator", (name) => {
  test("it lists every page of accounts, in our names and without tokens", async () => {
    const { fake, provider, sending } = await setUp(name);
    fake.accounts = Array.from({ length: 230 }, (_, n) => ({
      account_id: `${n + 1}`,
      platform: n % 2 ? "twitter" : "threads",
      name: `shop${n}`,
      healthy: n !== 150,
    }));
    expect(await provider.listAccounts(sending.credentials)).toEqual(fake.accounts);
  });

  test("it publishes to each of its platforms, with the title and board", async () => {
    const { fake, provider, sending, publish } = await setUp(name, {
      post: { media: [file("a.mp4", "video/mp4")], fields: { title: "Hours", board: "7700123" } },
    });
    for (const { platform, account_id } of fake.accounts.filter((each) =>
      provider.platforms.includes(each.platform),
    )) {
      Object.assign(sending, {
        account_id,
        notes: {},
        post: { ...sending.post, platform, delivery_id: randomUUID() },
      });
      expect(await publish()).toMatchObject({
        kind: "sent",
        url: expect.stringContaining(`https://${platform}.example/`),
      });
      const extra = { youtube: { title: "Hours" }, pinterest: { title: "Hours", board: "7700123" } }[
        platform
      ];
      expect(fake.posts.at(-1)).toMatchObject({ platform, account_id, ...extra });
    }
    expect(fake.posts).toHaveLength(9);
  });

  test("a post is only accepted until the network has it", async () => {
    const { fake, send, lookUp } = await setUp(name);
    const release = fake.hold();
    const { kind, remoteId } = await send();
    expect([kind, (await lookUp(remoteId)).kind, (await lookUp()).kind]).toEqual([
      "accepted",
      "accepted",
      "accepted",
    ]);
    release();
    expect(await lookUp(remoteId)).toEqual({
      kind: "sent",
      remoteId,
      url: "https://twitter.example/posts/1",
    });
  });

  test("the network's refusal is passed on without its token, and a new delivery goes out", async () => {
    const { fake, sending, publish } = await setUp(name);
    fake.failNext("Too long for /feed?access_token=EAAB1234567890");
    expect(await publish()).toEqual({
      kind: "refused",
      reason: expect.stringContaining("Too long for /feed?access_token=[hidden]"),
    });
    sending.post.delivery_id = randomUUID();
    expect((await publish()).kind).toBe("sent");
    expect(fake.posts).toHaveLength(1);
  });

  test("an error that can follow a live post is not a refusal", async () => {
    const { fake, publish } = await setUp(name);
    fake.failNext("Application request limit reached (2207051)");
    expect((await publish()).kind).toBe(name === "late" ? "no-answer" : "unsure");
  });
});

describe("Post for Me", () => {
  test("the connect link says x, and does without the way back if the project refuses one", async () => {
    const { fake, provider, sending } = await setUp("postforme");
    fake.intercept = ({ json }) => (json.redirect_url_override ? { status: 400 } : undefined);
    expect(await provider.connectLink(sending.credentials, "twitter", "https://aimee.example/accounts")).toBe(
      "https://login.example/x",
    );
    expect(fake.requests[0].json).toEqual({
      platform: "x",
      permissions: ["posts", "feeds"],
      redirect_url_override: "https://aimee.example/accounts",
    });
  });

  test("an earlier failure does not answer for a retry that got no answer", async () => {
    const { fake, send, lookUp, publish } = await setUp("postforme");
    fake.failNext("Try again");
    await publish();
    fake.next("accept-then-500");
    await send();
    expect((await lookUp()).kind).toBe("sent");
  });

  test("a board's name is refused with what to give instead", async () => {
    const { send } = await setUp("postforme", {
      post: { platform: "pinterest", fields: { board: "Cakes" } },
    });
    expect(await send()).toEqual({ kind: "refused", reason: expect.stringContaining("board's number") });
  });
});

describe("Zernio", () => {
  test.each([
    [undefined, "main"],
    ["other", "other"],
  ])("with profile %s the connect link is for %s", async (profile_id, profileId) => {
    const { fake, provider, sending } = await setUp("late", { credentials: { profile_id } });
    expect(await provider.connectLink(sending.credentials, "twitter", "https://aimee.example/a?b")).toBe(
      "https://login.example/twitter",
    );
    expect(fake.requests.at(-1).query).toEqual({ profileId, redirect_url: "https://aimee.example/a?b" });
  });

  test("a resend past the request id's five minutes is known by its 409, until a day has gone", async () => {
    const { fake, provider, sending, send } = await setUp("late", { post: { media: [file("a.jpg")] } });
    fake.next("accept-then-hang-up");
    await send();
    const { delivery_id } = sending.post;
    expect(fake.requests.at(-1).headers).toMatchObject({
      "x-request-id": delivery_id,
      "idempotency-key": delivery_id,
    });
    fake.skip(10 * MINUTE);
    expect(await send()).toMatchObject({ kind: "sent", url: "https://twitter.example/posts/1" });
    expect(fake.posts).toHaveLength(1);
    expect(provider.safeToResend(sending.credentials, DAY)).toBe(false);
  });

  test("a 409 over another delivery's post is a refusal, and one that cannot be traced is no answer", async () => {
    const { fake, sending, send } = await setUp("late");
    await send();
    sending.post.delivery_id = randomUUID();
    expect(await send()).toEqual({ kind: "refused", reason: expect.stringContaining("24 hours") });
    fake.intercept = ({ method }) => (method === "GET" ? { status: 429 } : undefined);
    expect((await send()).kind).toBe("no-answer");
  });

  test("a 207 for an expired token blames the account", async () => {
    const { fake, send } = await setUp("late");
    fake.accounts[0].healthy = false;
    expect(await send()).toEqual({
      kind: "refused",
      account: true,
      reason: expect.stringContaining("Reconnect"),
    });
  });

  test("a board is found by its name, and a wrong name lists the boards", async () => {
    const { fake, sending, send } = await setUp("late", {
      post: { platform: "pinterest", media: [file("a.jpg")], fields: { board: "Pies" } },
    });
    expect((await send()).reason).toContain('It has "Cakes"');
    sending.post.fields.board = "cakes";
    await send();
    expect(fake.posts).toMatchObject([{ board: "7700123" }]);
  });
});

describe.each(["posteverywhere", "wordpress"])("%s by way of a draft", (name) => {
  test("the draft's id is noted before the commit, and a resend publishes that same draft", async () => {
    const { fake, commits, send, publish } = await setUp(name);
    fake.next("hang-up-before-accepting");
    await send();
    expect((await publish()).remoteId).toBe(commits[0].notes.draft_id);
    expect(
      fake.requests.filter(({ method, path }) => method === "POST" && path.endsWith("/posts")),
    ).toHaveLength(1);
  });

  test("a slow first request that lands during the resend still makes one post", async () => {
    const { fake, provider, sending, publish } = await setUp(name);
    const { commit } = sending;
    fake.next("hang-up-before-accepting");
    await publish();
    sending.commit = () => provider.send({ ...sending, commit });
    expect((await publish()).kind).toBe("sent");
    expect(fake.posts).toHaveLength(1);
  });
});

describe("WordPress", () => {
  test("Markdown becomes HTML, while HTML, shortcodes and script links stay text", async () => {
    const content =
      "## Hours\n\n**Open** [daily](https://bakery.example/?a=1&b=2)\n\n<script>go()</script>\n\nA <code><i>b</i></code> [gallery] [x](javascript:go())";
    const { fake, send } = await setUp("wordpress", { post: { content, fields: { title: "Tea & <cake>" } } });
    await send();
    const [{ html, title }] = fake.posts;
    expect(html).toContain(
      '<h2>Hours</h2>\n<p><strong>Open</strong> <a href="https://bakery.example/?a=1&amp;b=2">daily</a>',
    );
    expect(html).toContain("&lt;script&gt;go()&lt;/script&gt;");
    expect(html).not.toMatch(/<script|<i>|<code|\[|href="javascript/);
    expect(title).toBe("Tea & <cake>");
  });

  test("the first image is featured, and the others follow the text", async () => {
    const { fake, send } = await setUp("wordpress", { post: { media: [file("a.jpg"), file("b.jpg")] } });
    await send();
    expect(fake.posts[0].media).toMatchObject([{ alt: "About a.jpg" }]);
    expect(fake.posts[0].html).toContain(`<img src="${fake.url}/uploads/2" alt="About b.jpg">`);
  });

  test("a draft edited on the site goes out as it was approved", async () => {
    const { fake, send } = await setUp("wordpress", { post: { content: "Approved" } });
    fake.next("rate-limit");
    await send();
    fake.articles[0].content = "Edited";
    await send();
    expect(fake.posts).toMatchObject([{ content: "Approved" }]);
  });

  test("a pasted dashboard address works, and a wrong address or a weak role is explained", async () => {
    const { fake, provider } = await setUp("wordpress");
    const verify = (path) => provider.verify({ ...fake.credentials, url: fake.url + path });
    expect(await verify("/wp-admin/index.php?x=1")).toEqual({ name: new URL(fake.url).host });
    await expect(verify("/about")).rejects.toThrow("No WordPress API");
    fake.intercept = () => ({ status: 200, body: '\uFEFF{"capabilities":{"read":true}}' });
    await expect(verify("")).rejects.toThrow("may not publish");
  });
});

describe.each(["smtp", "mailchimp"])("e-mail by %s", (name) => {
  test("it has HTML and text, a button, a way to unsubscribe and a hidden list", async () => {
    const fields = { subject: "Été à 5 €", preheader: "Fresh <today>", call_to_action: "Order & collect" };
    const { fake, sending, send } = await setUp(name, {
      post: { content: "**Hello** <b>you</b>", fields, media: [file("a.jpg")] },
    });
    await send();
    const [mail] = fake.posts;
    expect(mail).toMatchObject({
      subject: fields.subject,
      recipients: ["ann@one.example", "bob@two.example"],
      message_id: `<${sending.post.delivery_id}@bakery.example>`,
      unsubscribe: "<mailto:news@bakery.example?subject=unsubscribe>",
    });
    expect(mail.headers).not.toMatch(/ann@|bob@/);
    for (const part of [
      "width=device-width",
      "Fresh &lt;today&gt;",
      "<strong>Hello</strong> &lt;b&gt;you",
      'src="cid:image-1"',
    ])
      expect(mail.html).toContain(part);
    expect(mail.html).toMatch(/<a href="https:\/\/bakery.example\/"[^>]*>Order &amp; collect<\/a>/);
    expect(mail.text).toContain("Order & collect\nhttps://bakery.example/");
  });

  test("the owner's unsubscribe page is used when there is one", async () => {
    const unsubscribe_url = `https://bakery.example/leave?list=${"a".repeat(90)}`;
    const { fake, send } = await setUp(name, { credentials: { unsubscribe_url } });
    await send();
    expect(fake.posts).toMatchObject([
      { unsubscribe: `<${unsubscribe_url}>`, html: expect.stringContaining(unsubscribe_url) },
    ]);
  });

  test("a line break cannot add a header", async () => {
    const extra = "\r\nBcc: eve@three.example";
    const { fake, provider, send } = await setUp(name, { post: { fields: { subject: `Hi${extra}` } } });
    await send();
    expect(fake.posts).toMatchObject([
      { subject: "Hi Bcc: eve@three.example", recipients: ["ann@one.example", "bob@two.example"] },
    ]);
    for (const wrong of [
      { from: `A${extra} <a@b.example>` },
      { to: `a@b.example${extra}` },
      { unsubscribe_url: `https://b.example/${extra}` },
      { to: " , " },
    ]) {
      expect(provider.credentials.safeParse({ ...fake.credentials, ...wrong }).error?.issues[0].path).toEqual(
        Object.keys(wrong),
      );
    }
  });

  test("it is sent if anyone gets it, each once, and refused if nobody does", async () => {
    const to = '"Lee, Ann" <ann@one.example>, gone@unknown.example;\nann@one.example,';
    const { fake, sending, send } = await setUp(name, { credentials: { to } });
    expect((await send()).kind).toBe("sent");
    sending.credentials.to = "gone@unknown.example";
    expect((await send()).kind).toBe("refused");
    expect(fake.posts).toMatchObject([{ recipients: ["ann@one.example"] }]);
  });
});

test("an SMTP connection that drops before DATA is tried later", async () => {
  const { fake, commits, send } = await setUp("smtp");
  fake.dropsBeforeData = true;
  expect((await send()).kind).toBe("later");
  expect(commits).toEqual([]);
});

test("Mailchimp's 200 for an unverified sender blames the account", async () => {
  const { send } = await setUp("mailchimp", { credentials: { from: "news@other.example" } });
  expect(await send()).toEqual({
    kind: "refused",
    account: true,
    reason: expect.stringContaining("sender's domain"),
  });
});

test.each(["wordpress", "smtp", "webhook"])(
  "%s does not reach a private address that is not allowed",
  async (name) => {
    const { fake, provider, sending, send } = await setUp(name, { allow: [] });
    await expect(provider.verify(sending.credentials)).rejects.toThrow("not a public address");
    expect(await send()).toMatchObject({ kind: "refused", account: true });
    expect(fake.requests).toEqual([]);
  },
);

describe("a webhook", () => {
  test("gets no request when it is checked, and then the whole post", async () => {
    const { fake, provider, sending, send } = await setUp("webhook");
    await provider.verify(sending.credentials);
    expect(fake.requests).toEqual([]);
    expect(await send()).toEqual({ kind: "sent", remoteId: "1", url: "https://automation.example/posts/1" });
    expect(fake.posts).toEqual([{ ...sending.post, parts: undefined }]);
  });

  test("is signed with any other secret as it is", async () => {
    const { fake, send } = await setUp("webhook", { credentials: { secret: "plain wörds 🔑" } });
    fake.credentials.secret = "plain wörds 🔑";
    expect((await send()).kind).toBe("sent");
  });

  test.each([
    [{ status: 204 }, "sent"],
    [{ status: 200, body: "Accepted" }, "sent"],
    [{ status: 200, body: { id: {}, url: "javascript:go()" } }, "sent"],
    [{ status: 429 }, "later"],
    [{ status: 503, headers: { "retry-after": "30" } }, "later"],
    [{ status: 503 }, "no-answer"],
    [{ status: 502, headers: { "retry-after": "30" } }, "no-answer"],
    [{ status: 404, body: { message: "No hook k3y-in-the-path" } }, "refused"],
    [{ status: 307, headers: { location: "/elsewhere" } }, "refused"],
  ])("that answers %j is %s", async (reply, kind) => {
    const { fake, send } = await setUp("webhook");
    fake.intercept = () => reply;
    const result = await send();
    expect(result.kind).toBe(kind);
    expect(JSON.stringify(result)).not.toMatch(/k3y-in-the-path|javascript/);
    expect(fake.requests).toHaveLength(1);
  });

  test("that deduplicates may be sent the same delivery again", async () => {
    const { fake, provider, sending, send } = await setUp("webhook", {
      fake: await startFakeWebhook({ deduplicates: true }),
    });
    fake.next("accept-then-hang-up");
    await send();
    expect(provider.safeToResend(sending.credentials, MINUTE)).toBe(true);
    expect((await send()).kind).toBe("sent");
    expect(fake.posts).toHaveLength(1);
  });
});
