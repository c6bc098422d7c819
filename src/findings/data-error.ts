import { byImportance, omitUndefined, type Finding } from "./finding.js";

/** Data fails its contract in a way that no single row accounts for. */
export class DataError extends Error {
  override readonly name: string = "DataError";
  /** As in a report. The errors come first, and there is at least one. */
  readonly findings: Finding[];

  constructor(findings: readonly Finding[]) {
    const sorted = findings.toSorted(byImportance).map(omitUndefined);
    const errors = sorted.filter(({ level }) => level === "error");
    const more = errors.length > 3 ? [`and ${errors.length - 3} more`] : [];
    super([...errors.slice(0, 3).map(({ message }) => message.replace(/\.$/, "")), ...more].join("; "));
    this.findings = sorted;
  }
}
