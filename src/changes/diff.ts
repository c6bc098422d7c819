import { createHash } from "node:crypto";
import { labelOf, type Column, type Contract, type Issue } from "../contract/document.js";
import { issuesByColumn, partnersOf } from "../contract/evidence.js";
import { cellQuotesOf, isRoutine } from "../contract/infer/infer.js";
import { isAboutOtherRows, isSymptom } from "../contract/other-rows.js";
import { stableText } from "../contract/text.js";
import { CELL_QUOTES, omitUndefined, publicFinding } from "../findings/finding.js";
import type { Finding, Impact, Level } from "../findings/finding.js";
import { listed, plural } from "../findings/words.js";
import type { Change } from "./change.js";
import { columnChanges } from "./columns.js";
import { datasetChanges, isConverted } from "./dataset.js";
import { impactOf, partiesOf, type Party } from "./impact.js";
import { explainsString, issueDetail, mostUseful, withDatasetAdvice } from "./notes.js";

const LEVELS: Record<Impact, Level> = { breaking: "error", risky: "warning", safe: "info" };

/** The parties that either contract protects, so that lowering `protect` cannot hide a break. */
export function protectedParties(from: Contract | undefined, to: Contract | undefined): Party[] {
  return [...new Set([from, to].flatMap((contract) => (contract ? partiesOf(contract.protect) : [])))];
}

function changeId(dataset: string, column: string | undefined, { code, from, to }: Change): string {
  const identity = stableText([dataset, code, column ?? null, from, to]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 12);
}

export function changeFinding(change: Change, dataset: string, parties: readonly Party[]): Finding {
  const { code, message, detail, from, to } = change;
  const subject = change.after ?? change.before;
  const column = subject && labelOf(subject);
  const impact = impactOf(change.kind, parties);
  const breaks =
    impact === "breaking" ? parties.filter((party) => impactOf(change.kind, [party]) === impact).sort() : undefined;
  const id = changeId(dataset, column, change);
  const finding = { code, level: LEVELS[impact], dataset, column, message, detail, id, impact, breaks, from, to };
  return omitUndefined({ ...finding, [CELL_QUOTES]: change.quotes });
}

/** Whether a column is nullable only because short rows lack its cells. */
function onlyLacksCells({ overrides, provenance: { missing_count, null_count } }: Column): boolean {
  return !overrides?.nullable && null_count > 0 && missing_count === null_count;
}

/** Nulls that are only the missing cells of newly short rows belong to that change. */
function foldShortRows(changes: Change[]): Change[] {
  const cause = changes.find(
    ({ code, kind, to }) => code === "dialect_changed" && kind === "wider" && Object.hasOwn(to as object, "short_rows"),
  );
  const effects = changes.filter(({ code, to, after }) => code === "nullable_changed" && to && onlyLacksCells(after!));
  if (!cause || effects.length === 0) return changes;
  const columns = listed(effects.map(({ after }) => labelOf(after!)));
  cause.effect = `Missing cells are null, so ${columns} ${effects.length === 1 ? "becomes" : "become"} nullable`;
  cause.detail = cause.effect;
  return changes.filter((change) => !effects.includes(change));
}

/** Each input format writes values in its own way, has its own native types, and may give an empty column a type. */
function comesWithConversion({ code, before, after }: Change): boolean {
  if (code === "format_changed") return !before!.overrides?.formats && !after!.overrides?.formats;
  return code === "type_changed" && (before!.type === after!.type || before!.provisional === true);
}

/** Every change of terms, and the issues that came or went without one. */
export function compareContracts(from: Contract, to: Contract): { changes: Change[]; notes: Finding[] } {
  const partners = partnersOf(from, to);
  const ofColumns = columnChanges(from, to, partners).filter(
    (change) => !(isConverted(from, to) && comesWithConversion(change)),
  );
  const changes = foldShortRows([...datasetChanges(from, to, partners), ...ofColumns]);
  const [recorded, found] = [issuesByColumn(from), issuesByColumn(to)];
  const notes: Finding[] = [];
  const byColumn = new Map<Column | undefined, Change[]>();
  for (const change of changes) byColumn.set(change.after, [...(byColumn.get(change.after) ?? []), change]);

  for (const column of [undefined, ...to.columns]) {
    // With no rows, a column's issues cannot be compared.
    if (column && column.provenance.rows_observed === 0) continue;
    const was = recorded.get(column ? partners[column.index]! : null)?.filter((issue) => !isRoutine(issue)) ?? [];
    const now = found.get(column?.index ?? null)?.filter((issue) => !isRoutine(issue)) ?? [];
    const except = (these: Issue[], those: Issue[]): Issue[] =>
      these.filter(({ code }) => !those.some((other) => other.code === code));
    const own = (byColumn.get(column) ?? []).filter(({ code }) => column || code === "dialect_changed");
    const explained = own.find(({ code }) => /^(type|format|dialect)_changed|column_added/.test(code));
    const appeared = column ? mostUseful(except(now, was)) : except(now, was);
    if (explained && appeared.length > 0) {
      const lead = explained.detail ? `${explained.detail}.` : "";
      const advised = appeared.map((issue) => withDatasetAdvice(issue, to));
      explained.detail = [lead, ...advised.map(({ message }) => message)].filter(Boolean).join(" ");
      explained.quotes = cellQuotesOf(advised);
    }
    if (explained || own.some(({ code }) => code === "override_changed")) continue;
    const label = column && labelOf(column);
    const note = (code: "issue_appeared" | "issue_resolved", issue: Issue): Finding => ({
      code,
      level: "info",
      dataset: to.dataset,
      column: label,
      message: `${label === undefined ? "" : `${label}: `}${issue.code} ${code === "issue_appeared" ? "appeared" : "is resolved"}`,
      ...(code === "issue_appeared" ? issueDetail(issue, to) : { from: issue.code }),
    });
    notes.push(...appeared.map((issue) => note("issue_appeared", issue)));
    // An issue that gave way to another, or to its cause, has not been resolved.
    const gaveWay = (issue: Issue): boolean =>
      appeared.length > 0 || (isSymptom(issue) && to.issues.some(isAboutOtherRows));
    const gone = except(was, now).filter((issue) => !gaveWay(issue));
    const resolved = column
      ? mostUseful(gone.filter((issue) => column.type !== "string" || !explainsString(issue)))
      : gone;
    notes.push(...resolved.map((issue) => note("issue_resolved", issue)));
  }
  return { changes, notes: notes.map(omitUndefined) };
}

/** A dataset's first or last contract, as a change. */
export function datasetChange(code: "dataset_added" | "dataset_removed", contract: Contract): Finding {
  const added = code === "dataset_added";
  const message = `Dataset ${added ? "added" : "removed"} (${plural(contract.columns.length, "column")})`;
  const [from, to] = added ? [null, contract.dataset] : [contract.dataset, null];
  return changeFinding({ code, kind: code, message, from, to }, contract.dataset, partiesOf(contract.protect));
}

/** Like `diffContracts`, where either side may lack the dataset. */
export function diffVersions(from: Contract | undefined, to: Contract | undefined): Finding[] {
  if (!from || !to)
    return from ? [datasetChange("dataset_removed", from)] : to ? [datasetChange("dataset_added", to)] : [];
  const { changes, notes } = compareContracts(from, to);
  const parties = protectedParties(from, to);
  return [...changes.map((change) => changeFinding(change, to.dataset, parties)), ...notes];
}

/** How `to` differs from `from`. A change's level follows its impact: breaking is an error, risky a warning. */
export function diffContracts(from: Contract, to: Contract): Finding[] {
  return diffVersions(from, to).map(publicFinding);
}
