import { describe, expect, test } from "vitest";
import { gate, platformOf, toolCall } from "./support/model.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio();
const codes = (post) => post.platforms.flatMap(({ issues }) => issues.map(({ code }) => code));

describe("writing", () => {
  test("a passing draft for three platforms is three model calls in a row", async () => {
    // Each creator and critic call is held until its two siblings have arrived, so serial calls would hang.
    const together = (agent) => {
      const { opened, open } = gate();
      return async () => {
        if (s.asked(agent).length === 3) open();
        await opened;
      };
    };
    s.script({ creator: together("creator"), critic: together("critic") });
    const turn = await s.write("our spring menu", "Instagram, X and LinkedIn");
    expect(s.asked().map(({ agent }) => agent)).toEqual([
      "liaison",
      ...Array(3).fill("creator"),
      ...Array(3).fill("critic"),
    ]);
    expect(turn.replies).toHaveLength(1);
    expect(turn.replies[0].card.drafts.map(({ platform }) => platform)).toEqual([
      "instagram",
      "twitter",
      "linkedin",
    ]);
    expect(turn.replies[0].buttons.map(({ label }) => label)).toEqual([
      "Approve",
      "Edit",
      "Regenerate",
      "Reject",
      "See full drafts",
      "Change time",
    ]);
    expect(await s.user.post(turn.id)).toMatchObject({
      status: "pending_review",
      revision: 1,
      run_id: turn.run_id,
    });
  });

  test("the person sees the writing and the review happen, and a reply streams", async () => {
    const events = await s.user.events();
    await s.write();
    await s.user.say("hello there");
    const of = (type) => events.seen.filter((event) => event.type === type);
    await eventually(() => expect(of("run_finished")).toHaveLength(2));
    events.close();
    expect(of("progress").map(({ text }) => text)).toEqual(
      expect.arrayContaining([
        "Writing for Instagram…",
        "Writing for X…",
        "The critic is reading the X draft…",
      ]),
    );
    expect(of("stream").reduce((text, event) => text.slice(0, event.offset) + event.text, "")).toBe(
      "You said: hello there",
    );
  });

  test("only the failing platform goes back, with the objection", async () => {
    let verdicts = 0;
    s.script({
      critic: (r) =>
        platformOf(r) === "X" && verdicts++ === 0
          ? { json: { pass: false, issues: ["Too stiff."] } }
          : undefined,
    });
    const turn = await s.write();
    expect(s.asked("creator").map(platformOf).sort()).toEqual(["Instagram", "X", "X"]);
    expect(s.asked("creator").at(-1).prompt).toContain("Too stiff.");
    expect(codes(await s.user.post(turn.id))).toEqual([]);
  });

  test("a critic that rejects everything gets two revisions, then the draft is shown with the objections", async () => {
    s.script({ critic: () => ({ json: { pass: false, issues: ["Off brand."] } }) });
    const turn = await s.write("our spring menu", "X");
    expect(s.asked("creator")).toHaveLength(3);
    expect(turn.text).toContain("Off brand.");
    expect(await s.user.post(turn.id)).toMatchObject({ status: "pending_review" });
  });

  test.each([
    ["25% off until Friday", "25%"],
    ["15% off until Friday at cafelune-deals.com", "cafelune-deals.com"],
    ["15% off until Friday with code SPRING15", "SPRING15"],
  ])("a draft that says %j fails, and the detail is named", async (text, detail) => {
    s.script({ creator: () => ({ json: { text } }) });
    const turn = await s.write("our spring menu, 15% off until Friday", "X");
    const [issue] = (await s.user.post(turn.id)).platforms[0].issues;
    expect(issue.code).toBe("unsupported_detail");
    expect(issue.message).toContain(detail);
    expect(s.asked("critic")).toHaveLength(0);
  });

  test("a draft over the platform's limit cannot be approved, by any way in", async () => {
    s.script({ creator: () => ({ json: { text: "word ".repeat(70) } }) });
    const turn = await s.write("our spring menu", "X");
    expect(turn.replies[0].buttons.map(({ label }) => label)).not.toContain("Approve");
    expect((await s.user.say("approve")).text).toMatch(/cannot be approved/);
    const refusal = await s.user.refusal("approve_post", {
      post_id: turn.id,
      revision: 1,
      action: "approve",
    });
    expect(refusal).toMatchObject({ status: 409, code: "too_long" });
  });

  test("the creator is given the client's voice, notes, campaign, examples and language", async () => {
    const client_id = s.client.id;
    await s.user.call("update_company_info", { client_id, language: "fr" });
    await s.user.call("add_brand_voice", { client_id, rule: 'Never say "cheap".' });
    await s.user.call("create_notes", { client_id, notes: ["The terrace has reopened."] });
    const campaign = await s.user.call("create_campaign", { client_id, name: "Spring at Lune" });
    const example = await s.user.draft(client_id, "Bonjour from the riverside.");
    await s.user.call("approve_post", { post_id: example.id, revision: 1, action: "approve" });
    const { post_id } = await s.user.call("generate_content", {
      client_id,
      brief: "New teas",
      platforms: ["X"],
      campaign_id: campaign.id,
    });
    await eventually(async () => expect((await s.user.post(post_id)).status).toBe("pending_review"));
    const { prompt } = s.asked("creator")[0];
    for (const part of [
      "A café by the river.",
      "Never use: cheap",
      "The terrace has reopened.",
      "Spring at Lune",
      "Bonjour from",
      "French",
    ]) {
      expect(prompt).toContain(part);
    }
    expect(s.asked("liaison")).toHaveLength(0);
  });

  test("a blog has a title, and an e-mail its subject, preheader and call to action", async () => {
    const { id } = await s.write("our spring menu", "the blog and the newsletter");
    const [blog, email] = (await s.user.post(id)).platforms;
    expect(blog.fields).toEqual({ title: "A title" });
    expect(email.fields).toEqual({
      subject: "A subject",
      preheader: "A preheader",
      call_to_action: "Come by",
    });
  });

  test("a draft whose title is left out goes back for it, and its text is not lost", async () => {
    s.script({ creator: () => ({ json: { text: "Our spring menu is here." } }) });
    const { id } = await s.write("our spring menu", "YouTube");
    const [first, second] = s.asked("creator");
    expect(first.body.response_format.json_schema.schema.properties.title).toEqual({ type: "string" });
    expect(second.lastUser).toContain("has no title");
    expect((await s.user.post(id)).platforms).toMatchObject([
      { content: "Our spring menu is here.", issues: [{ code: "missing_field" }] },
    ]);
  });
});

