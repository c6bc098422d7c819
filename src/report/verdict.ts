import { CODES } from "../findings/codes.js";
import { hasRowChanges, isChange, type Finding, type Report } from "../findings/finding.js";
import { acceptCommand, digits, generateHint, listed, plural } from "../findings/words.js";

export type Command = "check" | "generate" | "diff" | "validate";

export function byDataset(report: Report): Map<string, Finding[]> {
  const groups = new Map<string, Finding[]>();
  for (const finding of report.findings) {
    const name = finding.dataset ?? "";
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)!.push(finding);
  }
  return groups;
}

export function isNote({ code, level }: Finding): boolean {
  return CODES[code].kind === "evidence" || (code === "file_uncovered" && level === "info");
}

/** Whether a finding needs nobody's attention: a note, or old bad rows within their tolerance. */
export function isRoutine(finding: Finding): boolean {
  return isNote(finding) || (CODES[finding.code].kind === "violation" && finding.level === "info" && !finding.accepted);
}

/** Whether a change's hint only says to run `generate` or `accept`, which the verdict says once for all changes. */
export function isStockHint(finding: Finding): boolean {
  const { hint, base, dataset = "" } = finding;
  return isChange(finding) && (base !== undefined || hint === generateHint(dataset));
}

/** The outcome of a run and the next step, in a sentence or two. */
export function verdictOf(report: Report, command: Command): string {
  const { findings, datasets, ok } = report;
  const changes = findings.filter(isChange);
  const others = findings.filter((finding) => !isChange(finding));
  const drift = changes.filter(({ base }) => base === undefined);
  const errors = others.filter(({ level }) => level === "error");
  const warnings = others.filter(({ level }) => level === "warning");
  const rows = plural(
    datasets.reduce((sum, dataset) => sum + (dataset.rows ?? 0), 0),
    "row",
  );
  const counts = listed(
    [[drift, "change"] as const, [errors, "error"] as const, [warnings, "warning"] as const]
      .filter(([list]) => list.length > 0)
      .map(([list, noun]) => plural(list.length, noun)),
  );
  const touched = new Set([...drift, ...errors, ...warnings].map(({ dataset }) => dataset)).size;
  const allInDatasets = errors.every(({ code }) => code !== "file_uncovered");
  const scope =
    datasets.length > 1 && allInDatasets
      ? `${counts} in ${digits(touched)} of ${plural(datasets.length, "dataset")}.`
      : `${counts}.`;

  if (command === "validate") return ok ? `Valid: ${rows}${counts && `, ${counts}`}.` : `Invalid: ${counts}.`;
  if (command === "diff") {
    const breaking = changes.filter(({ impact }) => impact === "breaking").length;
    const terms = counts && `${scope}${breaking > 0 ? ` ${plural(breaking, "is", "are")} breaking.` : ""}`;
    const withRows = datasets.filter(hasRowChanges).length;
    if (withRows > 0) return `${terms || "No contract changed."} Rows changed in ${plural(withRows, "dataset")}.`;
    if (!datasets.some(({ row_changes }) => row_changes) || errors.length > 0) return terms || "No changes.";
    return terms ? `${terms} No row changed.` : "No changes to contracts or rows.";
  }
  if (command === "generate") {
    if (errors.length > 0) return `${scope} \`flat check\` fails until the data or the config is fixed.`;
    return counts ? scope : `${plural(datasets.length, "contract has", "contracts have")} no changes.`;
  }
  const since = report.base
    ? ` ${sinceBase(
        changes.filter(({ base }) => base !== undefined),
        report.base.ref,
        ok,
      )}`
    : "";
  if (drift.length + errors.length === 0) {
    const read = datasets.some((dataset) => dataset.rows !== undefined);
    const matches = read
      ? `${plural(datasets.length, "dataset matches its contract", "datasets match their contracts")} (${rows})`
      : `${plural(datasets.length, "contract matches", "contracts match")} the config`;
    const outcome = `${matches}${warnings.length > 0 ? `, with ${plural(warnings.length, "warning")}` : ""}.`;
    return ok ? outcome + since : `${since} ${outcome}`.trim();
  }
  const contracts = new Set(drift.map(({ dataset }) => dataset)).size > 1 ? "contracts" : "contract";
  return `${scope}${drift.length > 0 ? ` Fix the data, or run \`flat generate\` to update the ${contracts}.` : ""}${since}`;
}

function sinceBase(changes: readonly Finding[], ref: string, ok: boolean): string {
  if (changes.length === 0) return `No contract changed since ${ref}.`;
  const kindOf = ({ accepted, impact }: Finding): string => (accepted ? "accepted" : impact!);
  const counts = ["breaking", "risky", "accepted", "safe"].flatMap((kind) => {
    const count = changes.filter((change) => kindOf(change) === kind).length;
    return count > 0 ? [`${digits(count)} ${kind}`] : [];
  });
  const breaking = changes.filter(({ level }) => level === "error");
  const open = breaking.length > 0 || ok ? breaking : changes.filter(({ level }) => level === "warning");
  const next =
    open.length > 0
      ? ` If that is intended, run \`${acceptCommand(
          open.map(({ id }) => id!),
          ref,
        )}\`.`
      : "";
  return `${listed(counts)} ${changes.length === 1 ? "change" : "changes"} since ${ref}.${next}`;
}
