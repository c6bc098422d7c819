import { asList, byPosition, labelOf, locate, refusedRows, type Column, type Contract } from "../contract/document.js";
import { mismatchedClasses } from "../contract/fit.js";
import type { Finding, Location } from "../findings/finding.js";
import { nearest } from "../findings/nearest.js";
import { sumTallies, type Tally } from "../findings/tally.js";
import { digits, listed, plural, quoted, shellWord } from "../findings/words.js";
import type { FileStats } from "../input/format.js";
import type { TableStats } from "../stats/counts.js";
import { inOrder } from "../stats/headers.js";
import { constraintFinding } from "./columns/tolerated.js";
import { mismatchHint, mismatchSentence } from "./mismatch.js";
import { skippedDataNotes, unreadWarnings } from "./unchecked.js";
import { rowName, violation } from "./violation.js";
import { firstNativeMismatch, nativeMismatch } from "../contract/natives.js";

/** What is needed to write a finding about a dataset. */
export interface Wording {
  examples: number;
  /** Where the dataset's options are, such as `orders in flat.config.ts`. */
  place: string;
}

export function headerLines(files: readonly TableStats[], examples: number): Tally {
  return { count: files.length, locations: files.slice(0, examples).map(({ file, line }) => ({ file, line })) };
}

export function repeatedHeaders(files: readonly FileStats[], examples: number): Tally {
  const tallies = files.map(({ file, repeatedHeaders: { count, lines } }) => ({
    count,
    locations: lines.map((line): Location => ({ file, line })),
  }));
  return sumTallies(tallies, examples);
}

/** One violation for the rows whose cells have slipped, and for `others`: ragged rows that are refused anyway. */
export function brokenRowViolation(
  contract: Contract,
  files: readonly FileStats[],
  { examples, place }: Wording,
  others: readonly Tally[] = [],
): Finding | undefined {
  const file = files.find(({ broken }) => broken);
  if (!file) return undefined;
  const { cells, slipsAt, locations, count } = file.broken!;
  const tally = sumTallies([...files.flatMap(({ broken }) => broken ?? []), ...others], examples);
  const name = (at: number): string => quoted(file.header?.[at] || `#${at}`);
  const row = `${tally.count === 1 ? "it" : rowName(contract, locations[0]!, true)} has ${plural(cells, "cell")}, not ${file.width}`;
  const where = slipsAt === 0 ? `at ${name(0)}` : `between ${name(slipsAt - 1)} and ${name(slipsAt)}`;
  const message = `${plural(tally.count, "row is", "rows are")} broken: ${row}, and they start to slip ${where}`;
  const isFooter = tally.count === count && locations[0]!.row! + count > file.rows && cells < file.width;
  const footerRows = Math.max(...asList(contract.source.skip_footer_rows ?? 0)) + count;
  const hint = [
    cells > file.width ? "Look there for a delimiter inside a cell that is not quoted." : "Look there for a lost cell.",
    isFooter && files.length === 1 && `If the file ends in notes, add skipFooterRows: ${footerRows} to ${place}.`,
    `Only \`flat generate ${shellWord(contract.dataset)} --reset\` widens types to fit such a row.`,
  ];
  return violation(contract, "ragged_row", undefined, message, tally, hint.filter(Boolean).join(" "));
}

function rowViolations(contract: Contract, files: readonly FileStats[], wording: Wording): Finding[] {
  const { examples } = wording;
  const refused = refusedRows(contract);
  const findings: Finding[] = [];
  const ragged = (["short", "long"] as const).filter((kind) => files.some((file) => file[kind].count > 0));
  const kinds = ragged.filter((kind) => refused[kind]);
  const sameWidth = files.every((file) => file.width === files[0]!.width);
  const width = sameWidth ? plural(files[0]?.width ?? 0, "column") : "columns";
  const describe = (tally: Tally, how: string): string =>
    `${plural(tally.count, "row has", "rows have")} ${how} cells than the table's ${width}`;
  const tallies = files.flatMap((file) => kinds.map((kind) => file[kind]));
  const broken = brokenRowViolation(contract, files, wording, tallies);
  if (broken) findings.push(broken);
  else if (kinds.length > 0) {
    const tally = sumTallies(tallies, examples);
    const how = kinds.map((kind) => (kind === "short" ? "fewer" : "more")).join(" or ");
    const rule = contract.mode === "strict" ? " (RFC 4180, rule 4: every line has the same number of fields)" : "";
    findings.push(violation(contract, "ragged_row", undefined, describe(tally, how) + rule, tally));
  }
  const longRows = files.map((file) => file.long);
  const long = sumTallies(longRows, examples);
  if (!refused.long && long.count > 0) {
    const message = `${describe(long, "more")}; the extra cells go unchecked`;
    findings.push({ ...violation(contract, "ragged_row", undefined, message, long), level: "warning" });
  }
  const repeats = repeatedHeaders(files, examples);
  if (repeats.count > 0 && !contract.source.irregular?.includes("repeated_header")) {
    const message = `${plural(repeats.count, "row repeats", "rows repeat")} the header`;
    const hint = "Remove the repeated headers: files were probably joined end to end.";
    findings.push(violation(contract, "malformed_csv", undefined, message, repeats, hint));
  }
  return findings;
}

