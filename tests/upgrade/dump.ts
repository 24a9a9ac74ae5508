import { listGuards, listSequences, listTables, quoted } from "../../core/backup/catalogue.ts";
import { applyMigrations, readMigrations } from "../../core/migrate.ts";

// Every value is kept as Postgres's own text for it, so nothing is rounded or reordered on the way.

export async function dumpDatabase(sql) {
  const tables = [];
  for (const table of await listTables(sql)) tables.push({ ...table, rows: await rowsOf(sql, table) });
  const migrations = (await sql`select name from migrations order by name`).map(({ name }) => name);
  return { migrations, tables, sequences: await listSequences(sql) };
}

export async function rowsOf(sql, { name, columns }, query = `table ${quoted(name)}`) {
  const values = columns.map((column) => `${quoted(column)}::text`).join(", ");
  const rows = await sql.unsafe(`select json_build_array(${values}) as row from (${query}) as stored`);
  return rows.map(({ row }) => row);
}

/** Into an empty database, which is left as the release left its own: with none of the later migrations. */
export function loadDump(sql, { migrations, tables, sequences }) {
  return sql.begin(async (tx) => {
    await applyMigrations(tx, await readMigrations(), migrations);
    const guards = await listGuards(
      tx,
      tables.map(({ name }) => name),
    );
    await tx.unsafe(guards.map(({ lift }) => lift).join(";"));
    for (const table of tables) await loadTable(tx, table);
    await tx.unsafe(guards.map(({ putBack }) => putBack).join(";"));
    for (const { name, value, used } of sequences)
      await tx`select setval(${quoted(name)}::text::regclass, ${value}::text::bigint, ${used})`;
  });
}

async function loadTable(tx, { name, columns, rows }) {
  await tx`delete from ${tx(name)}`;
  const types = await tx`
    select attname, format_type(atttypid, atttypmod) as type from pg_attribute where attrelid = ${quoted(name)}::text::regclass`;
  const values = columns.map(
    (column, at) => `(row ->> ${at})::${types.find(({ attname }) => attname === column).type}`,
  );
  await tx.unsafe(
    `insert into ${quoted(name)} (${columns.map(quoted).join(", ")}) overriding system value
    select ${values.join(", ")} from json_array_elements($1::text::json) as row`,
    [JSON.stringify(rows)],
  );
}
