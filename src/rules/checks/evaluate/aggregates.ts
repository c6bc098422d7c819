import { KeySet } from "../../keys/key-set.js";
import type { Aggregate, TypedTree } from "../language/tree.js";
import { add, bounded, divide, numberKey, type Exact } from "./numbers.js";
import { isNumber, orderOf, type Value } from "./values.js";

/** An aggregate while the rows are read. Only that of `count(distinct)` grows with them. */
export interface Accumulator {
  /** It is never given a null. */
  add(value: Value): void;
  result(): Value;
  /** What it has of one part of a file, as plain data, for `merge` on another thread. */
  state(): unknown;
  merge(state: unknown): void;
  close?(): void;
}

function counter(): Accumulator {
  let count = 0;
  return {
    add: () => void count++,
    result: () => String(count),
    state: () => count,
    merge: (more) => void (count += more as number),
  };
}

function distinctCounter(node: TypedTree, isPart: boolean): Accumulator {
  const [seen, inPart] = [new KeySet(), new Set<string>()];
  // A cell is canonical already, and a calculated number is not.
  const isCalculated = isNumber(node.type) && node.kind !== "column";
  const addKey = (key: string): void => void (isPart ? inPart.add(key) : seen.add(key, 0, 0, 0));
  return {
    add: (value) => addKey(isCalculated ? numberKey(value as Exact) : String(value)),
    result: () => String(seen.size),
    state: () => [...inPart],
    merge: (keys) => (keys as string[]).forEach(addKey),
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
    state: () => [total, count],
    merge(state): void {
      const [more, many] = state as [Exact, number];
      [total, count] = [bounded(add(total, more)), count + many];
    },
  };
}

function extreme(node: TypedTree, sign: 1 | -1): Accumulator {
  const order = orderOf([node]);
  let best: Value;
  const take = (value: Value): void => {
    if (best === undefined || (value !== undefined && order(value, best) * sign > 0)) best = value;
  };
  return { add: take, result: () => best, state: () => best, merge: (state) => take(state as Value) };
}

/** Each takes the node whose values it will be given. */
export const ACCUMULATORS: Record<Aggregate, (node: TypedTree, isPart: boolean) => Accumulator> = {
  count: counter,
  "count rows": counter,
  "count distinct": distinctCounter,
  sum: () => summer((total) => total),
  avg: () => summer((total, count) => divide(total, String(count))),
  min: (node) => extreme(node, -1),
  max: (node) => extreme(node, 1),
};
