import { compareText } from "../../../findings/words.js";
import type { TypedTree, ValueType } from "../language/tree.js";
import { compareNumbers, type Exact } from "./numbers.js";
import { compareCodePoints } from "./texts.js";

/** A string, a date and a time are texts. Null is undefined. The type checker has made sure which kind stands where. */
export type Value = Exact | boolean | undefined;

/** The values of one row, by each column's index in the contract. */
export type Cells = readonly (string | undefined)[];

/** One node of a check, ready to run. */
export type Evaluate = (cells: Cells) => Value;

/** It is never given a null. */
export type Order = (a: Value, b: Value) => number;

export function isNumber(type: ValueType): boolean {
  return type === "integer" || type === "number";
}

/** How the values of some nodes, which are all of one kind, are ordered. */
export function orderOf(nodes: readonly TypedTree[]): Order {
  const type = nodes.find((node) => node.type !== "unknown")?.type ?? "string";
  if (type === "boolean") return (a, b) => Number(a) - Number(b);
  return (isNumber(type) ? compareNumbers : type === "string" ? compareCodePoints : compareText) as Order;
}