function unexpectedColumns(
  contract: Contract,
  files: readonly FileStats[],
  places: number[][],
  examples: number,
): Finding[] {
  const extras = new Map<string, FileStats[]>();
  const needsOrder = byPosition(contract) || contract.expect_columns === "in order";
  const shuffled = files.filter((_, at) => needsOrder && !inOrder(places[at]!));
  for (const [at, file] of files.entries()) {
    const taken = new Set(places[at]);
    for (let index = 0; index < file.width; index++) {
      const label = file.header?.[index] ?? `#${index}`;
      if (taken.has(index)) continue;
      if (extras.has(label)) extras.get(label)!.push(file);
      else extras.set(label, [file]);
    }
  }
  const findings = [...extras].map(([label, where]) => {
    const message = `${quoted(label)} is not in the contract`;
    return violation(contract, "unexpected_column", label, message, headerLines(where, examples));
  });
  if (shuffled.length > 0) {
    const why = byPosition(contract) ? "it matches them by position" : 'expectColumns is "in order"';
    const message = `The columns are not in the contract's order, and ${why}`;
    const lines = headerLines(shuffled, examples);
    findings.push(violation(contract, "unexpected_column", undefined, message, lines, "Restore the order."));
  }
  return findings;
}

function nativeViolation(
  contract: Contract,
  column: Column,
  files: readonly FileStats[],
  places: number[][],
  examples: number,
): Finding | undefined {
  const mismatches = files.map((file, at) => nativeMismatch(column, file, places[at]![column.index]!));
  const unfit = files.filter((_, at) => mismatches[at] !== undefined);
  if (unfit.length === 0) return undefined;
  const message = `${labelOf(column)}: ${unfit[0]!.file} holds ${mismatches.find(Boolean)}`;
  const hint = "Write the column with the contract's type, or change the contract with `flat generate`.";
  const locations = unfit
    .slice(0, examples)
    .map((file) => firstNativeMismatch(column, file, places[files.indexOf(file)]![column.index]!));
  return violation(contract, "type_mismatch", labelOf(column), message, { count: unfit.length, locations }, hint);
}

function columnViolations(
  contract: Contract,
  column: Column,
  files: readonly FileStats[],
  places: number[][],
  wording: Wording,
): Finding[] {
  const { examples, place } = wording;
  const label = labelOf(column);
  const findings: Finding[] = [];
  const absent = files.filter((_, at) => places[at]![column.index]! < 0);
  if (absent.length > 0 && !column.optional) {
    const header = column.header ?? label;
    const taken = new Set(places[files.indexOf(absent[0]!)]);
    const near = nearest(header, absent[0]!.header?.filter((_, at) => !taken.has(at)) ?? []);
    const names = absent.map(({ file }) => file);
    const message = `${quoted(header)} is missing${files.length > 1 ? ` from ${listed(names, 3)}` : ""}`;
    const hint = near === undefined ? "Restore the column." : `The file has ${quoted(near)}: was it renamed?`;
    findings.push(violation(contract, "missing_column", label, message, headerLines(absent, examples), hint));
  }
  const cells = files.map((file, at) => file.columns[places[at]![column.index]!]).filter((part) => part !== undefined);
  const lacking = cells.flatMap(({ absent }) => absent ?? []);
  const records = sumTallies(lacking, examples);
  if (records.count > 0 && !column.optional) {
    const message = `${quoted(column.header ?? label)} is missing from ${plural(records.count, "record")}`;
    findings.push(violation(contract, "missing_column", label, message, records, "Restore the key."));
  }
  const misdeclared = nativeViolation(contract, column, files, places, examples);
  if (misdeclared) findings.push(misdeclared);
  // Small files often share one object of counts.
  const allFit = [...new Set(cells)].every(({ classes }) => mismatchedClasses(column, classes).length === 0);
  const mismatched = allFit ? [] : cells.flatMap(({ classes }) => mismatchedClasses(column, classes));
  if (mismatched.length > 0 && !misdeclared) {
    const tally = sumTallies(mismatched, examples);
    const total = cells.flatMap(({ classes }) => classes).reduce((sum, { count }) => sum + count, 0);
    const message = `${label}: ${mismatchSentence(column, tally.count, total)}`;
    const advice = mismatchHint(column, mismatched, contract.profile.null_tokens, place);
    findings.push({ ...violation(contract, "type_mismatch", label, message, tally), ...advice });
  }
  const nullCells = cells
    .filter(({ nulls, missing }) => nulls.count + missing.count > 0)
    .flatMap((part) => [part.nulls, part.missing]);
  const nulls = sumTallies(nullCells, examples);
  if (nulls.count > 0 && (!column.nullable || contract.primary_key?.includes(label))) {
    const why = contract.primary_key?.includes(label) ? "it is part of the primary key" : "it is not nullable";
    const message = `${label}: ${digits(nulls.count)} ${nulls.count === 1 ? "cell is" : "cells are"} null, but ${why}`;
    const found = violation(contract, "null_not_allowed", label, message, nulls);
    const rows = files.reduce((sum, file) => sum + file.rows, 0);
    findings.push(constraintFinding(found, { contract, column, rows }, ["nullable"]));
  }
  return findings;
}

/** The violations that stats show without another look at the rows: columns, types, nulls and ragged rows. */
export function structureViolations(contract: Contract, files: readonly FileStats[], wording: Wording): Finding[] {
  const places = files.map((file) => locate(contract, file));
  return [
    ...contract.columns.flatMap((column) => columnViolations(contract, column, files, places, wording)),
    ...unexpectedColumns(contract, files, places, wording.examples),
    ...rowViolations(contract, files, wording),
    ...unreadWarnings(contract, files, wording.examples),
    ...skippedDataNotes(contract, files, wording.examples),
  ];
}
