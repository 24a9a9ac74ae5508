import { describe, expect, test } from "vitest";
import { platformOf, rightNowOf, toolCall } from "./support/model.ts";
import { studio } from "./support/studio.ts";

const s = studio();
const posts = async () => (await s.user.call("list_posts", { client_id: s.client.id })).items;

describe("her prompt", () => {
  test("it holds the clients and waiting posts, and names no channel", async () => {
    const { id } = await s.write();
    await s.user.say("What is waiting?");
    const [first, second] = s.asked("liaison");
    expect(rightNowOf(second)).toMatch(
      new RegExp(`client_id ${s.client.id}: Café Lune[\\s\\S]*post_id ${id}: revision 1 \\| pending_review`),
    );
    expect(first.prompt).not.toMatch(/telegram|terminal|browser/i);
  });

  test("she remembers the client and platforms, keeps twenty messages and sums up the rest, until /new", async () => {
    await s.write("our spring menu", "Bluesky");
    for (let n = 1; n <= 15; n++) await s.user.say(`This is remark number ${n}`);
    const last = s.asked("liaison").at(-1);
    const [, summary, ...rest] = last.body.messages;
    expect(summary.content).toMatch(
      /Earlier, the person said\n\n- Write a post for Bluesky about our spring menu\n- This is remark number 1\n/,
    );
    expect(rest.slice(0, -2)).toHaveLength(20);
    expect(rightNowOf(last)).toContain("last used for that client are bluesky");
    await s.user.say("/new");
    await s.user.say("Hello again");
    expect(s.asked("liaison").at(-1).body.messages).toHaveLength(3);
  });

  test("commands call no model for routing", async () => {
    for (const command of ["/help", "/status", "/clients", "/new", "/nonsense", "/draft"])
      expect((await s.user.say(command)).text).not.toBe("");
    expect(s.asked()).toHaveLength(0);
    const turn = await s.user.say("/draft for X about our spring menu");
    expect(s.asked().map(({ agent }) => agent)).toEqual(["creator", "critic"]);
    expect((await s.user.post(turn.post_ids[0])).brief).toBe("our spring menu");
  });
});

describe("tool rounds", () => {
  test("after ten she stops with a plain message", async () => {
    s.script({ liaison: () => toolCall("search_customers", { query: "lune" }) });
    expect((await s.user.say("Find it")).text).toContain("I stopped after 10 steps");
    expect(s.asked()).toHaveLength(10);
  });

  test("arguments that are cut off run nothing, and the model is told why", async () => {
    const good = { client_id: s.client.id, brief: "Oysters", platforms: ["X"] };
    s.script({
      liaison: ({ lastMessage }) =>
        toolCall("generate_content", lastMessage.role === "tool" ? good : JSON.stringify(good).slice(0, -3)),
    });
    await s.user.say("Go");
    expect(s.asked("liaison")[1].lastMessage.content).toContain("cut off");
    expect(await posts()).toHaveLength(1);
  });

  test("the same order twice makes one post", async () => {
    const call = {
      name: "generate_content",
      arguments: { client_id: s.client.id, brief: "Oysters", platforms: ["X"] },
    };
    s.script({ liaison: () => ({ toolCalls: [call, call] }) });
    await s.user.say("Go");
    expect(await posts()).toHaveLength(1);
  });

  test("another tenant's id in a model's arguments is not found", async () => {
    const other = await s.app.call("create_client", { name: "Secret Ltd" });
    s.script({
      liaison: ({ lastMessage }) =>
        lastMessage.role === "tool" ? undefined : toolCall("fetch_client_context", { client_id: other.id }),
    });
    await s.user.say("Show me");
    expect(s.asked().at(-1).lastMessage.content).toContain("was not found");
    expect(s.asked().at(-1).prompt).not.toContain("Secret Ltd");
  });
});

describe("what a model wraps around its answer", () => {
  test("reasoning, a preamble and quotes reach neither a reply, the stream nor a post", async () => {
    s.script({
      liaison: ({ lastUser }) =>
        lastUser === "hi" ? { text: "<think>They greet me, so I plot.</think>Hello!" } : undefined,
      creator: () => ({ json: { text: 'Here is your post:\n\n"Spring is on the menu."' } }),
    });
    const events = await s.user.events();
    expect((await s.user.say("hi")).text).toBe("Hello!");
    const { id } = await s.write("our spring menu", "X");
    events.close();
    expect((await s.user.post(id)).platforms[0].content).toBe("Spring is on the menu.");
    expect(JSON.stringify(events.seen)).not.toMatch(/plot|<thi/);
  });

  test("a draft that stops for length is not offered, and the message names the cause", async () => {
    s.script({
      creator: (r) =>
        platformOf(r) === "X" ? { json: { text: "Spring is on the" }, finish: "length" } : undefined,
    });
    const turn = await s.write();
    expect(turn.text).toMatch(/could not write for X.*length limit/);
    expect((await s.user.post(turn.id)).platforms.map(({ platform }) => platform)).toEqual(["instagram"]);
  });
});