describe("e-mail", () => {
  test("its prompt opens with the newest ten unused notes and five pages, cut to size, and the notes are marked", async () => {
    const client_id = s.client.id;
    const notes = Array.from({ length: 12 }, (_, n) => `Note-${n + 1}-${"n".repeat(500)}`);
    await s.user.call("create_notes", { client_id, notes });
    for (let n = 1; n <= 7; n++) {
      await s.app.sql`insert into site_pages (client_id, url, title, markdown, fetched_at)
        values (${client_id}, ${`https://lune.example/${n}`}, 'Page', ${"p".repeat(900)}, now())`;
    }
    const { id } = await s.write("what is new", "the newsletter");
    const { lastUser } = s.asked("creator")[0];
    expect(lastUser).toMatch(/^# Unused notes/);
    expect(lastUser.match(/Note-\d+-n+…/g).map((note) => [note.split("-")[1], note.length])).toEqual(
      [12, 11, 10, 9, 8, 7, 6, 5, 4, 3].map((n) => [String(n), 400]),
    );
    expect(lastUser.match(/p{100,}…/g).map((page) => page.length)).toEqual(Array(5).fill(500));
    const used = async () =>
      (await s.user.call("list_notes", { client_id })).items.filter((note) => note.used_in === id);
    expect(await used()).toHaveLength(10);

    await s.write("more news", "the newsletter");
    expect(
      s
        .asked("creator")
        .at(-1)
        .lastUser.match(/Note-\d+/g),
    ).toEqual(["Note-2", "Note-1"]);
    await s.user.say(`reject ${id}`);
    expect(await used()).toHaveLength(0);
  });

  test("empty blocks are left out, and pages that cannot be loaded do not fail the draft", async () => {
    await s.app.sql`alter table site_pages rename to away`;
    const turn = await s
      .write("what is new", "the newsletter")
      .finally(() => s.app.sql`alter table away rename to site_pages`);
    expect(s.asked("creator")[0].lastUser).toMatch(/^# Platform: [^#]+# Brief/);
    expect(turn.replies[0].card.drafts).toHaveLength(1);
  });
});

describe("editing", () => {
  test("a change gets the checks in code but no second review, and every revision is kept", async () => {
    const { id } = await s.write();
    const before = s.asked("critic").length;
    s.script({ creator: () => ({ json: { text: "Spring menu: 30% off." } }) });
    await s.user.say("make it shorter");
    expect(s.asked("critic")).toHaveLength(before);
    expect(codes(await s.user.post(id))).toEqual(["unsupported_detail", "unsupported_detail"]);
    const { revisions, reviews } = await s.user.call("get_post_history", { post_id: id });
    expect(revisions.map(({ revision, feedback }) => [revision, feedback])).toEqual([
      [1, null],
      [2, "make it shorter"],
    ]);
    expect(revisions[0].drafts[0].content).toContain("15% off");
    expect(reviews).toMatchObject([{ action: "request_edit", revision: 1, feedback: "make it shorter" }]);
  });

  test("the Edit button can target one platform, with no model for routing, and feedback vouches for its own facts", async () => {
    const turn = await s.write();
    const [instagram] = (await s.user.post(turn.id)).platforms;
    await s.user.press(await s.user.press(turn, "Edit"), "Only X");
    await s.user.say("mention code LUNE15");
    const post = await s.user.post(turn.id);
    expect(post.platforms.map(({ content }) => content)).toEqual([
      instagram.content,
      expect.stringContaining("LUNE15"),
    ]);
    expect(codes(post)).toEqual([]);
    expect(s.asked("liaison")).toHaveLength(1);
  });

  test("Regenerate writes afresh and is reviewed again", async () => {
    const turn = await s.write("our spring menu", "X");
    s.script({ creator: () => ({ json: { text: "Spring is on the menu." } }) });
    const again = await s.user.press(turn, "Regenerate");
    expect(again.replies[0].card).toMatchObject({
      revision: 2,
      drafts: [{ content: "Spring is on the menu." }],
    });
    expect(s.asked("critic")).toHaveLength(2);
  });

  test("an edit by hand made while she writes is kept", async () => {
    const { id } = await s.write("our spring menu", "X");
    s.script({
      async creator() {
        await s.user.call("save_platform_content", { post_id: id, platform: "X", content: "Mine." });
      },
    });
    expect((await s.user.say("make it shorter")).text).toContain("was edited while I was writing");
    expect((await s.user.post(id)).platforms[0].content).toBe("Mine.");
  });
});

describe("max_unsent_posts", () => {
  test("new, waiting and approved posts count, and the refusal says what to do", async () => {
    const client_id = s.client.id;
    await s.user.call("create_post", { client_id, title: "Empty" });
    await s.user.draft(client_id);
    const approved = await s.user.draft(client_id, "Another one.");
    await s.user.call("approve_post", { post_id: approved.id, revision: 1, action: "approve" });
    const request = { client_id, brief: "More", platforms: ["x"] };
    expect(await s.user.refusal("generate_content", request)).toMatchObject({
      status: 429,
      message: expect.stringMatching(/limit is 3.*mark it as posted/),
    });
    expect((await s.write()).text).toContain("limit is 3");
    await s.user.call("update_post_status", { post_id: approved.id, status: "sent" });
    expect((await s.write()).id).toBeDefined();
  });

  test("requests at the same moment cannot pass it together", async () => {
    const request = { client_id: s.client.id, brief: "More", platforms: ["x"] };
    const answers = await Promise.all(
      Array.from({ length: 8 }, () => s.user.request("generate_content", request)),
    );
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(3);
    await s.user.say("/status", { conversation_id: `client-${s.client.id}` });
  });
});

describe("auto_publish", () => {
  test("a draft that the critic passed is approved by policy, and the record says so", async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, auto_publish: true });
    const { id } = await s.write();
    expect((await s.user.post(id)).status).toBe("approved");
    expect((await s.user.call("get_post_history", { post_id: id })).reviews).toMatchObject([
      { action: "approve", by: "policy", user_name: null },
    ]);
  });

  test("an unreadable verdict is never a pass", async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, auto_publish: true });
    s.script({ critic: () => ({ text: "Looks fine to me!" }) });
    const post = await s.user.post((await s.write("our spring menu", "X")).id);
    expect([post.status, ...codes(post)]).toEqual(["pending_review", "unreviewed"]);
  });

  test("a model cannot switch it on", async () => {
    s.script({
      liaison: () => toolCall("update_company_info", { client_id: s.client.id, auto_publish: true }),
    });
    await s.user.say("hello");
    expect((await s.user.call("fetch_client_context", { client_id: s.client.id })).auto_publish).toBe(false);
  });
});
