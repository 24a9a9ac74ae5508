import { HOUR, MINUTE } from "../../core/clock.ts";
import { takeTurn } from "../../core/pace.ts";
import { clip } from "../../core/text.ts";
import { platformLabel } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { isUrgent } from "./analysis.ts";
import { replyButtons, shownAsQuote } from "./buttons.ts";
import type { ItemRow } from "./items.ts";
import type { ReplyRow } from "./replies.ts";

/** A post that takes off must not bury the chat. Urgent items have a share of their own. */
const PACES = { inbox: { everyMs: 6 * MINUTE, burst: 10 }, escalation: { everyMs: 2 * MINUTE, burst: 30 } };

const kindOf = (item: ItemRow): keyof typeof PACES => (isUrgent(item) ? "escalation" : "inbox");

/** Takes one of the client's notices. When they run out it says so, once an hour. */
export async function mayAlert(services: Services, item: ItemRow): Promise<boolean> {
  const [kind, { client_id }] = [kindOf(item), item];
  const key = `${kind}-notices-${client_id}`;
  if (!(await takeTurn(services, { key, ...PACES[kind] }))) return true;
  if (await takeTurn(services, { key: `${key}-over`, everyMs: HOUR, burst: 1 })) return false;
  const what = kind === "escalation" ? "urgent items" : "items";
  const text = `More ${what} need a person at ${literal(item.client_name)} than fit in this chat. They are on the Inbox page.`;
  await notify(services, { kind, client_id, text });
  return false;
}

function headline({ flags, sentiment }: ItemRow): string {
  if (flags.includes("escalation")) return "Escalation";
  if (flags.includes("medical_question")) return "About health";
  if (sentiment === null) return "Not analysed";
  return sentiment === "question" ? "Question" : "Complaint";
}

export function alertAbout(tx: Services, item: ItemRow, problem?: string): Promise<void> {
  const { suggestion, author_name, kind, platform, client_name, client_id } = item;
  const offer = item.analysis === "basic" ? "A standard reply, as no model is connected" : "Suggested reply";
  const lines = [
    `**${headline(item)}**: a ${kind} from ${literal(author_name)} on ${platformLabel(platform)}, for ${literal(client_name)}.`,
    shownAsQuote(clip(item.text, 1000)),
    problem && literal(problem),
    suggestion && `${offer}:\n\n${shownAsQuote(suggestion)}`,
  ];
  const text = lines.filter(Boolean).join("\n\n");
  return notify(tx, {
    kind: kindOf(item),
    client_id,
    text,
    buttons: replyButtons({ item_id: item.id, state_tag: item.state_tag }, suggestion),
  });
}

export async function alertUnsent(
  tx: Services,
  item: ItemRow,
  reply: ReplyRow,
  doubtful: boolean,
  reason: string,
): Promise<void> {
  if (reply.author === "rule" && !(await mayAlert(tx, item))) return;
  const fate = doubtful ? "may not have been sent. I will not send it again, so please look" : "was not sent";
  const text = `The reply to ${literal(item.author_name)} on ${platformLabel(item.platform)} ${fate}. ${literal(reason)}`;
  await notify(tx, { kind: "publishing_problem", client_id: item.client_id, also: reply.user_id, text });
}
