import { apiClient } from "../../support/api.ts";
import { scripted, toolCall } from "../../support/model.ts";
import { heardBy } from "../../support/notices.ts";
import { pdf, picture } from "../../support/pictures.ts";
import { sideWork } from "./side-work.ts";
import { until } from "./until.ts";

// Long ago, because LangGraph orders checkpoints by the time in their ids, and any machine must write later ones.
const MONDAY = "2020-11-02T08:00:00Z";
const WEDNESDAY = "2020-11-04T09:00:00Z";

/** Three days of a small agency, which end in kill -9. It gives the names by which the tests find things. */
export async function tellStory(aimee, outside) {
  await aimee.startAt(MONDAY);
  const agency = await setUp(aimee, outside);
  const scene = sceneOf(aimee, outside, agency);
  const early = await monday(scene);
  await aimee.startAt(WEDNESDAY);
  const late = await wednesday(scene, early);
  const side = await sideWork(scene);
  const cut_off = await cutOff(scene);
  const posts = { ...early, ...late.posts, ...cut_off.posts };
  return { ...agency, ...late, ...side, posts, cut_off: cut_off.turns };
}

async function setUp({ call, userWith }, { site, network, listener, late, secret }) {
  const create = async (client) => (await call("create_client", { max_unsent_posts: 30, ...client })).id;
  const clients = {
    cafe: await create({
      name: "Café Lune",
      website: site.url,
      timezone: "Europe/Paris",
      country: "FR",
      language: "en",
      platforms: ["facebook"],
    }),
    paused: await create({
      name: "Vélo Nord",
      description: "A bicycle workshop.",
      timezone: "Europe/London",
    }),
    unfinished: await create({
      name: "Bloom & Stem",
      description: "A florist.",
      timezone: "America/Chicago",
    }),
  };
  const client_id = clients.cafe;
  for (const id of [clients.cafe, clients.paused]) {
    const credentials = { url: network.url, secret };
    await call("connect_account", { client_id: id, platform: "facebook", provider: "webhook", credentials });
  }
  const fallback = { platform: "facebook", provider: "late", credentials: late.credentials };
  await call("connect_account", { client_id: clients.paused, ...fallback });
  const events = await call("create_webhook", { url: listener.url });
  await call("add_brand_voice", { client_id, type: "tone", rule: "Warm, and never in a hurry." });
  await call("add_brand_voice", {
    client_id,
    type: "terminology",
    rule: "No bargains.",
    banned_terms: ["cheap"],
  });
  await call("create_notes", {
    client_id,
    notes: ["Dogs are welcome on the terrace.", "Zoë bakes the rye 🍞"],
  });
  await call("add_client_date", { client_id, name: "Our birthday", date: "2020-11-12", yearly: true });
  await call("set_posting_frequency", { client_id, interval_days: 2, preferred_hour: 11 });
  await call("watch_url", { client_id, url: `${site.url}/menu` });
  await call("set_usage_limit", { client_id, period: "month", max_cost: 50 });
  await call("create_reply_rule", { client_id, name: "Thanks", action: "template", template: "Thank you!" });
  await call("set_notification_preferences", { client_id, quiet_from: "23:00", quiet_until: "06:00" });
  const upload = async (name, bytes) =>
    (await call("upload_media", { client_id, name, data: bytes.toString("base64") })).id;
  const media = {
    picture: await upload("tart.jpg", await picture().toBuffer()),
    document: await upload("menu.pdf", pdf("Onion soup with rye bread")),
  };
  const campaign = await call("create_campaign", { client_id, name: "Autumn", starts_on: "2020-10-01" });
  const gallery = await call("set_gallery", { campaign_id: campaign.id, enabled: true });
  const calendar = await call("create_calendar_feed", { client_id });
  const editor = await userWith("editor", [clients.cafe, clients.paused]);
  const revoked = await call("create_api_token", { name: "An old script" });
  await call("revoke_api_token", { token_id: revoked.id });
  return {
    clients,
    media,
    campaign_id: campaign.id,
    tokens: { editor: editor.token, revoked: revoked.token },
    secrets: { network: secret, listener: events.secret },
    links: { gallery: pathOf(gallery), calendar: pathOf(calendar) },
  };
}

const pathOf = ({ url }) => url.slice(new URL(url).origin.length);

function sceneOf(aimee, outside, agency) {
  const { call } = aimee;
  const client_id = agency.clients.cafe;
  return {
    ...outside,
    ...agency,
    aimee,
    client_id,
    /** Asks for a post in a conversation, and gives the turn with the post's id. */
    async write(conversation_id, brief, person = aimee) {
      const turn = await person.say(`Write a post for Facebook about ${brief}`, {
        conversation_id,
        client_id,
      });
      return { ...turn, id: turn.post_ids[0] };
    },
    async byHand(content, { client = client_id, platform = "facebook" } = {}) {
      return (await aimee.draft(client, content, platform)).id;
    },
    async approve(post_id, scheduled_at) {
      const { revision } = await aimee.post(post_id);
      return (await call("approve_post", { post_id, revision, action: "approve", scheduled_at })).id;
    },
    reaches: (post_id, delivery) =>
      until(delivery, async () => (await aimee.post(post_id)).platforms[0].delivery === delivery),
  };
}

