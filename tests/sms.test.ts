import { afterAll, expect, test } from "vitest";
import { readConfig } from "../core/config.ts";
import { notify } from "../domain/notices/notify.ts";
import { startFakeTwilio } from "./fakes/twilio.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const twilio = await startFakeTwilio(() => s.app.url);
const s = studio({ env: twilio.env });
afterAll(() => twilio.close());

const tell = (text) => notify(s.app.runtime, { kind: "reminder", client_id: s.client.id, text });
const texts = async () => (await s.user.call("list_sms_messages")).items;
const pairings = async () => (await s.user.call("list_pairings", { channel: "sms" })).items;
const allSent = () =>
  eventually(async () =>
    expect(await s.app.sql`select id from outbox where send_at is not null`).toEqual([]),
  );

async function drafted(phone) {
  await phone.say("Write a post for X about our spring menu");
  const card = await phone.hears(/Here is post \d+/);
  await allSent();
  return { card, id: Number(/post (\d+)/.exec(card.body)[1]) };
}

test("half of the settings stop the start, with what is missing", () => {
  expect(() => readConfig({ ...twilio.env, AIMEE_PUBLIC_URL: "" })).toThrow(/needs AIMEE_PUBLIC_URL/);
  expect(() => readConfig({ INBOUND_MAIL_DOMAIN: "in.example.com" })).toThrow(/needs INBOUND_MAIL_SECRET/);
  expect(readConfig({ ...twilio.env, TWILIO_FROM: "+1 (555) 010-0000" }).settings.TWILIO_FROM).toBe(
    "+15550100000",
  );
});

test("a wrong signature is refused and stores nothing, and so is one over the private address", async () => {
  const phone = await twilio.pairedPhone(s.user);
  const stored = () =>
    s.app.sql`select (select count(*) from messages) a, (select count(*) from sms_received) b`;
  const before = await stored();
  for (const signing of [{ token: "another" }, { signedAs: s.app.url }]) {
    expect((await phone.say("/help", {}, signing)).status).toBe(403);
    const forged = await twilio.webhook(
      `/webhooks/sms/status/${(await texts())[0].id}`,
      { MessageStatus: "failed" },
      signing,
    );
    expect(forged.status).toBe(403);
  }
  expect(await stored()).toEqual(before);
  expect((await texts())[0].status).not.toBe("failed");
  expect((await phone.say("/help", {}, { signedAs: "https://aimee.example.com:443" })).status).toBe(200);
});

test("an event of an unknown kind is acknowledged", async () => {
  expect(await twilio.webhook("/webhooks/sms", { EventType: "novel" })).toEqual({
    status: 200,
    answer: null,
  });
  expect((await twilio.webhook("/webhooks/sms/status/1", { MessageStatus: "novel" })).status).toBe(204);
});

test("a stranger costs no model call and gets three answers at most", async () => {
  const [phone, answers] = [twilio.phone(), []];
  for (const words of ["Write a post about cake", "PAIR AAAA2222", "approve all", "hello"])
    answers.push((await phone.say(words)).answer);
  expect(answers).toEqual([
    expect.stringMatching(/pairing code/),
    expect.stringMatching(/not valid/),
    answers[0],
    null,
  ]);
  expect(await s.app.sql`select id from conversations where address = ${phone.number}`).toEqual([]);
  expect(s.asked()).toEqual([]);
});

test("a code pairs once, however it is typed", async () => {
  const { code, sms_number } = await s.user.call("create_pairing_code");
  const [phone, late] = [twilio.phone(), twilio.phone()];
  await phone.say(` pair ${code.toLowerCase()}\n`);
  expect((await late.say(code)).answer).toMatch(/not valid/);
  expect(await pairings()).toMatchObject([{ name: phone.number, active: true }]);
  expect(sms_number).toBe(twilio.env.TWILIO_FROM);
});

test("the same webhook three times is one message and one answer", async () => {
  const phone = await twilio.pairedPhone(s.user);
  await Promise.all([1, 2, 3].map(() => phone.say("/help", { MessageSid: "SMthrice" })));
  await phone.say("/status");
  await phone.hears(/Nothing is waiting/);
  expect(phone.texts.filter((text) => text.includes("What I can do"))).toHaveLength(1);
});

