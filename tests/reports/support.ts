import excel from "exceljs";
import { extractText, getDocumentProxy } from "unpdf";

export async function addMessages(app, client_id, messages) {
  const [{ id: account_id }] = await app.sql`
    insert into accounts (id, main_id, client_id, platform, provider, name, server_key, checked_at, created_by, created_at, removed_at)
    overriding system value select id, id, ${client_id}, 'instagram', 'webhook', 'Test', false, now(), 1, now(), now()
    from nextval(pg_get_serial_sequence('accounts', 'id')) as id returning id`;
  const rows = messages.map(({ at, wait, by = "person", ...rest }) => ({
    client_id,
    account_id,
    platform: "instagram",
    kind: "comment",
    remote_id: crypto.randomUUID(),
    author_name: "Ann",
    text: "Hello",
    own: false,
    sentiment: null,
    topics: [],
    written_at: at,
    answered_at: wait === undefined ? null : new Date(Date.parse(at) + wait * 60_000),
    answered_by: wait === undefined ? null : by,
    ...rest,
  }));
  await app.sql`insert into inbox_items ${app.sql(rows)}`;
}

export async function addPost({ sql }, client_id, { title, at, platform = "instagram", counts }) {
  const [{ id }] = await sql`
    with post as (
      insert into posts (client_id, title, status, revision, created_at, updated_at)
      values (${client_id}, ${title}, 'sent', 1, now(), now()) returning id
    ), revision as (
      insert into revisions (post_id, revision, author, drafts, changed, created_at)
      select id, 1, 'person', ${sql.json([{ platform, content: title }])}, '{}', now() from post
    )
    insert into post_versions (post_id, platform, delivery, sent_at) select id, ${platform}, 'sent', ${at} from post
    returning id`;
  if (counts)
    await sql`insert into post_metrics (version_id, client_id, sent_at, counts) values (${id}, ${client_id}, ${at}, ${sql.json(counts)})`;
}

/** The text of a PDF, and where each piece of it stands. */
export async function readPdf(bytes) {
  const pdf = await getDocumentProxy(new Uint8Array(bytes));
  const { text: pages } = await extractText(pdf);
  const pieces = [];
  for (let page = 1; page <= pdf.numPages; page++)
    for (const { str, transform, width } of (await (await pdf.getPage(page)).getTextContent()).items)
      if (str.trim())
        pieces.push({ page, str, left: transform[4], right: transform[4] + width, y: transform[5] });
  return { pages, pieces, text: pages.join(" ").replace(/\s+/g, " ") };
}

/** Each sheet's rows by its name. */
export async function readXlsx(bytes) {
  const book = await new excel.Workbook().xlsx.load(bytes);
  return Object.fromEntries(
    book.worksheets.map((sheet) => [sheet.name, sheet.getSheetValues().flatMap((row) => [row.slice(1)])]),
  );
}
