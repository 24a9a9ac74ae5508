import { cleanText, clip, oneLine } from "../../core/text.ts";
import type { Row } from "../../integrations/tables/table.ts";
import { unguarded } from "../../integrations/tables/write.ts";
import type { Draft } from "../content/draft.ts";
import { PLATFORM_NAMES, PLATFORMS, type Platform, parsePlatform } from "../content/platforms.ts";
import { oversize } from "../content/size.ts";
import { type Columns, columnLetter, FIELDS, type Field, quoted } from "./columns.ts";
import { readStamp, type Stamp } from "./dates.ts";
import type { DateOrder } from "./days.ts";

const MAX_TEXT = 100_000;
const MAX_FIELD = 1000;
const SPREADSHEET_ERROR = /^#(?:N\/A|NAME\?|(?:REF|VALUE|DIV\/0|NUM|NULL|SPILL|CALC|ERROR)!)$/;

export interface RowRules extends Columns {
  /** Cells past the header's end mean that a row was split wrongly, which cannot happen in a workbook. */
  delimited: boolean;
  damaged: boolean;
  platforms: Platform[];
  thisYear: number;
  date_order?: DateOrder;
}

/** What one row asks for. */
export interface Entry {
  row: number;
  /** Rows that share this are versions of one post, as an export writes them. */
  post_id: string;
  title: string;
  drafts: Draft[];
  stamp: Stamp | null;
}

/** A row that cannot be imported still has its date, which may settle the order of the others. */
export type Reading = Entry | { row: number; problem: string; stamp: Stamp | null };

/** Null for a row with nothing in any column that is read. */
export function readRow({ number: row, cells }: Row, rules: RowRules): Reading | null {
  const cellOf = (field: Field): string => unguarded(cleanText(cells[rules.at[field] ?? -1] ?? "").trim());
  const values = Object.fromEntries(FIELDS.map((field) => [field, cellOf(field)])) as Record<Field, string>;
  if (FIELDS.every((field) => !values[field])) return null;

  const dated = readStamp(values, rules.thisYear, rules.date_order);
  const stamp = typeof dated === "string" ? null : dated;
  const refuse = (problem: string): Reading => ({ row, problem, stamp });
  const fault = faultIn(cells, values, rules);
  if (fault) return refuse(fault);
  if (typeof dated === "string") return refuse(dated);
  const platforms = values.platform ? platformsIn(values.platform) : rules.platforms;
  if (typeof platforms === "string") return refuse(platforms);
  if (platforms.length === 0)
    return refuse(
      "No platform is named. Add one in a Platform column, or choose a default (platforms, or --platform).",
    );

  const heading = values.title || values.subject || values.headline;
  const fields: Record<string, string> = {
    ...values,
    title: values.headline || heading,
    subject: values.subject || heading,
  };
  const drafts = platforms.map((platform) => {
    const { fields: written, asked = [] } = PLATFORMS[platform];
    const given = [...written, ...asked].flatMap(({ name }) => (fields[name] ? [[name, fields[name]]] : []));
    return { platform, content: values.text, fields: Object.fromEntries(given) };
  });
  const tooLarge = drafts.map(oversize).find(Boolean);
  if (tooLarge) return refuse(tooLarge);
  const title = heading ? clip(oneLine(heading), 200) : clip(oneLine(clip(values.text, 300)), 60);
  return { row, post_id: values.post_id, title, drafts, stamp };
}

function faultIn(cells: string[], values: Record<Field, string>, rules: RowRules): string | undefined {
  const stray = rules.delimited && cells.slice(rules.header.cells.length).find((cell) => cell.trim());
  if (stray)
    return `It has more cells than the header, from ${quoted(stray)} on. Put quotes around a text that holds the separator.`;
  for (const field of FIELDS) {
    const value = values[field];
    if (!value) continue;
    const column = `Column ${columnLetter(rules.at[field] ?? 0)}`;
    const limit = field === "text" ? MAX_TEXT : MAX_FIELD;
    if (value.length > limit)
      return `${column} is over the limit of ${limit.toLocaleString("en")} characters.`;
    if (SPREADSHEET_ERROR.test(value)) return `${column} holds the spreadsheet error ${value}.`;
    if (rules.damaged && value.includes("\ufffd"))
      return `${column} has a character that is not valid in the file's encoding: ${quoted(value)}. Type it again, or choose another encoding.`;
  }
  return values.text ? undefined : "It has no text.";
}

/** The platforms of a cell such as "X (Twitter), Insta & FB", or a sentence about the one that is unknown. */
export function platformsIn(cell: string): Platform[] | string {
  const whole = parsePlatform(cell);
  if (whole) return [whole];
  const found = new Set<Platform>();
  const parts = cell.replace(/\b(?:formerly|page|profile|feed|post)\b/gi, "").split(/[,;|/+&()\n]|\band\b/i);
  for (const part of parts.filter((each) => /[\p{L}\p{N}]/u.test(each))) {
    for (const name of parsePlatform(part) ? [part] : part.trim().split(/\s+/)) {
      const platform = parsePlatform(name);
      if (!platform) return unknown(part);
      found.add(platform);
    }
  }
  return found.size > 0 ? [...found] : unknown(cell);
}

function unknown(name: string): string {
  return `${quoted(name)} is not a platform I know. Use ${PLATFORM_NAMES.join(", ")}.`;
}
