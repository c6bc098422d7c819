// Finds, from the vectors of a batch, the rows that surely pass a check. It knows only comparisons of numbers, dates
// and times, joined by `and` and `or`. Every other row is given to the check itself.
import { labelOf, type Column } from "../../contract/document.js";
import { marginOf, NEAR, NULL, orderNumber, AS_WRITTEN } from "../rows/order.js";
import { hasOrderNumbers } from "../rows/vector.js";
import type { TypedBatch } from "../rule.js";
import { isComparison, nodesOf, type Comparison, type TypedTree } from "./language/tree.js";

/** Gives 1 for each row on which a condition is surely not false. */
type Sieve = (batch: TypedBatch) => Uint8Array;

/** A column, or the order number of a constant. */
type Side = Column | number;

/** For each operator, whether it holds when the left side is less, equal or greater. */
const HOLDS: Record<Comparison, number[]> = {
  "=": [0, 1, 0],
  "<>": [1, 0, 1],
  "<": [1, 0, 0],
  "<=": [1, 1, 0],
  ">": [0, 0, 1],
  ">=": [0, 1, 1],
};

function comparisonSieve(
  operator: Comparison,
  nodes: readonly TypedTree[],
  columns: readonly Column[],
): Sieve | undefined {
  const named = nodes.map((node) => columns.find((column) => node.kind === "column" && labelOf(column) === node.name));
  const lead = named.find((column) => column !== undefined);
  if (!lead || named.some((column) => column && !hasOrderNumbers(column))) return undefined;
  const [left, right] = nodes.map((node, at): Side => {
    return named[at] ?? (node.kind === "number" || node.kind === "text" ? orderNumber(lead, node.value) : NaN);
  }) as [Side, Side];
  if (Number.isNaN(left) || Number.isNaN(right)) return undefined;
  const [less, equal, greater] = HOLDS[operator] as [number, number, number];
  return ({ cells: { count }, vector }) => {
    const [a, b] = [left, right].map((side) => (typeof side === "number" ? undefined : vector(side.index)));
    const passes = new Uint8Array(count);
    for (let at = 0; at < count; at++) {
      const kindA = a ? a.kinds[at]! : AS_WRITTEN;
      const kindB = b ? b.kinds[at]! : AS_WRITTEN;
      const x = a ? a.numbers[at]! : (left as number);
      const y = b ? b.numbers[at]! : (right as number);
      if (kindA < AS_WRITTEN || kindB < AS_WRITTEN) passes[at] = kindA === NULL || kindB === NULL ? 1 : 0;
      else if (kindA !== NEAR && kindB !== NEAR) passes[at] = x < y ? less : x === y ? equal : greater;
      else if (Math.abs(x - y) > marginOf(x)) passes[at] = x < y ? less : greater;
    }
    return passes;
  };
}

function joined(sieves: readonly Sieve[], needsAll: boolean): Sieve {
  return (batch) =>
    sieves
      .map((sieve) => sieve(batch))
      .reduce((a, b) => a.map((passes, at) => (needsAll ? passes & b[at]! : passes | b[at]!)));
}

function sieveFor(node: TypedTree, columns: readonly Column[]): Sieve | undefined {
  if (node.kind !== "call") return undefined;
  const { operation, args } = node;
  if (isComparison(operation)) return comparisonSieve(operation, args, columns);
  const parts =
    operation === "between"
      ? [comparisonSieve(">=", [args[0]!, args[1]!], columns), comparisonSieve("<=", [args[0]!, args[2]!], columns)]
      : args.map((arg) => (operation === "and" || operation === "or" ? sieveFor(arg, columns) : undefined));
  const known = parts.filter((part) => part !== undefined);
  if (known.length === 0 || (operation !== "or" && known.length < parts.length)) return undefined;
  return joined(known, operation !== "or");
}

/** Undefined for a check that must see every row, as one with `lag` or a column of no type does. */
export function sieveOf(tree: TypedTree, columns: readonly Column[]): Sieve | undefined {
  const needsEveryRow = nodesOf(tree).some(
    (node) => (node.kind === "call" && node.operation === "lag") || (node.kind === "column" && node.type === "unknown"),
  );
  return needsEveryRow ? undefined : sieveFor(tree, columns);
}
