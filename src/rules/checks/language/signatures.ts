// What each operation takes and gives.
import { isNumeric } from "../../../values/types.js";
import type { Operation, ValueType } from "./tree.js";

/** What an argument must be. `alike` ones must all be of one kind, as the sides of a comparison are. */
export type Parameter = "number" | "integer" | "string" | "boolean" | "date" | "any" | "alike";

/** `alike` is the widest type of the `alike` arguments, and `widest` that of the arguments which are numbers. */
export type Result = ValueType | "alike" | "widest";

export interface Signature {
  parameters: Parameter[];
  /** How many of the last parameters may be left out. */
  optional?: number;
  /** Whether the last parameter may repeat. */
  repeats?: boolean;
  result: Result;
}

const comparison: Signature = { parameters: ["alike", "alike"], result: "boolean" };
const arithmetic: Signature = { parameters: ["number", "number"], result: "widest" };
const logic: Signature = { parameters: ["boolean"], repeats: true, result: "boolean" };
const choice: Signature = { parameters: ["alike"], repeats: true, result: "alike" };
const textToText: Signature = { parameters: ["string"], result: "string" };
const textTest: Signature = { parameters: ["string", "string"], result: "boolean" };
const whole: Signature = { parameters: ["number"], result: "integer" };
const datePart: Signature = { parameters: ["date"], result: "integer" };
const same: Signature = { parameters: ["alike"], result: "alike" };
const counting: Signature = { parameters: ["any"], result: "integer" };

/** The type checker has rules of its own for `case`, and for `+` and `-` on dates. */
export const SIGNATURES: Record<Exclude<Operation, "case" | "case of">, Signature> = {
  ...{ "=": comparison, "<>": comparison, "<": comparison, "<=": comparison, ">": comparison, ">=": comparison },
  "is distinct from": comparison,
  "is null": { parameters: ["any"], result: "boolean" },
  in: { ...comparison, repeats: true },
  between: { ...comparison, repeats: true },
  ...{ and: logic, or: logic, not: logic },
  ...{ "+": arithmetic, "-": arithmetic, "*": arithmetic, "%": arithmetic },
  "/": { ...arithmetic, result: "number" },
  negate: { parameters: ["number"], result: "widest" },
  abs: { parameters: ["number"], result: "widest" },
  round: { parameters: ["number", "integer"], optional: 1, result: "widest" },
  ...{ floor: whole, ceil: whole },
  ...{ least: choice, greatest: choice, coalesce: choice },
  nullif: { ...comparison, result: "alike" },
  "||": { parameters: ["string", "string"], result: "string" },
  ...{ like: textTest, matches: textTest, lower: textToText, upper: textToText, trim: textToText },
  length: { parameters: ["string"], result: "integer" },
  substr: { parameters: ["string", "integer", "integer"], optional: 1, result: "string" },
  ...{ year: datePart, month: datePart, day: datePart },
  ...{ lag: same, min: same, max: same, count: counting, "count distinct": counting },
  "count rows": { parameters: [], result: "integer" },
  sum: { parameters: ["number"], result: "widest" },
  avg: { parameters: ["number"], result: "number" },
};

export function isDay(type: ValueType): boolean {
  return type === "date" || type === "datetime";
}

export function fits(type: ValueType, parameter: Parameter): boolean {
  if (type === "unknown" || parameter === "any" || parameter === "alike") return true;
  return parameter === "number" ? isNumeric(type) : parameter === "date" ? isDay(type) : type === parameter;
}

/** The type that values of both types can be compared as, if there is one. */
export function commonType(a: ValueType, b: ValueType): ValueType | undefined {
  if (a === b || b === "unknown") return a;
  if (a === "unknown") return b;
  return isNumeric(a) && isNumeric(b) ? "number" : isDay(a) && isDay(b) ? "datetime" : undefined;
}
