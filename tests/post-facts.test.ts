import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { toolCall } from "./support/model.ts";
import { BAKERY, owner } from "./support/owner.ts";
import { picture } from "./support/pictures.ts";
import { eventually } from "./support/waiting.ts";

const ARTICLE =
  "<title>Rye wins</title><main><h1>Rye wins</h1><p>Sales of rye rose 37% across the north this year.</p></main>";

describe("in basic mode", () => {
  const s = owner();

  test.each([
    "a post about the croissant masterclass, put the price and next date in",
    "post about the crosisant masterclasses with the price",
  ])("%j finds them on the site, and says where", async (message) => {
    const { text, post } = await s.order(message);
    expect(post.platforms[0]).toMatchObject({
      issues: [],
      content: expect.stringMatching(/£72.*16 January/),
    });
    expect(text).toMatch(/Details: £72.*16 January.*, from \/classes/);
    expect(post.about.from).toBe("2027-01-16T14:30:00.000Z");
  });

  test("a menu's row answers for its own item, and gives the post no span", async () => {
    const { post } = await s.order("post about our lovely saffron buns with the price");
    expect(post).toMatchObject({
      about: null,
      platforms: [{ content: expect.stringContaining("Saffron bun: £3.10") }],
    });
  });

  test.each([
    ["£30", /pottery evening, £30/],
    ["leave it out", /pottery evening\.\n/],
  ])("a price that is nowhere is asked for, and %j gives one post", async (answer, expected) => {
    expect((await s.user.say("post about the pottery evening with the price")).text).toContain(
      "could not find the price",
    );
    expect((await s.order(answer)).post.platforms[0].content).toMatch(expected);
    expect((await s.call("list_posts")).items).toHaveLength(1);
  });

  test.each(["post about the vegan rye loaf with the price", "post about the iced saffron bun w price"])(
    "%j is not given the price of the plain one",
    async (message) => {
      expect((await s.user.say(message)).text).toMatch(/could not find the price.*The nearest is/);
    },
  );

  test("each item that is named gets its price, and opening hours are their own topic", async () => {
    const { post } = await s.order("post about rye loaves and saffron buns with prices");
    expect(post.platforms[0].content).toMatch(/£3\.10/);
    expect((await s.order("post our opening hours")).post.platforms[0].content).toContain("Tue–Fri 8:00");
  });

  test("a date that has passed is no next date, and the answer does not cost the price", async () => {
    await s.call("create_notes", { notes: ["Pottery evening: £28, on 14 November 2026."] });
    expect((await s.user.say("post about the pottery evening with price and date")).text).toContain(
      "next date",
    );
    expect((await s.order("9 jan")).post.platforms[0].content).toMatch(/9 jan[\s\S]*£28/);
  });

  test.each([
    ["its £75 not £72", /£75/, "01-16"],
    ["23 jan not 16 jan", /23 Jan/i, "01-23"],
  ])(
    "%j corrects a detail that came from the site, and makes no second post",
    async (correction, text, day) => {
      const { post } = await s.order("post about the croissant masterclass with the price");
      const after = (await s.order(correction)).post;
      expect(after).toMatchObject({ id: post.id, platforms: [{ content: expect.stringMatching(text) }] });
      expect(after.about.until.slice(5, 10)).toBe(day);
    },
  );

  test("a closure on the home page becomes a standing fact", async () => {
    const home = s.site.routes["/"];
    s.site.routes["/"] = home.replace("</main>", "<p>We are closed from 2 to 9 January.</p></main>");
    await s
      .call("update_company_info", { website: s.site.url })
      .finally(() => Object.assign(s.site.routes, { "/": home }));
    expect((await s.call("list_facts")).items.filter(({ closed }) => closed)).toMatchObject([
      { from: "2027-01-02", until: "2027-01-09" },
    ]);
  });

  test("a note is found like a page, and only as it now stands", async () => {
    const [note] = (await s.call("create_notes", { notes: ["Pottery evening: £28."] })).items;
    await s.user.call("update_note", { note_id: note.id, content: "Pottery evening: £32." });
    expect((await s.order("post about the pottery evening with the price")).text).toContain(
      "£32, from a note",
    );
  });

  test("a correction replaces the fact in the brief, the title, every draft and the checks", async () => {
    const { post } = await s.order("write a post for Facebook and X about 15% off rye");
    await s.user.say("actually it's 20% not 15%");
    const after = await s.user.post(post.id);
    expect(JSON.stringify(after)).not.toContain("15%");
    expect(after).toMatchObject({ title: "20% off rye", platforms: [{ issues: [] }, { issues: [] }] });
    const checked = (content) => s.call("check_content", { post_id: post.id, platform: "x", content });
    expect([(await checked("15% off rye.")).pass, (await checked("20% off rye.")).pass]).toEqual([
      false,
      true,
    ]);
  });

  test("a corrected day moves the span", async () => {
    const { post } = await s.order("2 for 1 on buns this Saturday");
    await s.user.say("sorry, Wednesday not Saturday");
    expect((await s.user.post(post.id)).about.until).toBe("2026-12-23T23:59:59.999Z");
  });

  test("a price changed by hand is the person's word: the title follows, and the other draft is objected to", async () => {
    const { post } = await s.order("write a post for Facebook and X about our hamper, £14");
    const content = post.platforms[0].content.replace("£14", "£16");
    expect(
      await s.user.call("save_platform_content", { post_id: post.id, platform: "facebook", content }),
    ).toMatchObject({
      title: "Our hamper, £16",
      platforms: [{ issues: [] }, { issues: [{ message: expect.stringContaining("£14") }] }],
    });
  });

  test("standing facts are kept once, changed and removed, and the site does not undo that", async () => {
    const fact = { text: "Closed for the floor", from: "2027-01-03", until: "2027-01-09", closed: true };
    const [first, again] = [
      await s.call("add_fact", fact),
      await s.call("add_fact", { ...fact, text: "Shut" }),
    ];
    expect(again.id).toBe(first.id);
    expect(
      (await s.user.refusal("update_fact", { fact_id: first.id, until: "2027-01-01" })).message,
    ).toContain("before from");
    const hours = (await s.call("list_facts")).items.find(({ text }) => text.includes("Tue–Fri"));
    await s.user.call("update_fact", { fact_id: hours.id, text: "Open every day" });
    for (const { id, source } of (await s.call("list_facts")).items)
      if (source) await s.user.call("delete_fact", { fact_id: id });
    await s.call("update_company_info", { website: s.site.url });
    expect((await s.call("list_facts")).items.map(({ text }) => text)).toEqual([fact.text, "Open every day"]);
  });
});