async function monday({ aimee, client_id, clients, media, campaign_id, write, byHand, approve, reaches }) {
  const { call } = aimee;
  const sent = await write("main", "our lemon tart");
  await aimee.say("Make it shorter");
  await call("set_post_media", { post_id: sent.id, media_ids: [media.picture] });
  await call("set_post_campaign", { post_id: sent.id, campaign_id });
  await call("add_comment", { post_id: sent.id, text: "The picture is from the terrace." });
  await call("publish_content", { post_id: await approve(sent.id) });
  await reaches(sent.id, "sent");

  const rejected = await write("main", "oysters on ice");
  await aimee.press(rejected, "Reject");
  const evergreen = await approve(await byHand("Bring your own cup, and the refill is on us."));
  await call("schedule_post", {
    post_id: evergreen,
    scheduled_at: "2020-11-06T15:00",
    repeat_every_days: 30,
    repeat_until: "2021-06-30",
  });
  const paused = await byHand("Winter tyres are in.", { client: clients.paused });
  await approve(paused, "2020-11-06T14:00");
  await call("pause_publishing", { client_id: clients.paused });
  return {
    sent: sent.id,
    rejected: rejected.id,
    evergreen,
    paused,
    new: (await call("create_post", { client_id, title: "Something about the mill" })).id,
    approved: await approve(await byHand("We are looking for a baker.", { platform: "linkedin" })),
    // Aimee is not running on Tuesday.
    held: await approve(await byHand("The kingfisher is back on the quay."), "2020-11-03T09:00"),
  };
}

function buttonOf({ replies }, label) {
  return replies.flatMap(({ buttons }) => buttons).find((button) => button.label === label).id;
}

async function wednesday(scene, { held }) {
  const { aimee, model, network, client_id, clients, media, write, byHand, approve, reaches } = scene;
  const { call, say } = aimee;
  const noticeOf = async (id) => (await heardBy(aimee)).find(({ text }) => text.startsWith(`Post ${id} for`));
  await reaches(held, "held");

  const failed = await approve(await byHand("New cushions for the window seats."));
  await call("set_post_media", { post_id: failed, media_ids: [media.picture] });
  network.next("refuse");
  await call("publish_content", { post_id: await approve(failed) });
  await reaches(failed, "failed");

  const scheduled = await write("main", "the flour from the mill upstream");
  await aimee.press(scheduled, "Approve");
  const waiting = await write("waiting", "our table by the water");
  const toEdit = await write("to edit", "the old boathouse");
  const ordered = await call("generate_content", {
    client_id,
    brief: "Live jazz on the terrace",
    platforms: ["facebook"],
    scheduled_at: "2020-11-20T18:00",
    conversation_id: "wanted",
  });
  const wanted = await until("a card", async () => {
    const { items } = await call("list_messages", { conversation_id: "wanted" });
    return items.find(({ card }) => card);
  });

  const asked = await write("feedback", "soup for cold days");
  await aimee.press(asked, "Edit");
  const proposed = await write("confirm", "our new coffee roaster");
  const proposal = toolCall("approve_post", { post_id: proposed.id, revision: 1, action: "approve" });
  model.respond = scripted({ liaison: () => proposal });
  const question = await say("That one is fine, go ahead", { conversation_id: "confirm" });
  model.respond = scripted();
  await say("/setup", { conversation_id: "set-up", client_id: clients.unfinished });
  const editor = apiClient(() => aimee.url, scene.tokens.editor);
  await editor.say("Our head baker is called Zoë", { client_id });

  await call("run_job", { client_id, job: "weekly_planning" });
  const suggested = await until("a suggestion's draft", async () => {
    const { items } = await call("list_suggestions", { client_id });
    const { items: runs } = await call("list_runs");
    return runs.every(({ status }) => status === "done") && items.find(({ post_id }) => post_id);
  });
  return {
    posts: {
      failed,
      scheduled: scheduled.id,
      waiting: waiting.id,
      to_edit: toEdit.id,
      wanted: ordered.post_id,
      asked_about: asked.id,
      proposed: proposed.id,
      suggested: suggested.post_id,
    },
    buttons: {
      approve: buttonOf(waiting, "Approve"),
      approve_wanted: buttonOf({ replies: [wanted] }, "Approve"),
      edit: buttonOf(toEdit, "Edit"),
      confirm: buttonOf(question, "Confirm"),
      send_held: buttonOf(await noticeOf(held), "Send now"),
      retry: buttonOf(await noticeOf(failed), "Retry"),
    },
    links: { ...scene.links, review: pathOf(await call("create_review_link", { post_id: toEdit.id })) },
    exported_run: waiting.run_id,
  };
}

/** Holds several turns and a send at different places, and kills the process under them. */
async function cutOff({ aimee, model, network, client_id, write, byHand, approve }) {
  const edited = await write("cut off in an edit", "breakfast by the river");
  const turns = [
    { during: "liaison", words: "plum jam" },
    { during: "creator", words: "walnut bread" },
    { during: "critic", words: "quince tea" },
  ].map((turn) => ({
    ...turn,
    conversation_id: `cut off in the ${turn.during}`,
    text: `Write a post for Facebook about ${turn.words}`,
    revision: 1,
  }));
  turns.push({
    during: "creator",
    words: "sound cosier",
    conversation_id: "cut off in an edit",
    text: "Make it sound cosier",
    revision: 2,
  });
  for (const turn of turns) {
    let held = false;
    const stall = () => {
      held = true;
      return { stall: true };
    };
    model.respond = scripted({ [turn.during]: stall });
    const { conversation_id, text } = turn;
    turn.run_id = (await aimee.say(text, { conversation_id, client_id, wait: false })).run_id;
    await until(conversation_id, () => held);
  }

  const sending = await approve(await byHand("The river is high, and the view is grand."));
  network.next("stall");
  await aimee.call("publish_content", { post_id: sending });
  await until("a send", () => network.posts.some(({ post_id }) => post_id === sending));
  await aimee.kill();
  return { turns, posts: { sending, revision_requested: edited.id } };
}