describe("a failing model", () => {
  test.each([
    ["is down", { status: 503 }, /503|not answering|down|unavailable/i],
    [
      "is out of credit",
      { status: 429, body: { error: { code: "insufficient_quota", message: "Quota exceeded" } } },
      /credit/i,
    ],
    ["refuses the key", { status: 401, body: { error: { message: "Incorrect API key" } } }, /key/i],
    ["writes a tool call as text", { text: '{"name":"generate_content","parameters":{}}' }, /as plain text/],
    ["answers nothing", { text: "" }, /empty/i],
  ])(
    "that %s gives the cause, keeps the message, and leaves the conversation usable",
    async (_, answer, cause) => {
      s.script({ liaison: () => answer });
      const failed = await s.write();
      expect(failed).toMatchObject({ status: "failed", text: expect.stringMatching(cause) });
      expect(failed.text).not.toMatch(/basic mode/);
      s.script({});
      const again = await s.user.press(failed, "Try again");
      expect((await s.user.post(again.post_ids[0])).brief).toContain("15% off");
    },
  );

  test("failed drafts use up none of max_unsent_posts, and can be tried again", async () => {
    s.script({ creator: () => ({ text: "I like turtles" }) });
    let failed;
    for (let n = 0; n < 4; n++) failed = await s.write();
    expect(failed.text).toContain("I could not write for Instagram and X.");
    s.script({});
    expect((await s.user.press(failed, "Try again")).replies[0].card.drafts).toHaveLength(2);
  });

  test("a failed edit leaves the draft as it was, ready to approve", async () => {
    const turn = await s.write();
    s.script({ creator: () => ({ status: 401 }) });
    await s.user.say("make it shorter");
    await s.user.press(turn, "Approve");
    expect(await s.user.post(turn.id)).toMatchObject({ status: "approved", revision: 1 });
  });
});

describe("an endpoint with no structured output", () => {
  test("fenced JSON is read, and a draft with three backticks stays whole", async () => {
    const text = "Type ```menu``` in our app to see what is new.";
    const plain = (json) => (request) =>
      request.body.response_format || request.body.tool_choice
        ? { status: 400, body: { error: { message: "This parameter is not supported." } } }
        : { text: `\`\`\`json\n${JSON.stringify(json)}\n\`\`\`` };
    await s.app.call("set_model_settings", { model: "plain-model" });
    s.script({ creator: plain({ text }), critic: plain({ pass: true, issues: [] }) });
    const { id } = await s.write("our app", "X").finally(() => s.app.call("clear_model_settings"));
    expect((await s.user.post(id)).platforms).toMatchObject([{ content: text, issues: [] }]);
  });
});

describe("what code holds her to", () => {
  const ordering = (brief) =>
    s.script({
      liaison: () => toolCall("generate_content", { client_id: s.client.id, brief, platforms: ["X"] }),
    });

  test("a figure that she put in the brief herself is pointed out, and no policy approves it", async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, auto_publish: true });
    ordering("Spring menu, 25% off until Friday");
    const turn = await s.user.say("Tell people about the spring menu, 15% off until Friday");
    expect(turn.text).toMatch(/Please check "25\\?%[^"]*", which I found in neither/);
    expect((await s.user.post(turn.post_ids[0])).status).toBe("pending_review");
  });

  test("figures from an earlier message, in other words, are not", async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, auto_publish: true });
    await s.user.say("The new soup costs $7");
    ordering("New soup at $7.00, and 15 percent off");
    const turn = await s.user.say("Announce it, with 15% off");
    expect(turn.text).not.toContain("Please check");
    expect((await s.user.post(turn.post_ids[0])).status).toBe("approved");
  });

  test.each([
    ["I have approved and published it.", true],
    ["Done! Your post is now published.", true],
    ["I’ve just posted it.", true],
    ["Post 3 was published on Monday. Once it is approved, I will plan the next.", false],
  ])("%j with no tool call is corrected: %s", async (text, corrected) => {
    s.script({ liaison: () => ({ text }) });
    expect((await s.user.say("How is it going?")).text.includes("nothing was approved or published")).toBe(
      corrected,
    );
  });
});

describe("words beside a tool call", () => {
  const ordering = () =>
    toolCall("generate_content", { client_id: s.client.id, brief: "Oysters", platforms: ["X"] });

  test.each([
    ["Yes, Tuesdays are usually best. A draft is on its way.", true],
    ["Your last post went out on Monday, so I will plan this one for later.", true],
    ["I have approved and published it.", false],
    ["Done! Here it comes.", false],
    ["I've scheduled that for Friday.", false],
    ["Calling generate_content now.", false],
  ])("%j is shown before the card: %s", async (text, shown) => {
    s.script({ liaison: () => ({ text, ...ordering() }) });
    const { replies } = await s.user.say("Is Tuesday a good day? And post about oysters");
    expect(replies.map((reply) => (reply.card ? "card" : reply.text))).toEqual(
      shown ? [text, "card"] : ["card"],
    );
  });

  test("are shown once, however often she says them", async () => {
    const text = "Let me look.";
    s.script({ liaison: () => ({ text, ...toolCall("search_customers", { query: "lune" }) }) });
    expect((await s.user.say("Find it")).text.split(text)).toHaveLength(2);
  });
});
