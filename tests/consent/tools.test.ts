import { expect, test } from "vitest";
import { allTools } from "../../api/tools.ts";
import { isReadOnly } from "../../tools/tool.ts";
import { MOVES } from "./moves/index.ts";

/** The tools that change something and are no move, by reason. */
const EXCUSED = {
  "It needs a browser at the network, and ends in the same saving of an account as connect_account":
    "start_login",
  "It writes or rejects a draft that waits for review, as generate_content and approve_post do":
    "draft_suggestion dismiss_suggestion",
  "It is material for a draft or its planned time, and a person approves the draft": `
    create_notes update_note delete_note add_fact update_fact delete_fact add_client_date delete_client_date
    add_brand_voice update_brand_voice delete_brand_voice start_onboarding answer_onboarding answer_rule_proposal
    update_learning delete_learning plan_media import_image create_campaign`,
  "It starts work that at most suggests a draft, which no policy approves":
    "watch_url watch_sitemap unwatch_url check_watched_urls set_job run_job replace_mail_address remove_mail_address",
  "It concerns comments and replies, and no post": `
    sync_inbox reply_to_inbox_item moderate_inbox_item delete_inbox_item ignore_inbox_item claim_inbox_item
    release_inbox_item create_reply_rule update_reply_rule delete_reply_rule reorder_reply_rules`,
  "It concerns a gallery, a report or a feed of events, and no post": `
    set_gallery replace_gallery_address approve_guest_photo delete_guest_photo send_report retry_report_send
    create_report_schedule update_report_schedule delete_report_schedule create_webhook delete_webhook
    retry_webhook_delivery create_calendar_feed`,
  "It lets people in or out, or says how to reach them. The seats are made once": `
    create_user invite_user create_api_token revoke_api_token create_pairing_code unpair set_browser_locale
    set_notification_preferences set_channel_order`,
  "It concerns the model, the record of runs or the queues": `
    set_model_settings clear_model_settings set_model_price delete_model_price set_usage_limit
    pin_run prune_runs import_run retry_failed_job`,
};

const excused = Object.values(EXCUSED).flatMap((names) => names.trim().split(/\s+/));
const changing = allTools.filter((tool) => !isReadOnly(tool)).map(({ name }) => name);

test("every tool that changes something is a move, or is excused with a reason", () => {
  expect(changing.filter((name) => !(name in MOVES) && !excused.includes(name))).toEqual([]);
});

test("no excuse is for a move, or for a tool that is gone", () => {
  expect(excused.filter((name) => name in MOVES || !changing.includes(name))).toEqual([]);
});
