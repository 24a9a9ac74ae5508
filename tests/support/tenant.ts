import { suggest } from "../../domain/suggestions/suggestions.ts";
import { picture } from "./pictures.ts";

/** A client with one of everything, all bearing `mark`, and its editor. `ids` has them by the input field that names each. */
export async function tenant(app, mark, siteUrl) {
  const { id: client_id } = await app.call("create_client", {
    name: `${mark} Café`,
    max_daily_suggestions: 0,
    max_unsent_posts: 50,
  });
  const api = await app.userWith("editor", [client_id]);
  const make = async (tool, input) => (await api.call(tool, { client_id, ...input })).id;
  const insert = async (table, row) =>
    (await app.sql`insert into ${app.sql(table)} ${app.sql(row)} returning id`)[0].id;
  const now = app.clock.now();
  const turn = await api.say(`Write a post for X about the ${mark} menu`, {
    conversation_id: `${mark}-chat`,
  });
  const media_id = await make("upload_media", {
    name: `${mark}.jpg`,
    data: (await picture().jpeg().toBuffer()).toString("base64"),
  });
  const account_id = await make("connect_account", {
    platform: "linkedin",
    provider: "webhook",
    credentials: { url: siteUrl },
  });
  await suggest(app.runtime, client_id, { kind: "note", key: mark, reason: mark, brief: mark });
  await app.sql`update suggestions set offer_at = null`;
  const campaign_id = await make("create_campaign", { name: mark });
  await api.call("set_gallery", { campaign_id, enabled: true });
  const reply_rule_id = await make("create_reply_rule", { name: mark, enabled: false, template: mark });
  const ids = {
    reply_rule_id,
    rule_ids: [reply_rule_id],
    account_ids: [account_id],
    item_id: await insert("inbox_items", {
      client_id,
      account_id,
      platform: "linkedin",
      kind: "comment",
      remote_id: mark,
      author_name: mark,
      text: mark,
      written_at: now,
    }),
    client_id,
    client_ids: [client_id],
    user_id: api.user.id,
    token_id: (await api.call("list_api_tokens")).items[0].id,
    post_id: turn.post_ids[0],
    post_ids: turn.post_ids,
    run_id: turn.run_id,
    fork_id: (await api.call("replay_run", { run_id: turn.run_id, mode: "live" })).run_id,
    other_run_id: turn.run_id,
    parent_id: turn.run_id,
    conversation_id: `${mark}-chat`,
    button_id: turn.replies[0].buttons[0].id,
    media_id,
    media_ids: [media_id],
    account_id,
    campaign_id,
    photo_id: await insert("guest_photos", {
      campaign_id,
      sha256: mark,
      caption: mark,
      large: Buffer.from(mark),
      small: Buffer.from(mark),
      created_at: now,
    }),
    note_id: (await api.call("create_notes", { client_id, notes: [mark] })).items[0].id,
    fact_id: await make("add_fact", { text: mark }),
    rule_id: await make("add_brand_voice", { rule: mark }),
    date_id: await make("add_client_date", { name: mark, date: "2027-03-01" }),
    watch_id: await make("watch_url", { url: siteUrl }),
    suggestion_id: (await api.call("list_suggestions")).items[0].id,
    report_send_id: await insert("report_sends", {
      client_id,
      kind: "all",
      format: "pdf",
      first_day: "2027-01-01",
      last_day: "2027-01-02",
      created_at: now,
    }),
    report_schedule_id: await make("create_report_schedule", {
      frequency: "monthly",
      recipients: [`${mark}@example.com`],
    }),
    pairing_id: await insert("pairings", {
      user_id: api.user.id,
      channel: "telegram",
      sender: mark,
      name: mark,
      created_at: now,
    }),
    proposal_id: await insert("rule_proposals", {
      client_id,
      preference: mark,
      rule: mark,
      evidence: app.sql.json([]),
      status: "open",
      created_at: now,
    }),
    learning_id: await insert("learnings", {
      client_id,
      platform: "twitter",
      feature: "length",
      value: mark,
      statement: mark,
      evidence: app.sql.json({}),
      learned_at: now,
      expires_at: "2999-01-01",
    }),
  };
  return { api, ids };
}
