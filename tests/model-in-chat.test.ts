import { expect, onTestFinished, test } from "vitest";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio();
const SECRET = "Xq7Lm2Pz9Rt4Vb8Nc1Hd6Jf3Kg5Ws0Ye";

test.each(["gsk_", "my key: sk-ant-api03-", "OPENAI_API_KEY=sk-proj-", '"AIza', "sk-"])(
  "a key pasted as %s… is neither stored nor sent to the model",
  async (start) => {
    const { text } = await s.user.say(start + SECRET);
    await s.user.say("hello");
    expect(text).toContain("it belongs on the settings page");
    const stored = await Promise.all(
      ["messages", "runs", "conversations"].map((table) => s.app.sql`select * from ${s.app.sql(table)}`),
    );
    expect(JSON.stringify([stored, s.asked().map(({ body }) => body)])).not.toContain(SECRET.slice(0, 10));
  },
);

test.each(["sk-rapid-wien-home-game-tickets-2027", `https://example.com/sk-${SECRET}`])(
  "%s is no key",
  async (text) => {
    await s.user.say(text);
    expect(s.asked("liaison").at(-1).lastUser).toBe(text);
  },
);

test("she says so when a busy model has her wait", async () => {
  const events = await s.user.events();
  const replies = [{ status: 429, headers: { "retry-after": "1" } }];
  s.script({ liaison: () => replies.shift() });
  await s.user.say("hello");
  await eventually(() =>
    expect(JSON.stringify(events.seen)).toContain("The model is busy, so I am waiting 1 second"),
  );
  events.close();
});

test("a run can be exported while the saved key is withheld", async () => {
  const { run_id } = await s.user.say("hello");
  const saved = await s.app.call("get_model_settings", {});
  await s.app
    .sql`insert into settings values ('model', ${s.app.sql.json({ ...saved, sealed_key: null, stray: true })})`;
  onTestFinished(() => s.app.call("clear_model_settings", {}));
  expect((await s.user.say("hello")).text).not.toContain("You said");
  expect(await s.user.call("export_run", { run_id })).toHaveProperty("steps");
});