test("a code approves the revision that it was shown with, and no later one", async () => {
  const phone = await twilio.pairedPhone(s.user);
  const { id } = await drafted(phone);
  const old = phone.codeFor("Approve");
  await s.user.call("save_platform_content", { post_id: id, platform: "twitter", content: "Changed since." });
  await phone.say(old);
  await phone.hears(/Changed since/);
  expect((await s.user.post(id)).status).toBe("pending_review");
  await phone.say(old.replace("A", "Z"));
  await phone.hears(/not one of the choices/);
  await phone.say(phone.codeFor("Approve").toLowerCase());
  await phone.hears(/is approved/);
  expect((await s.user.call("get_post_history", { post_id: id })).reviews).toMatchObject([
    { action: "approve", revision: 2, channel: "sms" },
  ]);
});

test("a typed approve does not count for a draft that the carrier lost, and a choice's words press it", async () => {
  const phone = await twilio.pairedPhone(s.user);
  const { id, card } = await drafted(phone);
  await card.report("undelivered", { ErrorCode: "30003" });
  await phone.say("approve");
  await phone.hears(/may not have reached you.*spring menu/is);
  expect((await s.user.post(id)).status).toBe("pending_review");
  await allSent();
  await phone.say("edit");
  await phone.hears(/What should change/);
  await phone.say("Approve");
  await phone.hears(/is approved/);
});

test("a long reply goes in numbered parts, whole and in order, through a rate limit", async () => {
  const phone = await twilio.pairedPhone(s.user);
  const words = Array.from({ length: 600 }, (_, at) => `${at}🍰`).join(" ");
  phone.faults.push(undefined, "rate-limit");
  await tell(words);
  await phone.hears(/^\(3\/3\)/);
  const parts = phone.texts.slice(-3);
  expect(parts.map((part) => part.slice(0, 6))).toEqual(["(1/3) ", "(2/3) ", "(3/3) "]);
  expect(parts.map((part) => part.slice(6)).join(" ")).toBe(words);
});

test.each(["accept-then-hang-up", "accept-then-500"])(
  "after %s the text is not sent again",
  async (fault) => {
    const phone = await twilio.pairedPhone(s.user);
    phone.faults.push(fault);
    await tell("Only once.");
    const message = await phone.hears(/Only once/);
    await allSent();
    expect(phone.texts.filter((text) => text === "Only once.")).toHaveLength(1);
    expect((await texts())[0]).toMatchObject({ status: "unknown", error: expect.stringContaining("Twilio") });
    await message.report("delivered");
    await message.report("sent");
    expect((await texts())[0]).toMatchObject({ status: "delivered", error: null });
  },
);

test("a text that was under way when the process died is not sent again", async () => {
  const phone = await twilio.pairedPhone(s.user);
  await tell("Only once.");
  await phone.hears(/Only once/);
  await allSent();
  await s.app
    .sql`update outbox set send_at = created_at, delivered_at = null, sent_parts = '{}' where id = ${(await texts())[0].reply_id}`;
  await tell("And the next.");
  await phone.hears(/the next/);
  expect(phone.texts.slice(-3)).toEqual([
    expect.stringContaining("fresh start"),
    "Only once.",
    "And the next.",
  ]);
});

test("STOP ends the texts, and START resumes them", async () => {
  const phone = await twilio.pairedPhone(s.user);
  const { tries } = phone;
  await phone.say("Stop");
  expect(await pairings()).toMatchObject([{ active: false, end_reason: "stopped" }]);
  expect((await phone.say("/help")).answer).toBeNull();
  await tell("While stopped.");
  expect((await s.user.call("list_messages", { conversation_id: "main" })).items[0].text).toBe(
    "While stopped.",
  );
  await phone.say("START");
  await tell("Welcome back.");
  await phone.hears(/Welcome back/);
  expect(phone.tries).toBe(tries + 1);
});

test("error 21610 counts as STOP, and START does not undo an unpairing", async () => {
  const phone = await twilio.pairedPhone(s.user);
  phone.optedOut = true;
  await tell("Refused.");
  await eventually(async () => expect(await pairings()).toMatchObject([{ end_reason: "stopped" }]));
  await s.user.call("unpair", { pairing_id: (await pairings())[0].id });
  await phone.say("START");
  expect(await pairings()).toEqual([]);
});

test("a picture is declined, and its caption is not acted on", async () => {
  const phone = await twilio.pairedPhone(s.user);
  await phone.say("Write a post about this", { NumMedia: "1" });
  await phone.hears(/cannot take pictures/);
  expect(await s.app.sql`select id from messages where input ->> 'text' = 'Write a post about this'`).toEqual(
    [],
  );
});
