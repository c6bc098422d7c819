import { CODES } from "../findings/codes.js";
import type { Finding, Report } from "../findings/finding.js";
import { digits, listed, plural } from "../findings/words.js";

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

export function isEvidence({ code }: Finding): boolean {
  return CODES[code].kind === "evidence";
}

/** The verdict already gives this advice, once for all changes. */
export function isStockHint({ id, hint }: Finding): boolean {
  return id !== undefined && hint?.startsWith("Run `flat ") === true;
}

/** The outcome of a run and the next step, in a sentence or two. */
export function verdictOf(report: Report, command: Command): string {
  const { findings, datasets, ok } = report;
  const changes = findings.filter(({ id }) => id !== undefined);
  const faults = findings.filter(({ id, level }) => id === undefined && level === "error");
  const warnings = findings.filter(({ id, level }) => id === undefined && level === "warning");
  const rows = plural(
    datasets.reduce((sum, dataset) => sum + (dataset.rows ?? 0), 0),
    "row",
  );
  const counts = listed(
    [[changes, "change"] as const, [faults, "error"] as const, [warnings, "warning"] as const]
      .filter(([list]) => list.length > 0)
      .map(([list, noun]) => plural(list.length, noun)),
  );
  const touched = new Set([...changes, ...faults, ...warnings].map(({ dataset }) => dataset)).size;
  const scope =
    datasets.length > 1 ? `${counts} in ${digits(touched)} of ${plural(datasets.length, "dataset")}.` : `${counts}.`;

  if (command === "validate") return ok ? `Valid: ${rows}${counts && `, ${counts}`}.` : `Invalid: ${counts}.`;
  if (command === "diff") {
    const breaking = changes.filter(({ impact }) => impact === "breaking").length;
    return counts ? `${scope}${breaking > 0 ? ` ${plural(breaking, "is", "are")} breaking.` : ""}` : "No changes.";
  }
  if (command === "generate") {
    if (faults.length > 0) return `${scope} \`flat check\` fails until the data or the config is fixed.`;
    return counts ? scope : `${plural(datasets.length, "contract has", "contracts have")} no changes.`;
  }
  if (ok) {
    const matches = plural(datasets.length, "dataset matches its contract", "datasets match their contracts");
    return `${matches} (${rows})${counts && `, with ${counts}`}.`;
  }
  if (changes.length === 0) return scope;
  const them = faults.length > 0 ? "the changes" : changes.length === 1 ? "it" : "them";
  return `${scope} Fix the data, or run \`flat generate\` to accept ${them}.`;
}
