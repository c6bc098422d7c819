import { sqlText, textWithCalls } from "./literals.js";
import { NAME_RULES } from "./names.js";
import { createTable, typedLiteral, type Engine } from "./sql.js";
import type { Exporter } from "../target.js";
import { TYPES } from "../columns.js";

const text = (value: string): string => textWithCalls(value, "chr");

const DUCKDB: Engine = {
  id: "duckdb",
  names: NAME_RULES.duckdb,
  cycles: "none",
  zonedType: "TIMESTAMPTZ",
  guard: ({ kind, name, infinity, nan, lose }) => {
    if (kind !== "number") return undefined;
    lose("digits past the 15th, since a number is held as a double");
    if (infinity && nan) return undefined;
    return infinity ? `NOT isnan(${name})` : nan ? `NOT isinf(${name})` : `isfinite(${name})`;
  },
  text,
  // A bare literal of many digits is read as a double, or as a decimal that converts to a neighbouring one.
  literal: (value, column) =>
    column.kind === "huge" || (column.kind === "number" && value.length > 15)
      ? `'${value}'::${TYPES[column.kind].duckdb}`
      : typedLiteral(value, column),
  matches: (name, pattern) => `regexp_full_match(${name}, ${text(pattern)})`,
  comment: sqlText,
};

export const toDuckdb: Exporter = (contract, context) => {
  if (contract.columns.some(({ type }) => type === "integer")) {
    context.lose("that an integer has no fraction: DuckDB drops one before any check sees it");
  }
  return createTable(contract, context, DUCKDB);
};
