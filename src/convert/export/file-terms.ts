/* What CSVW and Table Schema have in common: both describe the file itself, rather than typed rows. */
import type { Scalar } from "../../contract/declarations.js";
import { asList, type Column, type Contract, type ContractSource } from "../../contract/document.js";
import { boundValue } from "../../contract/declared-values.js";
import { ecmaScript } from "../../csvw/datatypes/regexp.js";
import { isJson } from "../../input/options.js";
import { isNumeric } from "../../values/types.js";
import { boundOf } from "../imported.js";
import { allowsNull, roundedInward, type Side } from "./columns.js";
import type { Lose } from "./target.js";

type Dialect = {
  [Term in Exclude<keyof ContractSource, "path" | "irregular">]: Exclude<ContractSource[Term], unknown[]>;
};

const RE2_ONLY = /\(\?[^:]|\[:\^?[a-z]+:\]|\\[AzQC]|\\x\{|\\[pP](?!\{[A-Z][a-z]?\})/;

/** Picks one value for each dialect term, and reports the terms that neither format can express. */
export function oneDialect({ source }: Contract, lose: Lose): Dialect {
  const { path, irregular, ...terms } = source;
  const entries = Object.entries(terms).map(([term, given]): [string, unknown] => {
    const values = asList<Scalar | null>(given);
    const value = term === "has_header" || term === "trim" ? values.includes(true) : values[0];
    if (values.length > 1) lose(`the files differ in ${term}; only ${JSON.stringify(value)} is given`);
    return [term, value];
  });
  const dialect = Object.fromEntries(entries) as Dialect;
  if (dialect.format && dialect.format !== "csv") lose(`the files are ${dialect.format}; this describes them as CSV`);
  if (irregular?.length) lose(`irregular rows (${irregular.join(", ")}) are errors`);
  if (dialect.invalid_bytes) lose("invalid bytes are not replaced");
  if (dialect.skip_footer_rows) lose("footer rows are not skipped");
  if (dialect.row_names) lose("the header must have a cell for the column of row names");
  if (dialect.delimiter === " ") lose("the delimiter is one space, not a run of them");
  return dialect;
}

/** Whether empty text is a value of the column, as it is in a format that has a null of its own. */
function keepsEmptyText(contract: Contract, column: Column): boolean {
  const hasOwnNull = asList(contract.source.format ?? "csv").some((format) => isJson(format) || format === "parquet");
  return hasOwnNull && column.type === "string" && !mayBeEmpty(contract, column);
}

/** Whether a row of text may have no value for the column. Any record of JSON may lack an optional key. */
export function mayBeEmpty(contract: Contract, column: Column): boolean {
  return allowsNull(contract, column) || (!!column.optional && asList(contract.source.format).some(isJson));
}

/** Whether other cells are null in the column than in the rest. */
export function hasOwnNulls(contract: Contract, column: Column): boolean {
  return column.null_tokens !== undefined || keepsEmptyText(contract, column);
}

/** The cells that are null in a column or, without one, in those that have no null tokens of their own. */
export function nullValues(contract: Contract, column?: Column): string[] {
  const { profile } = contract;
  const isEmptyNull = profile.null_empty && !(column && keepsEmptyText(contract, column));
  return [...new Set([...(isEmptyNull ? [""] : []), ...(column?.null_tokens ?? profile.null_tokens)])];
}

/** The column's pattern, unless it uses syntax that only RE2 has. */
export function portablePattern({ pattern }: Column, lose: Lose): string | undefined {
  if (pattern === undefined || (!RE2_ONLY.test(pattern.replaceAll("\\\\", "")) && ecmaScript(pattern))) return pattern;
  return void lose("the pattern is left out: it uses syntax that only RE2 has");
}

/** A bound as a value of the column's type: a contract may bound an integer by 0.5. Times are in UTC. */
export function boundOfType(column: Column, side: Side): string | number | undefined {
  const { type, [side]: given } = column;
  const value = given === undefined ? undefined : boundValue(type, given);
  if (value === undefined) return undefined;
  if (type === "integer" && value.includes(".")) return boundOf(roundedInward(value, side));
  if (isNumeric(type)) return type === "number" && typeof given === "number" ? given : boundOf(value);
  if (type === "datetime") return value.includes("T") ? value : `${value}T00:00:00`;
  if (type !== "date" || !value.includes("T")) return value;
  return new Date(Date.parse(value.slice(0, 10)) + (side === "minimum" ? 86_400_000 : 0)).toISOString().slice(0, 10);
}

/** Both take their default time format from XML Schema, which accepts less than a contract's plain format. */
export function plainMomentLoss({ type }: Column): string | undefined {
  if (type !== "time" && type !== "datetime") return undefined;
  const refused = type === "time" ? "a time with no seconds" : "a date alone, or a time with no seconds,";
  return `${refused} is refused; if the data has those, declare its formats`;
}
