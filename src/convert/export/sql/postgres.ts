import { escaped } from "../../../findings/visible.js";
import { postgresPattern } from "./postgres-pattern.js";
import { sqlText } from "./literals.js";
import { NAME_RULES } from "./names.js";
import { createTable, typedLiteral, type Engine, type SqlColumn } from "./sql.js";
import type { Exporter } from "../target.js";

/** A backslash means the same in an E string whatever `standard_conforming_strings` is. */
function text(value: string): string {
  const body = value
    .replaceAll("\\", "\\\\")
    .replaceAll("\n", "\\n")
    .replace(/\p{Cc}/gu, escaped);
  return (body === value ? "" : "E") + sqlText(body);
}

/** A numeric also holds NaN, which is above every other number, and the infinities. */
function guard({ kind, name, infinity, nan }: SqlColumn): string | undefined {
  if (kind === "huge") return `${name} % 1 = 0`;
  if (kind !== "number" || (infinity && nan)) return undefined;
  return infinity ? `${name} <> 'NaN'` : `abs(${name}) ${nan ? "<>" : "<"} 'Infinity'`;
}

const POSTGRES: Engine = {
  id: "postgres",
  names: NAME_RULES.postgres,
  cycles: "self",
  mostColumns: 1600,
  zonedType: "timestamptz",
  guard,
  text,
  literal: typedLiteral,
  matches: (name, pattern) => {
    const translated = postgresPattern(pattern);
    return translated && `${name} ~ ${text(translated)}`;
  },
  comment: text,
};

export const toPostgres: Exporter = (contract, context) => createTable(contract, context, POSTGRES);
