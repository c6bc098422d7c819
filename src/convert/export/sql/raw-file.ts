// Why a database's own CSV loader, given a dataset's file as it is, would not store the rows that the contract reads.
import { asList, byPosition, labelOf, type Column, type Contract } from "../../../contract/document.js";
import { termValues } from "../../../contract/source.js";
import { listed, quoted } from "../../../findings/words.js";
import { conventionsOf, formatsOf } from "../../../values/format.js";
import { PLAIN } from "../../../values/types.js";
import { hasLateHours } from "../late-hours.js";
import type { SqlFormat } from "../target.js";
import { mayHaveZone } from "./keys.js";

const FORMAT_NAMES = { jsonl: "JSON Lines", json: "JSON", parquet: "Parquet", xlsx: "a workbook" };

function present(reasons: (string | false | undefined)[]): string[] {
  return reasons.filter((reason): reason is string => !!reason);
}

function fileReasons(contract: Contract, engine: SqlFormat): string[] {
  const { source } = contract;
  const paths = asList(source.path);
  const formats = asList(source.format ?? "csv").flatMap((format) => (format === "csv" ? [] : FORMAT_NAMES[format]));
  // DuckDB undoes gzip and zstd by itself.
  const packed = engine === "duckdb" ? /\.zip$/i : /\.(zip|gz|zstd?)$/i;
  const isSeveral = paths.length > 1 || /[*?[{]/.test(paths[0] ?? "");
  return present([
    formats.length > 0 && `It is ${formats.join(" or ")}, not CSV.`,
    (source.member !== undefined || paths.some((path) => packed.test(path))) && "It is compressed.",
    isSeveral && !byPosition(contract) && "Each file may order its columns differently, and a loader goes by position.",
  ]);
}

function dialectReasons({ source }: Contract): string[] {
  type Term = Parameters<typeof termValues>[1];
  const others = (term: Term, ...usual: unknown[]): string =>
    termValues(source, term)
      .filter((value) => !usual.includes(value))
      .map((value) => (value === null ? "none" : quoted(String(value))))
      .join(" or ");
  const unless = (term: Term, usual: unknown[], reason: (found: string) => string): string | undefined => {
    const found = others(term, ...usual);
    return found ? reason(found) : undefined;
  };
  const skipped: Term[] = ["skip_rows", "skip_rows_after_header", "skip_footer_rows"];
  return present([
    unless("encoding", ["utf-8", "ascii"], (found) => `Its encoding is ${found}, not UTF-8.`),
    source.invalid_bytes && "It may have bytes that are not text.",
    unless("delimiter", [","], (found) => `Its delimiter is ${found}, not a comma.`),
    unless("quote", ['"'], (found) => `Its quote is ${found}, not the double quote.`),
    unless("escape", [null, '"'], (found) => `It escapes with ${found}, where a loader expects a doubled quote.`),
    unless("trim", [false], () => "The spaces around its cells would be stored."),
    unless("has_header", [true], () => "It has no header, so a loader that skips one would lose the first row."),
    (skipped.some((term) => others(term, 0)) || others("comment_prefix", null)) &&
      "It has titles, comments or notes, which would be taken for rows.",
    unless("skip_columns", [0], () => "Its first columns are not part of the table."),
    source.irregular?.some((kind) => kind !== "repeated_header") && "Some rows have too few or too many cells.",
    source.irregular?.includes("repeated_header") && "It repeats its header, which would be taken for a row.",
  ]);
}

function nullReasons({ profile, columns, source }: Contract, engine: SqlFormat): string[] {
  const tokens = [...new Set(columns.flatMap((column) => column.null_tokens ?? profile.null_tokens))].filter(Boolean);
  const isText = asList(source.format ?? "csv").includes("csv");
  const emptyIsNull = isText && profile.null_empty && columns.some(({ nullable }) => nullable);
  return present([
    tokens.length > 0 && `It has ${listed(tokens.map(quoted))} for null, which would be stored as text, or refused.`,
    engine === "sqlite"
      ? emptyIsNull && "An empty cell is null, but .import stores an empty string, or leaves the row out."
      : isText && !profile.null_empty && "An empty cell is an empty string, but would be stored as null.",
  ]);
}

function formatReason({ type, formats = [] }: Column, engine: SqlFormat): string | false {
  const others = formats.filter((format) => format !== PLAIN);
  if (others.length === 0) return engine === "sqlite" && type === "boolean" && "true and false would be refused.";
  const conventions = conventionsOf(formatsOf(type, others));
  const danger = formatsOf(type, others).some(({ style }) => style?.group === ".")
    ? ", so 1.200 would be stored as 1.2"
    : conventions.includes("dmy") && engine === "postgres"
      ? ", so 3 February would be stored as 2 March"
      : ", which may be refused or misread";
  return `it is written as ${listed(others.map(quoted))}${danger}.`;
}

function columnReasons(column: Column, engine: SqlFormat): string[] {
  const zoneMatters = engine !== "sqlite" && mayHaveZone(column);
  return present([
    column.optional && "a file may lack this column.",
    !hasLateHours(column) && formatReason(column, engine),
    zoneMatters && column.type === "datetime" && "a value with no zone is in UTC, but would get the session's zone.",
    zoneMatters && column.type === "time" && !hasLateHours(column) && "the zone of a time would be dropped.",
  ]).map((reason) => `${labelOf(column)}: ${reason}`);
}

/** A sentence each. They come from terms alone. */
export function rawFileReasons(contract: Contract, engine: SqlFormat): string[] {
  const isText = asList(contract.source.format ?? "csv").includes("csv");
  return [
    ...fileReasons(contract, engine),
    ...dialectReasons(contract),
    ...nullReasons(contract, engine),
    ...(isText ? contract.columns.flatMap((column) => columnReasons(column, engine)) : []),
  ];
}
