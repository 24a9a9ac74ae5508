import { one } from "../../core/db.ts";
import type { Services } from "../context.ts";
import type { Button } from "../conversations/reply.ts";

// Where there are no buttons, a reply gets a number, and an answer that names it presses what was shown there.

/** Call it under the conversation's delivery lease. */
export async function numberChoices({ sql }: Services, replyId: number): Promise<number> {
  const { choice_number } = await one(sql<{ choice_number: number }[]>`
    update outbox o set choice_number = coalesce(choice_number, (
      select coalesce(max(choice_number), 0) + 1 from outbox
      where conversation_id = o.conversation_id and choice_number is not null))
    where id = ${replyId} returning choice_number`);
  return choice_number;
}

export interface Offer {
  id: number;
  buttons: Button[];
}

export async function offerNumbered(
  { sql }: Services,
  conversationId: number,
  number: number,
): Promise<Offer | undefined> {
  const [offer] = await sql<Offer[]>`
    select id, buttons from outbox where conversation_id = ${conversationId} and choice_number = ${number}`;
  return offer;
}

/** The last thing said, if it answered the person. What came unasked may have landed while they typed. */
export async function latestOffer({ sql }: Services, conversationId: number): Promise<Offer | undefined> {
  const [offer] = await sql<Offer[]>`
    select o.id, o.buttons from outbox o join runs r on r.id = o.run_id
    where o.id = (select max(id) from outbox where conversation_id = ${conversationId})
      and r.trigger in ('message', 'button') and o.outcome is null and o.delivered_at is not null
      and not exists (select from sms_messages where reply_id = o.id and status in ('unknown', 'undelivered', 'failed'))`;
  return offer;
}
