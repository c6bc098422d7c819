/* What exporters need to know about a column, whatever the format. */
import { labelOf, uniqueKeysOf, type Column, type Contract } from "../../contract/document.js";
import { boundValue, plainValue } from "../../contract/declared-values.js";
import { compareDecimals } from "../../values/decimal.js";
import { formatsOf, valueReader } from "../../values/format.js";
import type { ColumnType } from "../../values/types.js";
import type { Lose } from "./target.js";

/** A contract's types, with integers told apart by size: `long` may not fit a double, and `huge` not 64 bits. */
export type Kind = ColumnType | "long" | "huge";

export type Side = "minimum" | "maximum";

type Target = "jsonSchema" | "csvw" | "tableSchema" | "postgres" | "duckdb" | "sqlite" | "typescript" | "odcs";

// prettier-ignore
/** The one table of type mappings. */
export const TYPES: Record<Kind, Record<Target, string>> = {
  boolean:  { jsonSchema: "boolean", csvw: "boolean",  tableSchema: "boolean",  postgres: "boolean",   duckdb: "BOOLEAN",   sqlite: "INTEGER", typescript: "boolean", odcs: "boolean" },
  integer:  { jsonSchema: "integer", csvw: "integer",  tableSchema: "integer",  postgres: "bigint",    duckdb: "BIGINT",    sqlite: "INTEGER", typescript: "number",  odcs: "integer" },
  long:     { jsonSchema: "integer", csvw: "integer",  tableSchema: "integer",  postgres: "bigint",    duckdb: "BIGINT",    sqlite: "INTEGER", typescript: "bigint",  odcs: "integer" },
  huge:     { jsonSchema: "integer", csvw: "integer",  tableSchema: "integer",  postgres: "numeric",   duckdb: "BIGNUM",    sqlite: "TEXT",    typescript: "bigint",  odcs: "integer" },
  number:   { jsonSchema: "number",  csvw: "number",   tableSchema: "number",   postgres: "numeric",   duckdb: "DOUBLE",    sqlite: "REAL",    typescript: "number",  odcs: "number" },
  string:   { jsonSchema: "string",  csvw: "string",   tableSchema: "string",   postgres: "text",      duckdb: "VARCHAR",   sqlite: "TEXT",    typescript: "string",  odcs: "string" },
  date:     { jsonSchema: "string",  csvw: "date",     tableSchema: "date",     postgres: "date",      duckdb: "DATE",      sqlite: "TEXT",    typescript: "string",  odcs: "date" },
  datetime: { jsonSchema: "string",  csvw: "dateTime", tableSchema: "datetime", postgres: "timestamp", duckdb: "TIMESTAMP", sqlite: "TEXT",    typescript: "string",  odcs: "timestamp" },
  time:     { jsonSchema: "string",  csvw: "time",     tableSchema: "time",     postgres: "time",      duckdb: "TIME",      sqlite: "TEXT",    typescript: "string",  odcs: "time" },
};

/** An integer's size comes from its declared range and enum, or, where those set no limit, from the data. */
export function kindOf(contract: Contract, column: Column): Kind {
  if (column.type !== "integer") return column.type;
  const declared = [column.minimum, column.maximum, ...(column.enum ?? [])].flatMap((given) =>
    given === undefined ? [] : (boundValue("integer", given) ?? []),
  );
  const beyond = (bits: bigint): boolean =>
    declared.some(
      (value) =>
        compareDecimals(value, String(2n ** bits - 1n)) > 0 || compareDecimals(value, String(-(2n ** bits))) < 0,
    );
  const bounded = column.enum !== undefined || (column.minimum !== undefined && column.maximum !== undefined);
  // A tolerated row may be outside the limits.
  const seen =
    bounded && !column.tolerances
      ? undefined
      : contract.issues.find(({ code, column_index }) => code === "large_integers" && column_index === column.index)
          ?.details.digits;
  return beyond(63n) || seen === 19 ? "huge" : beyond(53n) || seen === 16 ? "long" : "integer";
}

/** Whether it is stored as floating point, and so may hold NaN and the infinities. */
export function isFloatingPoint({ type, native = "" }: Column): boolean {
  return type === "number" && /^(?:float16|float|double)$/.test(native);
}

/** What every target calls a column. One with no name is `column_` and its index. */
export function fieldName({ name, index }: Column): string {
  return name ?? `column_${index}`;
}

/** The values of an enum. A member may be in the file's format. One that no cell could equal is left out. */
export function memberValues({ type, formats, enum: members = [] }: Column): string[] {
  const read = valueReader(type, formatsOf(type, formats));
  return [...new Set(members.flatMap((member) => plainValue(type, member) ?? read(String(member)) ?? []))];
}

export function columnsNamed({ columns }: Contract, labels: readonly string[]): Column[] {
  return labels.flatMap((label) => columns.find((column) => labelOf(column) === label) ?? []);
}

export function allowsNull(contract: Contract, column: Column): boolean {
  return column.nullable && !contract.primary_key?.includes(labelOf(column));
}

/** For one table that holds every file: the rows of a file that lacks an optional column are null in it. */
export function isNotNullInTable(contract: Contract, column: Column, lose: Lose): boolean {
  const notNull = contract.primary_key?.includes(labelOf(column)) || (!column.nullable && !column.optional);
  if (!notNull && !column.nullable) lose("null only where a file lacks the column: any row may be null");
  return notNull;
}

/** Whether the column alone is a primary or unique key. */
export function isUnique(contract: Contract, column: Column): boolean {
  return uniqueKeysOf(contract).some((key) => key.length === 1 && key[0] === labelOf(column));
}

/** Those of `fields` that the column has. */
export function declared<Field extends keyof Column>(column: Column, ...fields: Field[]): Field[] {
  return fields.filter((field) => column[field] !== undefined);
}

/** The nearest integer on the allowed side of a bound that has a fraction. */
export function roundedInward(bound: string, side: Side): string {
  const step = bound.startsWith("-") ? (side === "maximum" ? -1n : 0n) : side === "minimum" ? 1n : 0n;
  return String(BigInt(bound.split(".")[0]!) + step);
}

/** A bound as canonical text. An integer's is rounded, so that no target has to compare integers as doubles. */
export function canonicalBound(column: Column, side: Side): string | undefined {
  const given = column[side];
  const value = given === undefined ? undefined : boundValue(column.type, given);
  return value && column.type === "integer" && /^-?\d+\.\d+$/.test(value) ? roundedInward(value, side) : value;
}
