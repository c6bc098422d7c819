import type { Finding, Location } from "../../findings/finding.js";
import { quoted } from "../../findings/words.js";
import { normalHeader } from "../../stats/headers.js";
import type { ColumnDeclaration, Declarations, Override } from "../declarations.js";
import { labelOf, layoutOf, type Column, type Contract } from "../document.js";
import { targetOf } from "./overrides.js";

export interface ColumnPairing {
  declarations: Declarations;
  previous: Contract;
  headers: readonly (string | null)[];
  /** For each column of the data, the index of the recorded column that it continues, or -1. */
  partners: readonly number[];
  /** The names that keys use, those of other datasets' foreign keys included. */
  keyed: ReadonlySet<string>;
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
    return found ? undefined : previous.columns[recorded?.indexOf(normalHeader(override.column)) ?? -1];
  const column = previous.columns[override.columnIndex ?? -1];
  if (!column || !found) return column;
  const [was, now] = [recorded?.[column.index], headers[column.index]];
  if (was === undefined || now === null || was === now) return undefined;
  // An index that the user has already corrected, or has only now written, is not stranded.
  const applied = Object.keys(override.set).some((field) => Object.hasOwn(column.overrides ?? {}, field));
  const followed = declarations.overrides!.some((other) => headers[targetOf(other, headers)] === was);
  return applied && !followed ? column : undefined;
}

/** What the config names and the data has lost. While there is any, the contract is left alone. */
export function lostColumns(pairing: ColumnPairing): Finding[] {
  const { declarations, previous, headers, keyed, names, locations } = pairing;
  const findings = new Map<Column, Finding>();
  const about = (column: Column): Omit<Finding, "code" | "message"> => ({
    level: "error",
    dataset: declarations.name,
    column: labelOf(column),
    locations,
  });
  const missing = (column: Column, why: string): Finding => {
    const likely = successor(pairing, column);
    return {
      code: "missing_column",
      ...about(column),
      message: `${quoted(column.header ?? labelOf(column))} is missing, and ${why}`,
      hint:
        likely === undefined
          ? "Restore the column, or take it out of the config."
          : `If it is now ${quoted(likely)}, use the override { column: ${quoted(likely)}, set: { name: ${quoted(labelOf(column))} } }.`,
    };
  };

  for (const override of declarations.overrides ?? []) {
    const column = lostTarget(override, pairing);
    if (!column || findings.has(column)) continue;
    const was = column.header ?? labelOf(column);
    const gone = !headers.includes(was);
    const likely = successor(pairing, column);
    if (gone && keyed.has(labelOf(column))) findings.set(column, missing(column, "a key needs it"));
    else if (
      gone &&
      likely === undefined &&
      pairing.columnOptions.some((option) => override.set[option as keyof ColumnDeclaration] !== undefined)
    ) {
      findings.set(column, missing(column, "the config has constraints on it"));
    } else {
      const intruder = override.column === undefined ? headers[column.index] : undefined;
      const problem = intruder
        ? `columnIndex ${column.index} was ${quoted(was)} and is now ${quoted(intruder)}`
        : `the data no longer has ${quoted(was)}`;
      findings.set(column, {
        code: "override_stranded",
        ...about(column),
        message: `An override is stranded: ${problem}${likely !== undefined && likely !== was && likely !== intruder ? `; it is likely ${quoted(likely)} now` : ""}`,
        hint:
          likely === undefined
            ? "Restore the column, or remove its override."
            : `Point the override at column: ${quoted(likely)}, or remove it.`,
      });
    }
  }
  for (const column of previous.columns) {
    // A key that still uses a name from before an override renamed the column is a mistake in the config.
    const lost =
      column.name !== null &&
      keyed.has(column.name) &&
      !names.has(column.name) &&
      !headers.includes(column.header ?? column.name);
    if (lost && !findings.has(column)) findings.set(column, missing(column, "a key needs it"));
  }
  return [...findings.values()];
}
