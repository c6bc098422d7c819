// A row's verdict as a program gets it, with the values that the `typescript` export declares.
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { fieldName, kindOf, TYPES } from "../../convert/export/columns.js";
import { withoutTolerated } from "../../convert/export/tolerated.js";
import type { Code } from "../../findings/codes.js";
import { textOrNull } from "../../values/cell.js";
import type { RowVerdict } from "./verdict.js";

/** A rule that a row breaks. */
export interface Reason {
  code: Code;
  /** The column, or the columns of a key. */
  column?: string;
  /** Of a check: its name, or else its text. */
  check?: string;
  message: string;
}

interface RowPlace {
  file: string;
  /** From 1: the line where the row starts, its row in a sheet, or in Parquet its number. */
  line: number;
}

export interface GoodRow<Value> extends RowPlace {
  ok: true;
  /** From 1. The header and skipped rows do not count. */
  row: number;
  value: Value;
  /** The rules that it breaks and that let it through, by their `tolerate` or their `level`. */
  warnings: Reason[];
}

export interface BadRow extends RowPlace {
  ok: false;
  /** Undefined for a repeat of the header. */
  row: number | undefined;
  reasons: Reason[];
  /** As the file has them, and in its order. */
  cells: (string | null)[];
}

export type AnyRow = Record<string, string | number | bigint | boolean | null>;

export type RowResult<Value = AnyRow> = GoodRow<Value> | BadRow;

/** Undefined for a value that the type cannot hold. */
type Converter = (plain: string) => string | number | bigint | boolean | undefined;

function converter(contract: Contract, column: Column): Converter {
  const type = TYPES[kindOf(contract, column)].typescript;
  if (type === "string") return (plain) => plain;
  if (type === "boolean") return (plain) => plain === "true";
  if (type === "bigint") return BigInt;
  const isInteger = column.type === "integer";
  return (plain) => {
    // Adding zero turns -0 into 0.
    const value = Number(plain) + 0;
    const fits = isInteger ? Number.isSafeInteger(value) : Number.isFinite(value) || !/\d/.test(plain);
    return fits ? value : undefined;
  };
}

function tooLarge(column: Column): Reason {
  const advice = column.type === "integer" ? ". A maximum beyond 2^53 makes the column a bigint" : "";
  const message = `The value is too large for a JavaScript number to hold${advice}`;
  return { code: "type_mismatch", column: labelOf(column), message };
}

/** Turns the verdicts under a contract into results. */
export function resultMaker(given: Contract): (verdict: RowVerdict) => RowResult<Record<string, unknown>> {
  const contract = withoutTolerated(given);
  const names = contract.columns.map(fieldName);
  const converters = contract.columns.map((column) => converter(contract, column));
  // A copy has every name as a property of its own, so that assigning to `__proto__` sets no prototype.
  const blank: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  return ({ file, line, row, cells, ok, reasons: shared, values }) => {
    const reasons = shared.map((reason): Reason => ({ ...reason }));
    if (ok) {
      const value = { ...blank };
      for (let at = 0; at < names.length; at++) {
        const plain = values[at];
        if (plain === undefined) delete value[names[at]!];
        else if (plain !== null && (value[names[at]!] = converters[at]!(plain)) === undefined)
          reasons.push(tooLarge(contract.columns[at]!));
      }
      if (reasons.length === shared.length) return { ok: true, file, line, row: row!, value, warnings: reasons };
    }
    return { ok: false, file, line, row, reasons, cells: cells.map(textOrNull) };
  };
}
