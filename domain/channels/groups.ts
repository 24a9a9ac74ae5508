import type { Services } from "../context.ts";
import type { Conversation } from "../conversations/conversation.ts";

/** The other paired people who have spoken to Aimee in the same chat. A bot is not told who else is there. */
export async function othersIn(
  { sql }: Services,
  { user_id, channel, address }: Conversation,
): Promise<number[]> {
  if (!address) return [];
  const others = await sql<{ user_id: number }[]>`
    select c.user_id from conversations c join pairings p on p.id = c.pairing_id
    where c.channel = ${channel} and c.address = ${address} and c.user_id <> ${user_id} and p.ended_at is null`;
  return others.map((other) => other.user_id);
}

/** They are counted again once they speak there. */
export async function leaveGroup({ sql }: Services, pairingId: number, address: string): Promise<void> {
  await sql`
    with left_behind as (
      update conversations set pairing_id = null, address = null where pairing_id = ${pairingId} and address = ${address} returning id
    )
    update outbox set send_at = null where conversation_id in (select id from left_behind) and send_at is not null`;
}
