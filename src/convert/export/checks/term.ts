// One part of a check, as SQL.
import type { ValueType } from "../../../rules/checks/language/tree.js";

export interface Term {
  /** Safe as an operand: it is wholly in brackets, or it needs none and starts with none. */
  sql: string;
  type: ValueType;
  /** The value of a literal. */
  literal?: string;
  /** The furthest from zero that a number's `sql` can be. */
  most?: bigint;
  /** Whether a number has the engine's widest exact type already. */
  isWide?: boolean;
  isDouble?: boolean;
  /** No engine divides exactly, so a quotient stays `sql` over this, which is positive unless `sql` is null. */
  over?: Term;
  /** Days to add to a date. They are kept apart, since a date past the engine's last is an error or null. */
  days?: Term;
}

/** Thrown when a target cannot judge a check as `flat` does. The message is the reason. */
export class Lost extends Error {}

/** What is null in every row. It is folded away where it can be, since PostgreSQL cannot always tell its type. */
export const NULL: Term = { sql: "NULL", type: "unknown" };

/** Some operations repeat an operand, so nested ones grow exponentially. */
const LONGEST_SQL = 100_000;

export function lose(reason: string): never {
  throw new Lost(reason);
}

function limited(sql: string): string {
  return sql.length > LONGEST_SQL ? lose("its SQL would be too long") : sql;
}

export function bracketed(...words: string[]): string {
  return limited(`(${words.join(" ")})`);
}

/** Without its outer brackets. */
export function bare(sql: string): string {
  return sql.startsWith("(") ? sql.slice(1, -1) : sql;
}

export function call(name: string, ...args: string[]): string {
  return limited(`${name}(${args.map(bare).join(", ")})`);
}

export function cast(sql: string, type: string): string {
  return `CAST(${bare(sql)} AS ${type})`;
}

/** `results` has one for each condition, and may have one more, for `ELSE`. */
export function caseOf(conditions: readonly string[], results: readonly string[]): string {
  const branches = conditions.map((condition, at) => `WHEN ${bare(condition)} THEN ${bare(results[at]!)}`);
  const otherwise = results[conditions.length] ?? NULL.sql;
  return bracketed("CASE", ...branches, ...(otherwise === NULL.sql ? [] : ["ELSE", bare(otherwise)]), "END");
}

export function condition(...words: string[]): Term {
  return { sql: bracketed(...words), type: "boolean" };
}

export function joined(operator: "AND" | "OR", parts: readonly Term[]): Term {
  return parts.length === 1 ? parts[0]! : condition(parts.map(({ sql }) => sql).join(` ${operator} `));
}

/** Whether `sql` is the whole of the value. */
export function isPlain({ over, days }: Term): boolean {
  return !over && !days;
}
