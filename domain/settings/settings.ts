import { json, type Unit } from "../../core/db.ts";

export async function readSetting<Value>({ sql }: Unit, name: string): Promise<Value | undefined> {
  const [row] = await sql<{ value: Value }[]>`select value from settings where name = ${name}`;
  return row?.value;
}

export async function writeSetting({ sql }: Unit, name: string, value: unknown): Promise<void> {
  await sql`
    insert into settings (name, value) values (${name}, ${json(sql, value)})
    on conflict (name) do update set value = excluded.value`;
}

export async function deleteSetting({ sql }: Unit, name: string): Promise<void> {
  await sql`delete from settings where name = ${name}`;
}
