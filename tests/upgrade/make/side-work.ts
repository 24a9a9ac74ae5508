import { apiClient } from "../../support/api.ts";
import { mailTo, postMail } from "../../support/mail.ts";
import { scripted } from "../../support/model.ts";
import { picture } from "../../support/pictures.ts";
import { until } from "./until.ts";

const READERS = ["ana@reader.example", "ben@reader.example"];

const QUESTION = {
  sentiment: "question",
  confidence: 0.9,
  topics: ["opening hours"],
  medical_question: false,
  escalation: false,
  frustration: false,
  spam: false,
};

/** What the agency does beside chat on the pages: other channels, a newsletter, comments, reports and imports. */
export async function sideWork(scene) {
  await keepRecords(scene);
  return {
    newsletter: await newsletter(scene),
    readers: READERS,
    inbox_item_id: await comment(scene),
    mail_address: await mailIn(scene),
    telegram: await cardOnThePhone(scene),
    cookie: await signIn(scene),
  };
}

async function keepRecords({ aimee: { call, url }, client_id, campaign_id, links, smtp }) {
  const recipients = ["owner@lune.example"];
  await call("create_report_schedule", { client_id, frequency: "monthly", recipients });
  await call("send_report", { client_id, format: "html", recipients });
  await until("a report", () => smtp.posts.some(({ subject }) => /report|overview/i.test(subject)));

  const data = Buffer.from("platform,content\nfacebook,Chestnuts are roasting by the door.\n").toString(
    "base64",
  );
  await call("import_posts", { client_id, name: "plan.csv", data, dry_run: false });

  await call("set_gallery", { campaign_id, guest_uploads: true });
  const body = new FormData();
  body.append("photos", new Blob([await picture().toBuffer()]), "terrace.jpg");
  await fetch(url + links.gallery, { method: "POST", body });
  await until("a guest's photo", async () => (await call("list_guest_photos", { campaign_id })).items[0]);
}

async function newsletter({ aimee: { call }, client_id, smtp, approve }) {
  await call("connect_account", {
    client_id,
    platform: "email",
    provider: "smtp",
    credentials: { ...smtp.credentials, to: READERS.join(", ") },
  });
  const { id: post_id } = await call("create_post", { client_id, title: "November's letter" });
  const fields = { subject: "November by the river", preheader: "Soup is back", call_to_action: "Come by" };
  await call("save_platform_content", {
    post_id,
    platform: "email",
    content: "The stove is lit again.",
    fields,
  });
  return approve(post_id, "2020-11-09T08:00");
}

async function comment({ aimee, client_id, late, model }) {
  const account = { platform: "bluesky", provider: "late", credentials: late.credentials };
  await aimee.call("connect_account", { client_id, ...account });
  late.say("Are you open on Sundays?", { createdTime: aimee.now().toISOString() });
  model.respond = () => ({ json: QUESTION });
  await aimee.call("sync_inbox", { client_id });
  const { id } = await until("an analysed comment", async () =>
    (await aimee.call("list_inbox_items", { client_id })).items.find((item) =>
      JSON.stringify(item).includes("opening hours"),
    ),
  );
  model.respond = scripted();
  return id;
}

async function mailIn({ aimee, client_id }) {
  const { address } = await aimee.call("replace_mail_address", { client_id });
  const { post_id } = await postMail(
    aimee,
    await mailTo(address, { subject: "Honey", text: "Our own honey is in." }),
  );
  await until("a mailed brief's draft", async () => !post_id || (await aimee.post(post_id)).revision);
  return address;
}

async function cardOnThePhone({ aimee, phone, tokens }) {
  const editor = apiClient(() => aimee.url, tokens.editor);
  phone.say(`/start ${(await editor.call("create_pairing_code")).code}`);
  await until("a greeting", () => phone.messages.length > 0);
  phone.say("Write a post for Facebook about pear crumble");
  const card = await until("a card on the phone", () =>
    phone.messages.find(({ text, buttons }) => text.includes("pear crumble") && buttons.length > 0),
  );
  const { items } = await editor.call("list_posts");
  const { message_id, buttons } = card;
  return { post_id: items.find(({ brief }) => brief === "pear crumble").id, card: { message_id, buttons } };
}

async function signIn({ aimee }) {
  const [path] = /\/sign-in\/[\w-]+/.exec((await aimee.run("login")).stdout);
  const { headers } = await fetch(aimee.url + path, { method: "POST", redirect: "manual" });
  return headers.get("set-cookie").split(";")[0];
}
