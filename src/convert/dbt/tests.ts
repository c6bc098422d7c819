/* Reads dbt's data tests as rules. */
import type { ColumnDeclaration, Scalar, Tolerance } from "../../contract/declarations.js";
import { isObject } from "../../csvw/metadata/place.js";
import { omitUndefined } from "../../findings/finding.js";
import type { Lose } from "../imported.js";
import { rendered } from "./properties.js";

export interface DataTest {
  kind: string;
  /** Its arguments and its config, which dbt takes beside the name or under `arguments` and `config`. */
  options: Record<string, unknown>;
  tolerance: Tolerance;
}

/** These tests count the values that fail, unless their `fail_calc` says otherwise. */
const COUNT_VALUES = ["unique", "accepted_values"];

function toleranceOf(kind: string, options: DataTest["options"], lose: Lose): Tolerance {
  const warns = String(options.severity).toLowerCase() === "warn";
  const threshold = String((warns ? options.warn_if : options.error_if) ?? "!=0").replaceAll(" ", "");
  const [, operator, count] = /^(>=?)(\d{1,15})$/.exec(threshold) ?? [];
  if (!operator && !/^(!=|<>)0$/.test(threshold))
    lose(`the threshold ${threshold} of ${kind} is left out: one row fails it`);
  const tolerate = operator ? Math.max(0, Number(count) - (operator === ">=" ? 1 : 0)) : 0;
  if (tolerate > 0 && (COUNT_VALUES.includes(kind) || options.fail_calc))
    lose(`the threshold of ${kind} now counts rows`);
  return omitUndefined({ level: warns ? ("warning" as const) : undefined, tolerate: tolerate || undefined });
}

/** The tests that are enabled and cover every row. */
export function dataTests(given: readonly (string | Record<string, unknown>)[], lose: Lose): DataTest[] {
  return given.flatMap((entry): DataTest[] => {
    const named =
      typeof entry === "string" ? [entry] : entry.test_name ? [entry.test_name, entry] : Object.entries(entry)[0];
    const [kind, body] = [String(named?.[0]), isObject(named?.[1]) ? named[1] : {}];
    const options = Object.assign({}, body, ...[body.arguments, body.config].filter(isObject)) as DataTest["options"];
    if (options.enabled === false) return [];
    if (!options.where) return [{ kind, options, tolerance: toleranceOf(kind, options, lose) }];
    lose(`the test ${kind} is left out: it has a where`);
    return [];
  });
}

/** A value that dbt writes into SQL. Undefined when it is an expression. */
function literal(given: unknown, isQuoted: boolean): Scalar | undefined {
  if (typeof given === "boolean" || typeof given === "number") return given;
  const sql = typeof given === "string" ? rendered(given) : undefined;
  if (sql === undefined || isQuoted) return sql?.replaceAll("''", "'");
  if (/^(true|false)$/i.test(sql)) return sql.toLowerCase() === "true";
  return /^-?\d+(\.\d+)?$/.test(sql) ? sql : /^'((?:[^']|'')*)'$/.exec(sql)?.[1]?.replaceAll("''", "'");
}

/** What a test of one column declares. Undefined when no constraint does the same. */
export function testConstraints({ kind, options }: DataTest): ColumnDeclaration | undefined {
  if (kind === "not_null") return { nullable: false };
  if (kind === "unique") return { unique: true };
  if (kind === "accepted_values" && Array.isArray(options.values) && options.values.length > 0) {
    const members = options.values.map((value) => literal(value, options.quote !== false));
    return members.every((member) => member !== undefined) ? { enum: members } : undefined;
  }
  if (kind !== "dbt_utils.accepted_range") return undefined;
  const given = [options.min_value, options.max_value];
  const [minimum, maximum] = given.map((value) => literal(value, false));
  const isLost = [minimum, maximum].some((bound, at) => bound === undefined && given[at] != null);
  return isLost || typeof minimum === "boolean" || typeof maximum === "boolean"
    ? undefined
    : omitUndefined({ minimum, maximum });
}