describe("with a model", () => {
  const s = owner({ withModel: true, routes: { ...BAKERY, "/press/rye": ARTICLE } });
  const writing = (brief, text, more = {}) =>
    s.script({
      liaison: () =>
        toolCall("generate_content", { client_id: s.client.id, brief, platforms: ["facebook"], ...more }),
      creator: () => ({ json: { text } }),
    });

  test("creator and critic read the passages for the brief, and not the rest of the site", async () => {
    await s.call("add_fact", { text: "Never promise nut-free" });
    await s.call("add_fact", { text: "Shut for the fair", until: "2026-12-01", closed: true });
    writing("The croissant masterclass, with the price", "Croissants with Noor on 16 January, £72.");
    const { text } = await s.order("post about the croissant masterclass with the price");
    expect(text).toContain("£72, from /classes");
    expect(s.asked()).toHaveLength(3);
    for (const { lastUser } of s.asked().slice(1)) {
      expect(lastUser).toMatch(/nut-free[\s\S]*£72/);
      expect(lastUser).not.toMatch(/night baker|the fair/);
    }
  });

  test("the brief wins over a time that the site has elsewhere", async () => {
    writing("quiz night for bakers, 7pm", "Quiz night, 7:30pm.");
    expect((await s.order("quiz night for bakers, 7pm")).post.platforms[0].issues).toMatchObject([
      { code: "unsupported_detail" },
    ]);
  });

  test.each([
    [
      "quiz on Thursday 14 January, 6pm, £40",
      "quiz moved to the 21st",
      "Quiz on Thursday 21 January, 6pm, £40.",
      /21/,
      "01-21",
    ],
    [
      "jazz tomorrow 2pm",
      "sorry jazz is weds not tomorrow",
      "Jazz on Wednesday 23 December, 2pm.",
      /Wednesday 23 December 2pm/,
      "12-23",
    ],
    [
      "supper on 14 January, 6pm, £40",
      "make it 6.30 and 45 quid",
      "Supper on 14 January, 6.30pm, £45.",
      /6\.30.*45/,
      "01-14",
    ],
  ])("%j, then %j: the brief and span follow", async (brief, feedback, text, expected, day) => {
    writing(brief, `${brief}.`);
    const { post } = await s.order(brief);
    s.script({
      liaison: () => toolCall("revise_post", { post_id: post.id, feedback }),
      creator: () => ({ json: { text } }),
    });
    const after = (await s.order(feedback)).post;
    expect(after).toMatchObject({ brief: expect.stringMatching(expected), platforms: [{ issues: [] }] });
    expect(after.about.until.slice(5, 10)).toBe(day);
  });

  test.each([
    ["the pottery evening", "Pottery evening from 6pm to 9pm."],
    ["15% off gift cards", "A £10 gift card is £8.50, and a £50 card £42.50."],
    ["rye loaf and a saffron bun for £7", "A rye loaf and a saffron bun for £7, so you save 90p."],
  ])("a sum of the material's figures passes: %j", async (brief, content) => {
    await s.call("create_notes", {
      notes: ["Pottery evening: 3 hours, at 6pm.", "Gift cards come in £10, £25 and £50."],
    });
    expect((await s.call("check_content", { platform: "facebook", brief, content })).issues).toEqual([]);
  });

  test("a missing fact is asked for after one call, and nothing is written", async () => {
    writing("The pottery evening", "Pottery!");
    const asked = await s.user.say("post about the pottery evening with the price");
    expect([asked.text, s.asked().length]).toEqual([expect.stringContaining("could not find the price"), 1]);
    expect((await s.user.press(asked, "Write it anyway")).post_ids).toHaveLength(1);
  });

  test("figures from a linked article name the page, and no policy approves them", async () => {
    await s.call("update_company_info", { auto_publish: true });
    writing("Rye sales rose 37%", "Rye is up 37%.");
    const { text, post } = await s.order(`turn this article into posts ${s.site.url}/press/rye`);
    expect(text).toContain(`37%, from ${s.site.url}/press/rye`);
    expect([text.includes("Please check"), post.status]).toEqual([false, "pending_review"]);
  });

  test("an article that cannot be read gets a question", async () => {
    writing("The article", "News.");
    expect((await s.user.say(`turn this article into posts ${s.site.url}/gone`)).text).toMatch(
      /could not read.*404/,
    );
  });

  test("figures from a photo are said to have been read from it", async () => {
    const data = (await picture().jpeg().toBuffer()).toString("base64");
    const { id } = await s.call("upload_media", { name: "board.jpg", data });
    s.script({
      describer: () => ({ json: { description: "A board: Leek soup £5.60.", alt: "A chalk board." } }),
      liaison: () =>
        toolCall("generate_content", {
          client_id: s.client.id,
          brief: "Leek soup £5.60",
          platforms: ["facebook"],
        }),
    });
    const { text } = await s.user.say("post this", { media_ids: [id] });
    expect(text).toContain("£5.60, from the photo");
    expect(text).not.toContain("Please check");
  });

  test("on an edit each writer sees the other drafts", async () => {
    await s.write("our rye", "Facebook and X");
    await s.user.say("make it all use the second line of the X one");
    expect(
      s
        .asked("creator")
        .slice(2)
        .map(({ lastUser }) => /other drafts[\s\S]*?Fresh news on (\w+)/.exec(lastUser)[1])
        .sort(),
    ).toEqual(["Facebook", "X"]);
  });

  test("a fact that she saves is shown with Undo, and the turn goes on", async () => {
    const calls = [
      toolCall("add_fact", { client_id: s.client.id, text: "No deliveries" }),
      toolCall("generate_content", { client_id: s.client.id, brief: "our rye", platforms: ["facebook"] }),
    ];
    s.script({ liaison: () => calls.shift() });
    const { replies } = await s.order("we've stopped delivering. post about our rye");
    expect(replies).toMatchObject([
      { text: expect.stringContaining("No deliveries"), buttons: [{ label: "Undo" }] },
      { card: {} },
    ]);
  });
});

