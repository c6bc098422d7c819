import type { Code } from "../findings/codes.js";
import { byImportance, isChange, type Finding, type Level, type Location, type Report } from "../findings/finding.js";
import { digits, listed, plural, quoted } from "../findings/words.js";
import { clipped } from "./grid.js";
import { code, literal, prose, withNames } from "../findings/markdown-escape.js";
import { FEW_DATASETS, rowCountLines, rowSections } from "./rows/markdown.js";
import { byDataset, isNote, isStockHint, verdictOf } from "./verdict.js";
import { examplesOf, placeOf, type View } from "./view.js";

interface Limit {
  characters?: number;
  bytes?: number;
}

const MARKS: Record<Level, string> = { error: "❌", warning: "⚠️", info: "ℹ️" };
/** Longer texts are clipped, so that one huge header cannot use up the size limit. */
const LONGEST_TEXT = 400;

const clippedLiteral = (text: string): string => literal(clipped(text, LONGEST_TEXT));
const messageOf = ({ message, column }: Finding): string => withNames(clipped(message, LONGEST_TEXT), column);

/** How the summary line words each change to a column, the most disruptive first. */
const COLUMN_CHANGES: Partial<Record<Code, string>> = {
  column_removed: "removed",
  column_renamed: "renamed",
  type_changed: "with a new type",
  format_changed: "with a new format",
  nullable_changed: "with a new rule for nulls",
  column_added: "added",
  column_moved: "moved",
};
/** A table of more rows than this gets a summary line. */
const SUMMARY_ABOVE = 5;

/** Sorts by importance. Within that, changes to the whole dataset come first, then those to columns by kind. */
function byKind(a: Finding, b: Finding): number {
  const kinds = Object.keys(COLUMN_CHANGES);
  return byImportance(a, b) || kinds.indexOf(a.code) - kinds.indexOf(b.code);
}

function summaryLine(rows: Finding[]): string[] {
  const counts = Object.entries(COLUMN_CHANGES).flatMap(([kind, words]) => {
    const columns = new Set(rows.filter((row) => row.code === kind).map(({ column }) => column));
    return columns.size > 0 ? `${digits(columns.size)} ${words}` : [];
  });
  return rows.length > SUMMARY_ABOVE && counts.length > 0 ? [`Columns: ${counts.join(", ")}.`] : [];
}

function titleOf({ ok, findings }: Report, { command, noGate }: View): string {
  const breaking = findings.filter(({ impact, accepted }) => impact === "breaking" && !accepted).length;
  const errors = findings.filter((finding) => !isChange(finding) && finding.level === "error").length;
  const worst = listed([
    ...(breaking > 0 ? [plural(breaking, "breaking change")] : []),
    ...(errors > 0 ? [plural(errors, "error")] : []),
  ]);
  if (command === "diff")
    return `### ${ok ? (worst ? "⚠️" : "✅") : "❌"} Data contracts: ${worst || "nothing breaks"}`;
  if (ok && noGate) return "### ℹ️ Data contracts: no gate ran";
  return ok ? "### ✅ Data contracts passed" : `### ❌ Data contracts failed${worst && `: ${worst}`}`;
}

function impactOf({ impact, level, accepted, breaks = [] }: Finding): string {
  if (accepted) return `☑️&nbsp;accepted`;
  if (impact === undefined) return `${MARKS[level]}&nbsp;${level}`;
  const whom = breaks.length > 0 ? `&nbsp;for&nbsp;${breaks.join(" and ")}` : "";
  return { breaking: `🔴&nbsp;**breaking**${whom}`, risky: "🟡&nbsp;risky", safe: "🟢&nbsp;safe" }[impact];
}

function example({ file, value, ...where }: Location, { dataset }: Finding, view: View): string {
  const place = code(placeOf({ file: view.pathOf(file, dataset), ...where }));
  return value === undefined ? place : `${place} ${value === "" ? "(empty)" : code(quoted(value))}`;
}

function rowOf(finding: Finding, view: View, sinceBase: boolean): string {
  const { detail, accepted, locations: [first] = [] } = finding;
  const cause = [
    accepted && `Reason: ${clippedLiteral(accepted.reason)}`,
    detail && clippedLiteral(detail),
    first && example(first, finding, view),
  ];
  // Drift is settled differently from a change since the base, so it is labelled when a report can have both.
  const drift = sinceBase && isChange(finding) && finding.base === undefined ? " (not in the contract yet)" : "";
  return `| ${messageOf(finding)}${drift} | ${impactOf(finding)} | ${cause.filter(Boolean).join("<br>")} |`;
}

