import { escaped } from "../../../findings/visible.js";
import { postgresPattern } from "./postgres-pattern.js";
import { sqlText } from "./literals.js";
import { createTable, typedLiteral, type Engine } from "./sql.js";
import type { Exporter } from "../target.js";

/** A backslash means the same in an E string whatever `standard_conforming_strings` is. */
function text(value: string): string {
  const body = value
    .replaceAll("\\", "\\\\")
    .replaceAll("\n", "\\n")
    .replace(/\p{Cc}/gu, escaped);
  return (body === value ? "" : "E") + sqlText(body);
}

const POSTGRES: Engine = {
  id: "postgres",
  names: { bytes: 63, reservedColumn: /^(tableoid|[xc]min|[xc]max|ctid)$/ },
  cycles: "self",
  mostColumns: 1600,
  zonedType: "timestamptz",
  // A numeric also holds NaN, which is above every minimum, and the infinities. Both conditions fail for those.
  guard: ({ kind, name }) =>
    kind === "huge" ? `${name} % 1 = 0` : kind === "number" ? `abs(${name}) < 'Infinity'` : undefined,
  text,
  literal: typedLiteral,
  matches: (name, pattern) => {
    const translated = postgresPattern(pattern);
    return translated && `${name} ~ ${text(translated)}`;
  },
  comment: text,
};

export const toPostgres: Exporter = (contract, context) => createTable(contract, context, POSTGRES);
