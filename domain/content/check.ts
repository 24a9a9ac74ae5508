import { copyIssues, type RecentPost } from "./checks/copies.ts";
import { hashtagIssues } from "./checks/hashtags.ts";
import { missingIssues } from "./checks/missing.ts";
import { placeholderIssues } from "./checks/placeholders.ts";
import { termIssues } from "./checks/terms.ts";
import { lengthIssues } from "./checks/too-long.ts";
import { unsupportedIssues } from "./checks/unsupported.ts";
import type { Draft, Issue } from "./draft.ts";
import type { Evidence } from "./fact-sheet.ts";
import { type Habit, habitIssues } from "./habits.ts";
import { measure } from "./length.ts";
import { PLATFORMS } from "./platforms.ts";

export { findDetails } from "./details/find.ts";

export interface CheckRules {
  evidence: Evidence;
  banned: string[];
  required: string[];
  forbidden?: Habit[];
  /** Earlier posts on the same platform. */
  recent: RecentPost[];
}

export interface CheckResult {
  pass: boolean;
  length: number;
  limit: number;
  issues: Issue[];
}

/** The critic's checks in code. Both the person and the writing model read the messages. */
export function checkDraft(draft: Draft, rules: CheckRules): CheckResult {
  const length = measure(draft.platform, draft.content);
  const text = [...Object.values(draft.fields), draft.content].join("\n\n");
  const issues = [
    ...lengthIssues(draft, length),
    ...missingIssues(draft),
    ...hashtagIssues(draft),
    ...unsupportedIssues(text, rules.evidence),
    ...termIssues(text, rules.banned, rules.required),
    ...habitIssues(text, rules.forbidden ?? []),
    ...placeholderIssues(text),
    ...copyIssues(draft.content, rules.recent),
  ];
  return { pass: issues.length === 0, length, limit: PLATFORMS[draft.platform].limit, issues };
}
