// The syntax tree of a check. Operators and functions are both operations, so that each later step has one table.
import type { ColumnType } from "../../../values/types.js";

export const COMPARISONS = ["=", "<>", "<", "<=", ">", ">="] as const;
export const AGGREGATES = ["count", "count distinct", "count rows", "sum", "min", "max", "avg"] as const;
// prettier-ignore
export const FUNCTIONS = [
  "abs", "round", "floor", "ceil", "least", "greatest", "coalesce", "nullif",
  "length", "lower", "upper", "trim", "substr", "matches", "year", "month", "day", "lag",
] as const;

export type Comparison = (typeof COMPARISONS)[number];
export type Aggregate = (typeof AGGREGATES)[number];

/**
 * - `and` and `or` have two operands or more.
 * - `x not in (…)`, `x is not null` and the like are `not` around the plain form.
 * - `case` has each condition and its result, and last the `else`. `case of` has its subject before those.
 */
export type Operation =
  | Comparison
  | Aggregate
  | (typeof FUNCTIONS)[number]
  | ("+" | "-" | "*" | "/" | "%" | "||" | "negate")
  | ("and" | "or" | "not" | "is null" | "is distinct from" | "in" | "between" | "like" | "case" | "case of");

/** A stretch of a check's text, as offsets. */
export interface Span {
  start: number;
  end: number;
}

/** A number's `value` is its canonical decimal. */
type Leaf =
  | { kind: "column"; name: string }
  | { kind: "number" | "text"; value: string }
  | { kind: "boolean"; value: boolean }
  | { kind: "null" }
  | { kind: "current_date" };

/** `Extra` is what a later step adds to every node. */
export type Tree<Extra = unknown> = Span & Extra & (Leaf | { kind: "call"; operation: Operation; args: Tree<Extra>[] });

/** `unknown` is the type of `null`, and of a column that has had no value yet. It goes with every other type. */
export type ValueType = ColumnType | "unknown";

/** A text that stands beside a date or a time has that type, and its canonical moment as its `value`. */
export type TypedTree = Tree<{ type: ValueType }>;

export type Call<Node extends Tree> = Extract<Node, { kind: "call" }>;

/** What is wrong at one place in a check. */
export interface CheckMistake extends Span {
  message: string;
}

export function isAggregate(operation: Operation): operation is Aggregate {
  return (AGGREGATES as readonly string[]).includes(operation);
}

export function isComparison(operation: string): operation is Comparison {
  return (COMPARISONS as readonly string[]).includes(operation);
}

/** A node and all the nodes below it, in the order of the text. */
export function nodesOf<Extra>(tree: Tree<Extra>): Tree<Extra>[] {
  const nodes: Tree<Extra>[] = [];
  const visit = (node: Tree<Extra>): void => {
    nodes.push(node);
    if (node.kind === "call") node.args.forEach(visit);
  };
  visit(tree);
  return nodes;
}

/** The names of the columns in a check, each once. */
export function columnsOf(tree: Tree): string[] {
  return [...new Set(nodesOf(tree).flatMap((node) => (node.kind === "column" ? node.name : [])))];
}

/** Whether a check judges each row, and not the dataset as a whole. */
export function isRowCheck(tree: Tree): boolean {
  return tree.kind === "column" || (tree.kind === "call" && !isAggregate(tree.operation) && tree.args.some(isRowCheck));
}

export function usesCurrentDate(tree: Tree): boolean {
  return nodesOf(tree).some(({ kind }) => kind === "current_date");
}

/** The pattern of each `matches`. */
export function patternsOf(tree: Tree): (Span & { value: string })[] {
  const seconds = nodesOf(tree).map((node) =>
    node.kind === "call" && node.operation === "matches" ? node.args[1] : undefined,
  );
  return seconds.flatMap((node) => (node?.kind === "text" ? node : []));
}
