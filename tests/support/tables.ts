/** The tables in which `text` stands, in any column. */
export async function tablesHolding(sql, text: string) {
  const holds = (value) => (Buffer.isBuffer(value) ? value : JSON.stringify(value)).includes(text);
  const holding = [];
  for (const {
    tablename,
  } of await sql`select tablename from pg_tables where schemaname = 'public' order by 1`) {
    const rows = await sql`select * from ${sql(tablename)}`;
    if (rows.some((row) => Object.values(row).some(holds))) holding.push(tablename);
  }
  return holding;
}
