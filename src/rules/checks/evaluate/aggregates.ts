import { KeySet } from "../../keys/key-set.js";
import type { Aggregate, TypedTree } from "../language/tree.js";
import { add, bounded, divide, numberKey, type Exact } from "./numbers.js";
import { isNumber, orderOf, type Value } from "./values.js";

/** An aggregate while the rows are read. Only that of `count(distinct)` grows with them. */
export interface Accumulator {
  /** It is never given a null. */
  add(value: Value): void;
  result(): Value;
  close?(): void;
}

function counter(): Accumulator {
  let count = 0;
  return { add: () => void count++, result: () => String(count) };
}

function distinctCounter(node: TypedTree): Accumulator {
  const [seen, count] = [new KeySet(), counter()];
  // A cell is canonical already, and a calculated number is not.
  const isCalculated = isNumber(node.type) && node.kind !== "column";
  return {
    add(value): void {
      if (!seen.add(isCalculated ? numberKey(value as Exact) : String(value), 0, 0, 0)) count.add(value);
    },
    result: count.result,
    close: () => seen.close(),
  };
}

function summer(finish: (total: Exact, count: number) => Exact): Accumulator {
  let [total, count]: [Exact, number] = ["0", 0];
  return {
    add(value): void {
      total = bounded(add(total, value as Exact));
      count++;
    },
    result: () => (count === 0 ? undefined : finish(total, count)),
  };
}

function extreme(node: TypedTree, sign: 1 | -1): Accumulator {
  const order = orderOf([node]);
  let best: Value;
  return {
    add(value): void {
      if (best === undefined || order(value, best) * sign > 0) best = value;
    },
    result: () => best,
  };
}

/** Each takes the node whose values it will be given. */
export const ACCUMULATORS: Record<Aggregate, (node: TypedTree) => Accumulator> = {
  count: counter,
  "count rows": counter,
  "count distinct": distinctCounter,
  sum: () => summer((total) => total),
  avg: () => summer((total, count) => divide(total, String(count))),
  min: (node) => extreme(node, -1),
  max: (node) => extreme(node, 1),
};
