import type { Finding, Location } from "../../findings/finding.js";
import { quoted } from "../../findings/words.js";
import { indexOfHeader } from "../../stats/headers.js";
import type { ColumnDeclaration, Declarations, Override } from "../declarations.js";
import { labelOf, layoutOf, type Column, type Contract } from "../document.js";
import { targetOf } from "./overrides.js";

interface ColumnPairing {
  declarations: Declarations;
  previous: Contract;
  headers: readonly (string | null)[];
  /** For each column of the data, the index of the recorded column that it continues, or -1. */
  partners: readonly number[];
  /** The names that keys use, those of other datasets' foreign keys included. */
  keyed: ReadonlySet<string>;
  /** The names that checks use. */
  checked: ReadonlySet<string>;
  /** The options of an override that are rules. */
  columnOptions: readonly string[];
  /** The names that the data's columns would have. */
  names: ReadonlySet<string | null>;
  /** The header line of each file. */
  locations: Location[];
}

/** The header that has most likely taken a recorded column's place. */
function successor({ headers, partners }: ColumnPairing, column: Column): string | undefined {
  const at = partners.indexOf(column.index);
  if (at >= 0) return headers[at] ?? undefined;
  const added = partners.flatMap((partner, index) => (partner < 0 ? [index] : []));
  const beside = added.find(
    (index) => index === column.index || (index > 0 && partners[index - 1] === column.index - 1),
  );
  return headers[beside ?? -1] ?? undefined;
}

/** The recorded column that an override used to name, when it no longer does. */
function lostTarget(override: Override, { declarations, previous, headers }: ColumnPairing): Column | undefined {
  const recorded = layoutOf(previous).header;
  const found = targetOf(override, headers) >= 0;
  if (override.column !== undefined)
    return found ? undefined : previous.columns[indexOfHeader(recorded ?? [], override.column)];
  const column = previous.columns[override.columnIndex ?? -1];
  if (!column || !found) return column;
  const [was, now] = [recorded?.[column.index], headers[column.index]];
  if (was === undefined || now === null || was === now) return undefined;
  // An index that the user has already corrected, or has only now written, is not stranded.
  const applied = Object.keys(override.set).some((field) => Object.hasOwn(column.overrides ?? {}, field));
  const followed = declarations.overrides!.some((other) => headers[targetOf(other, headers)] === was);
  return applied && !followed ? column : undefined;
}

/** Findings for columns that the config names and the data has lost. While any remain, the contract is not written. */
export function lostColumns(pairing: ColumnPairing): Finding[] {
  const { declarations, previous, headers, keyed, checked, columnOptions, names, locations } = pairing;
  const findings = new Map<Column, Finding>();
  const needOf = (name: string): string | undefined =>
    keyed.has(name) ? "a key needs it" : checked.has(name) ? "a check needs it" : undefined;
  const report = (column: Column, code: Finding["code"], message: string, hint: string): void => {
    const [dataset, label] = [declarations.name, labelOf(column)];
    findings.set(column, { code, level: "error", dataset, column: label, locations, message, hint });
  };
  const reportMissing = (column: Column, why: string): void => {
    const likely = successor(pairing, column);
    const hint =
      likely === undefined
        ? "Restore the column, or take it out of the config."
        : `If it is now ${quoted(likely)}, use the override { column: ${quoted(likely)}, set: { name: ${quoted(labelOf(column))} } }.`;
    report(column, "missing_column", `${quoted(column.header ?? labelOf(column))} is missing, and ${why}`, hint);
  };

  for (const override of declarations.overrides ?? []) {
    const column = lostTarget(override, pairing);
    if (!column || findings.has(column)) continue;
    const was = column.header ?? labelOf(column);
    const gone = !headers.includes(was);
    const likely = successor(pairing, column);
    const hasRules = columnOptions.some((option) => override.set[option as keyof ColumnDeclaration] !== undefined);
    const need = needOf(labelOf(column));
    if (gone && need) reportMissing(column, need);
    else if (gone && likely === undefined && hasRules) reportMissing(column, "the config has constraints on it");
    else {
      const headerAtIndex = override.column === undefined ? headers[column.index] : undefined;
      const problem = headerAtIndex
        ? `columnIndex ${column.index} was ${quoted(was)} and is now ${quoted(headerAtIndex)}`
        : `the data no longer has ${quoted(was)}`;
      const isThirdHeader = likely !== undefined && likely !== was && likely !== headerAtIndex;
      const guess = isThirdHeader ? `; it is likely ${quoted(likely)} now` : "";
      const hint =
        likely === undefined
          ? "Restore the column, or remove its override."
          : `Point the override at column: ${quoted(likely)}, or remove it.`;
      report(column, "override_stranded", `An override is stranded: ${problem}${guess}`, hint);
    }
  }
  for (const column of previous.columns) {
    const need = column.name === null ? undefined : needOf(column.name);
    if (!need || findings.has(column)) continue;
    // A key that still uses a name from before an override renamed the column is a mistake in the config.
    const lost = !names.has(column.name) && !headers.includes(column.header ?? column.name);
    if (lost) reportMissing(column, need);
  }
  return [...findings.values()];
}
