import { Invalid } from "../../core/errors.ts";
import { counted } from "../../core/text.ts";
import type { TableFile } from "../../integrations/tables/read.ts";
import { type CheckRules, checkDraft } from "../content/check.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { checkRules } from "../posts/evidence.ts";
import { loadMaterial } from "../posts/material.ts";
import { type CheckedDraft, measured } from "../posts/view.ts";
import { getSchedule } from "../schedule/settings.ts";
import { fingerprintAt, fingerprintOf, knownVersions } from "./duplicates.ts";
import { inSlices } from "./pacing.ts";
import { progressOf } from "./progress.ts";
import { askAboutDate } from "./report.ts";
import { type DatedEntry, readSheet, type Sheet, type SheetOptions } from "./sheet.ts";

export interface ImportOptions extends SheetOptions {
  client_id: number;
  dry_run: boolean;
  skip_bad_rows: boolean;
}

export interface PlannedPost {
  title: string;
  wanted_at: string | null;
  versions: { row: number; fingerprint: string; draft: CheckedDraft }[];
}

export interface Plan {
  client_id: number;
  dry_run: boolean;
  timezone: string;
  sheet: Sheet;
  posts: PlannedPost[];
}

/** Reads and checks a file, and changes nothing. Unless it is a dry run, a file that needs an answer is refused. */
export async function planImport(ctx: Context, file: TableFile, options: ImportOptions): Promise<Plan> {
  const { client_id, dry_run } = options;
  const { timezone, preferred_hour } = await getSchedule(ctx, client_id);
  const sheet = await readSheet(file, options, {
    now: ctx.clock.now(),
    zone: timezone,
    hour: preferred_hour,
  });
  if (!dry_run) refuseIfUnsettled(sheet, options);
  return { client_id, dry_run, timezone, sheet, posts: await newPosts(ctx, client_id, sheet.entries) };
}

function refuseIfUnsettled({ question, errors }: Sheet, { skip_bad_rows }: ImportOptions): void {
  if (question) throw new Invalid(`${askAboutDate(question)} Nothing was imported.`, "ambiguous_date");
  if (errors.length === 0 || skip_bad_rows) return;
  const lines = [
    `Nothing was imported, because of ${counted(errors.length, "bad row")}. Mend the file, or set skip_bad_rows (--skip-bad-rows).`,
    ...errors.slice(0, 10).map(({ row, message }) => `Row ${row}: ${message}`),
    ...(errors.length > 10 ? ["A dry run lists the others."] : []),
  ];
  throw new Invalid(lines.join("\n"), "bad_rows");
}

async function newPosts(ctx: Context, clientId: number, entries: DatedEntry[]): Promise<PlannedPost[]> {
  const [known, material] = await Promise.all([knownVersions(ctx, clientId), loadMaterial(ctx, clientId)]);
  const rules: Partial<Record<Platform, CheckRules>> = {};
  const posts: PlannedPost[] = [];
  const shared = new Map<string, PlannedPost>();
  const advance = progressOf(ctx, clientId, "checking", entries.length);

  const add = ({ row, post_id, title, drafts, wanted_at, written_for }: DatedEntry): void => {
    const versions = drafts.flatMap((draft) => {
      const fingerprint = fingerprintOf(draft, written_for);
      const names = [fingerprint, fingerprintAt(draft, wanted_at)];
      if (names.some((name) => known.has(name))) return [];
      for (const name of names) known.add(name);
      const against = rules[draft.platform] ?? checkRules(material, draft.platform);
      rules[draft.platform] = against;
      // The spreadsheet is the client's own word for its prices and dates.
      const issues = checkDraft(draft, against).issues.filter(({ code }) => code !== "unsupported_detail");
      return { row, fingerprint, draft: measured({ ...draft, issues }) };
    });
    if (versions.length === 0) return;
    // A post has one wanted time, so versions with different times become posts of their own.
    const key = `${post_id}\n${wanted_at}\n${title}`;
    const post = shared.get(key);
    const clashes = post?.versions.some(({ draft }) =>
      drafts.some(({ platform }) => platform === draft.platform),
    );
    if (post && !clashes) return void post.versions.push(...versions);
    const added = { title, wanted_at, versions };
    posts.push(added);
    if (post_id) shared.set(key, added);
  };

  for await (const slice of inSlices(
    entries,
    ({ drafts }) => drafts.length * (drafts[0]?.content.length ?? 0),
  )) {
    for (const entry of slice) add(entry);
    advance(slice.length);
  }
  return posts;
}
