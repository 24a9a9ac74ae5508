import { DateTime } from "luxon";
import { Invalid } from "../../core/errors.ts";
import { clip, listed, oneLine } from "../../core/text.ts";
import { readTable, type TableFile } from "../../integrations/tables/read.ts";
import { MAX_ROWS, type Row, tooManyRows } from "../../integrations/tables/table.ts";
import type { Platform } from "../content/platforms.ts";
import type { Locale } from "../content/time/locale.ts";
import { inZone, wallClock } from "../content/time/wall-clock.ts";
import { type Columns, columnLetter, FIELDS, findColumns, headerScore, quoted } from "./columns.ts";
import type { Stamp } from "./dates.ts";
import { type DateOrder, ordersOf, ordersThatFit } from "./days.ts";
import { inSlices } from "./pacing.ts";
import { type DateQuestion, type RowError, rowsNamed, type Source } from "./report.ts";
import { type Entry, type Reading, readRow } from "./rows.ts";

export interface SheetOptions {
  date_order?: DateOrder;
  /** For rows that name none. */
  platforms?: Platform[];
}

export interface DatedEntry extends Omit<Entry, "stamp"> {
  wanted_at: string | null;
  /** The day, and the time if one was given, on the client's clock. A new zone or preferred hour leaves it the same. */
  written_for: string;
}

export interface Sheet {
  source: Source;
  rows: number;
  entries: DatedEntry[];
  errors: RowError[];
  /** While this stands, the rows that depend on it are in neither list. */
  question: DateQuestion | null;
  notes: string[];
}

/** The posts that a file asks for, and what is wrong with its other rows. */
export async function readSheet(file: TableFile, options: SheetOptions, locale: Locale): Promise<Sheet> {
  const { rows, damaged, notes, ...source } = await readTable(file, headerScore);
  const columns = findColumns(rows);
  const { header, at } = columns;
  const body = rows.filter(({ number }) => number > header.number);
  if (body.length > MAX_ROWS) throw tooManyRows();

  const { date_order, platforms = [] } = options;
  const thisYear = locale.now.getUTCFullYear();
  const rules = { ...columns, delimited: source.format === "csv", damaged, platforms, thisYear, date_order };
  const readings: Reading[] = [];
  const passed = rows.filter(({ number }) => number < header.number).map(({ number }) => number);
  const repeatsHeader = ({ cells }: Row): boolean =>
    header.cells.length > 1 && header.cells.every((name, index) => name === (cells[index] ?? ""));
  for await (const slice of inSlices(body)) {
    for (const row of slice) {
      const reading = repeatsHeader(row) ? null : readRow(row, rules);
      if (reading) readings.push(reading);
      else passed.push(row.number);
    }
  }
  if (readings.length === 0)
    throw new Invalid(`${file.name} has a header in row ${header.number}, but no posts below it.`, "no_rows");

  const unread = unreadColumns(columns, body);
  return {
    source: {
      ...source,
      header_row: header.number,
      columns: FIELDS.flatMap((field) => {
        const name = header.cells[at[field] ?? -1];
        return name ? { field, header: clip(oneLine(name), 60) } : [];
      }),
    },
    rows: readings.length,
    ...(await settleDates(readings, date_order, locale)),
    notes: [
      ...notes,
      ...(unread.length > 0 ? [`Columns that are not imported: ${clip(listed(unread), 500)}.`] : []),
      ...(passed.length > 0 ? [`Passed over, with no post in them: ${rowsNamed(passed)}.`] : []),
    ],
  };
}

function unreadColumns({ header, at }: Columns, body: Row[]): string[] {
  const filled = new Set<number>();
  for (const { cells } of body)
    for (const [index, cell] of cells.entries()) if (cell.trim()) filled.add(index);
  for (const index of Object.values(at)) filled.delete(index);
  return [...filled]
    .sort((a, b) => a - b)
    .map((index) => (header.cells[index]?.trim() ? quoted(header.cells[index]) : columnLetter(index)));
}

async function settleDates(
  readings: Reading[],
  stated: DateOrder | undefined,
  locale: Locale,
): Promise<Pick<Sheet, "entries" | "errors" | "question">> {
  const orders = stated ? [stated] : ordersThatFit(readings.flatMap(({ stamp }) => stamp?.days ?? []));
  const entries: DatedEntry[] = [];
  const errors: RowError[] = [];
  let question: DateQuestion | null = null;
  for await (const slice of inSlices(readings)) {
    for (const reading of slice) {
      if ("problem" in reading) {
        errors.push({ row: reading.row, message: reading.problem });
        continue;
      }
      const { stamp, ...entry } = reading;
      if (!stamp) {
        entries.push({ ...entry, wanted_at: null, written_for: "" });
        continue;
      }
      const choices = orders.flatMap((date_order) => {
        const date = stamp.days[date_order];
        return date ? { date_order, date } : [];
      });
      const [first] = choices;
      if (!first) {
        const message = `${quoted(stamp.written)} is not a date in the order ${stated}, only in ${listed(ordersOf(stamp.days))}.`;
        errors.push({ row: entry.row, message });
      } else if (choices.every(({ date }) => date === first.date))
        entries.push({ ...entry, ...momentOf(first.date, stamp, locale) });
      else question ??= { row: entry.row, value: stamp.written, choices };
    }
  }
  return { entries, errors, question };
}

function momentOf(
  day: string,
  { time, zone }: Stamp,
  locale: Locale,
): Pick<DatedEntry, "wanted_at" | "written_for"> {
  const wall = DateTime.fromISO(day, { zone: "utc" }).set(time ?? { hour: locale.hour });
  const moment = inZone(wall, zone ?? locale.zone);
  const local = zone ? wallClock(moment, locale.zone) : wall;
  return { wanted_at: moment.toISOString(), written_for: time ? (local.toISO()?.slice(0, 16) ?? day) : day };
}
