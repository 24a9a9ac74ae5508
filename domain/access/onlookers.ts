import type { Services } from "../context.ts";
import type { Actor } from "./actor.ts";

/** The actor, reaching only the clients that all these people reach too. For work whose result they will see. */
export async function inSightOf(services: Services, actor: Actor, userIds: number[]): Promise<Actor> {
  return (await clientsOfEach(services, userIds)).reduce(limitedTo, actor);
}

export function limitedTo(actor: Actor, clientIds: number[]): Actor {
  const only_clients = actor.only_clients?.filter((id) => clientIds.includes(id)) ?? clientIds;
  return { ...actor, only_clients };
}

export async function allReach(services: Services, userIds: number[], clientIds: number[]): Promise<boolean> {
  return (await clientsOfEach(services, userIds)).every((own) => clientIds.every((id) => own.includes(id)));
}

/** Admins reach every client, and are left out. */
async function clientsOfEach({ sql }: Services, userIds: number[]): Promise<number[][]> {
  if (userIds.length === 0) return [];
  const people = await sql<{ client_ids: number[] }[]>`
    select to_json(array(select client_id from client_members where user_id = u.id)) as client_ids
    from users u where id in ${sql(userIds)} and role <> 'admin'`;
  return people.map(({ client_ids }) => client_ids);
}