const corpus = (name) => JSON.parse(readFileSync(`${process.env.AIMEE_CORPUS}/${name}.json`, "utf8"));

describe.runIf(process.env.AIMEE_CORPUS).each([false, true])("the corpus's café (model: %s)", (withModel) => {
  const s = owner({ withModel, routes: process.env.AIMEE_CORPUS && corpus("cafe-site") });

  test("three everyday requests each say when and from where, and arrive in time", async () => {
    s.script({
      liaison: ({ lastUser }) =>
        toolCall("generate_content", {
          client_id: s.client.id,
          brief: lastUser.replace("post about ", ""),
          platforms: ["facebook"],
        }),
      creator: ({ lastUser }) =>
        /# Brief\s+the sourdough/.test(lastUser)
          ? { json: { text: /Sourdough workshop with.*/.exec(lastUser)[0] } }
          : undefined,
    });
    const cards = [];
    for (const message of [
      "post about the sourdough workshop with the price",
      "2 for 1 on buns this Saturday",
      "we're shut today, tell people now",
    ]) {
      cards.push(await s.order(message));
      expect(cards.at(-1).text).toMatch(/Goes out [\s\S]*Details: /);
      await s.user.say("approve");
    }
    expect(cards[0].text).toMatch(/£65.*from \/workshops/);
    for (const [at, { post }] of cards
      .toSorted((a, b) => a.post.platforms[0].planned_at.localeCompare(b.post.platforms[0].planned_at))
      .entries()) {
      if (at > 0) await s.tick(post.platforms[0].planned_at);
      await eventually(() => expect(s.hook.posts[at]).toMatchObject({ post_id: post.id }));
      expect(s.app.clock.now() < new Date(at > 0 ? post.about.from : post.about.until)).toBe(true);
    }
  });

  test.runIf(!withModel)(
    "code alone raises at most 2 false alarms on its drafts, and misses at most 7",
    async () => {
      const [alarms, misses] = [[], []];
      for (const { good, ...draft } of corpus("fact-cases")) {
        const { pass, issues } = await s.call("check_content", draft);
        if (pass !== good) (good ? alarms : misses).push(`${draft.content} ${issues[0]?.message ?? ""}`);
      }
      expect(alarms.length, alarms.join("\n")).toBeLessThanOrEqual(2);
      expect(misses.length, misses.join("\n")).toBeLessThanOrEqual(7);
    },
  );
});