function folded(summary: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [`<details><summary>${summary}</summary>\n\n${lines.join("\n")}\n\n</details>`];
}

function detailLines(finding: Finding, view: View): string[] {
  const examples = examplesOf(finding);
  const hint = isStockHint(finding) && finding.base === undefined ? undefined : finding.hint;
  if (examples.length < 2 && !hint) return [];
  const more = examples.length > 0 ? finding.count! - examples.length : 0;
  return [
    `- ${code(finding.guard ?? finding.code)} ${messageOf(finding)}${hint ? `<br>${prose(hint)}` : ""}`,
    ...examples.map((location) => `  - ${example(location, finding, view)}`),
    ...(more > 0 ? [`  - and ${digits(more)} more`] : []),
  ];
}

function noteLine({ code: name, message, detail, hint }: Finding): string {
  return `- ${code(name)} ${[clippedLiteral(message), detail && clippedLiteral(detail), hint && prose(hint)].filter(Boolean).join("<br>")}`;
}

/** The datasets come in the order of their most important finding. */
function sections(report: Report, findings: Finding[], view: View, withDetails: boolean): string[] {
  const paths = new Map(report.datasets.map(({ name, path }) => [name, path]));
  return [...byDataset({ ...report, findings })].flatMap(([name, own]) => {
    const [rows, notes] = [own.filter((finding) => !isNote(finding)), own.filter(isNote)];
    const path = (paths.get(name)?.split(", ") ?? []).flatMap((each) => (each ? view.pathOf(each, name) : []));
    const subject = rows.every(isChange) ? "Change" : "Finding";
    const lines = rows.map((finding) => rowOf(finding, view, report.base !== undefined));
    const table = [`| ${subject} | Impact | Cause |`, "| --- | --- | --- |", ...lines];
    const details = withDetails ? rows.flatMap((finding) => detailLines(finding, view)) : [];
    return [
      `#### ${name ? clippedLiteral(name) : "Project"} ${code(clipped(path.join(", "), LONGEST_TEXT))}`.trimEnd(),
      ...(withDetails ? summaryLine(rows) : []),
      ...(rows.length > 0 ? [table.join("\n")] : []),
      ...folded("Details", details),
      ...folded(plural(notes.length, "note"), notes.map(noteLine)),
    ];
  });
}

/** A verdict, then a table for each dataset. To fit a limit, it drops the details, then the least important rows. */
export function markdownReport(report: Report, view: View, { characters, bytes }: Limit = {}): string {
  const fits = (text: string): boolean =>
    text.length <= (characters ?? Infinity) && Buffer.byteLength(text) <= (bytes ?? Infinity);
  const page = (...blocks: string[]): string => `${blocks.join("\n\n")}\n`;
  const title = titleOf(report, view);
  const base = report.base ? ` Compared with ${code(report.base.ref)}.` : "";
  const noGate = view.noGate ? ` ${prose(view.noGate)}` : "";
  const verdict = `${prose(view.verdict ?? verdictOf(report, view.command))}${base}${noGate}`;
  const rows = report.findings.filter((finding) => !isNote(finding)).sort(byKind);

  const everything = sections(report, [...rows, ...report.findings.filter(isNote)], view, true);
  const whole = page(title, verdict, ...rowCountLines(report, view), ...everything, ...rowSections(report, view));
  if (fits(whole)) return whole;

  const leftOut = (kept: number): string => {
    const lost = kept < rows.length ? `${digits(rows.length - kept)} of ${plural(rows.length, "finding")}, and ` : "";
    return `_Left out to fit: ${lost}all details and notes. Run \`flat ${view.command}\` to see everything._`;
  };
  const rowCounts = rowCountLines(report, view, FEW_DATASETS);
  const truncated = (kept: number): string =>
    page(title, verdict, ...rowCounts, ...sections(report, rows.slice(0, kept), view, false), leftOut(kept));
  if (!fits(truncated(0))) return [page(title, leftOut(0)), page(title)].find(fits) ?? "";
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(truncated(middle))) low = middle;
    else high = middle - 1;
  }
  return truncated(low);
}
