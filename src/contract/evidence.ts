import { byPosition, hasHeader, labelOf, type Contract, type Issue } from "./document.js";
import { matchColumns } from "./match.js";
import { canonical, columnTerms, same } from "./text.js";

/** For each column of `to`, the index of the column of `from` that it continues, or -1. */
export function partnersOf(from: Contract, to: Contract): number[] {
  const headers = hasHeader(from) && hasHeader(to);
  return matchColumns(from.columns, to.columns, { headers, byPosition: !headers || byPosition(to) });
}

export function issuesByColumn(contract: Contract): Map<number | null, Issue[]> {
  const groups = new Map<number | null, Issue[]>();
  for (const issue of contract.issues)
    groups.set(issue.column_index, [...(groups.get(issue.column_index) ?? []), issue]);
  return groups;
}

/**
 * `next`, with the evidence of `previous` wherever the terms are the same. So a diff shows only what changed,
 * and branches that change different columns merge.
 */
export function keepEvidence(previous: Contract, next: Contract, refreshed: readonly string[] = []): Contract {
  const partners = partnersOf(previous, next);
  const [recorded, fresh] = [issuesByColumn(previous), issuesByColumn(next)];
  const sameSource = same({ ...previous.source, path: "" }, { ...next.source, path: "" });
  const hadRows = previous.profile.rows_profiled > 0;
  const issues: Issue[] = [...((sameSource && hadRows ? recorded : fresh).get(null) ?? [])];
  const columns = next.columns.map((column) => {
    const old = previous.columns[partners[column.index]!];
    const asked = refreshed.includes(labelOf(column)) || refreshed.includes(column.header ?? labelOf(column));
    const unchanged = old && hadRows && !asked && same(columnTerms(old), columnTerms(column));
    for (const issue of (unchanged ? recorded.get(old.index) : fresh.get(column.index)) ?? []) {
      issues.push({ ...issue, column_index: column.index });
    }
    return unchanged ? { ...column, provenance: old.provenance } : column;
  });
  const { rows_profiled } = (hadRows ? previous : next).profile;
  const profile = { ...next.profile, rows_profiled };
  return canonical({ ...next, generator: previous.generator, profile, columns, issues });
}
