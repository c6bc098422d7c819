// Chooses which of a contract's issues a report mentions, and how.
import type { Contract, Issue } from "../contract/document.js";
import { issuesByColumn } from "../contract/evidence.js";
import { cellQuotesOf, isRoutine, nullTokenMessage } from "../contract/infer/infer.js";
import { same } from "../contract/text.js";
import type { Code } from "../findings/codes.js";
import { CELL_QUOTES, omitUndefined, type Finding } from "../findings/finding.js";
import { compareText, listed } from "../findings/words.js";

/** The issues that name a cause and its fix. They come before all others, which mostly describe the effect. */
const MOST_USEFUL: Code[] = [
  "possible_null_token",
  "possible_total_row",
  "ambiguous_date_order",
  "ambiguous_number_format",
  "leading_zeros",
];

/** These say why a column is a string. They also go away when it gains other text, which is no improvement. */
const WHY_STRING: Code[] = [
  "possible_null_token",
  "leading_zeros",
  "mixed_type_evidence",
  "temporal_conflict_widened_to_string",
];

export function explainsString({ code }: Issue): boolean {
  return WHY_STRING.includes(code);
}

/** Of a column's issues, the one to mention, as a list of at most one. */
export function mostUseful(issues: readonly Issue[]): Issue[] {
  const rank = ({ code, level }: Issue): number =>
    MOST_USEFUL.includes(code) ? MOST_USEFUL.indexOf(code) : MOST_USEFUL.length + Number(level === "info");
  return issues.toSorted((a, b) => rank(a) - rank(b)).slice(0, 1);
}

/** The issues of the dataset as a whole, and one for each column that has any. */
export function worthMentioning(contract: Contract): Issue[] {
  const issues = contract.issues.filter((issue) => !isRoutine(issue));
  return [...issuesByColumn({ ...contract, issues })].flatMap(([at, own]) => (at === null ? own : mostUseful(own)));
}

/** `nullTokens` is one list for the dataset, so the advice has the words of every column, and those listed already. */
export function withDatasetAdvice(issue: Issue, { issues, profile, columns }: Contract): Issue {
  const usesList = ({ code, column_index }: Issue): boolean =>
    code === "possible_null_token" && !columns[column_index ?? -1]?.null_tokens;
  if (!usesList(issue)) return issue;
  const words = issues.filter(usesList).flatMap(({ details }) => details.tokens);
  const tokens = [...new Set(words.filter((word) => typeof word === "string"))].sort(compareText);
  if (profile.null_tokens.length === 0 && same(tokens, issue.details.tokens)) return issue;
  return { ...issue, message: nullTokenMessage(tokens, profile.null_tokens) };
}

/** What a finding says of an issue that has appeared. */
export function issueDetail(issue: Issue, contract: Contract): Partial<Finding> {
  const advised = withDatasetAdvice(issue, contract);
  return { detail: advised.message, to: issue.code, [CELL_QUOTES]: cellQuotesOf([advised]) };
}

/** Makes one note of those that give several columns the same advice. It names them all, and has no `column`. */
export function shareNotes(notes: readonly Finding[]): Finding[] {
  const groups = new Map<unknown, Finding[]>();
  for (const note of notes) {
    const key = note.code === "issue_appeared" && note.column !== undefined ? note.detail : note;
    if (!groups.get(key)?.push(note)) groups.set(key, [note]);
  }
  return [...groups.values()].map((group) => {
    const first = group[0]!;
    if (group.length === 1) return first;
    const columns = listed(group.map(({ column }) => column!));
    // Every message starts with its column.
    return omitUndefined({ ...first, column: undefined, message: columns + first.message.slice(first.column!.length) });
  });
}
