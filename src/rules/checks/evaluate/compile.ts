// Turns a typed tree into closures. No text is ever run as code.
import type { Column } from "../../../contract/document.js";
import { isAggregate, type Call, type TypedTree } from "../language/tree.js";
import { ACCUMULATORS, type Accumulator } from "./aggregates.js";
import { OPERATIONS, strict } from "./operations.js";
import type { Evaluate, Value } from "./values.js";

export interface Surroundings {
  columnNamed(name: string): Column;
  /** The test for the pattern of a `matches`. */
  pattern(text: string): (text: string) => boolean;
  currentDate(): string;
  /** Whether the rows are only a part of one file. */
  isPart?: boolean;
}

export interface Program {
  /** In a check with aggregates, it takes no cells, and is run once every row has been added. */
  evaluate: Evaluate;
  /** `input` gives the value that a row adds. */
  aggregates: { node: Call<TypedTree>; input: Evaluate; accumulator: Accumulator }[];
  /** The indexes of the columns that `lag` reads. The caller keeps their last values in `previous`. */
  lagged: number[];
  previous: (string | undefined)[];
}

function constant(value: Value): Evaluate {
  return () => value;
}

export function compileCheck(tree: TypedTree, surroundings: Surroundings): Program {
  const { aggregates, lagged, previous }: Omit<Program, "evaluate"> = { aggregates: [], lagged: [], previous: [] };

  const compileCall = (node: Call<TypedTree>): Evaluate => {
    const { operation, args: nodes } = node;
    const [first, second] = nodes;
    const args = nodes.map(compile);
    if (operation === "lag" && first?.kind === "column") {
      lagged.push(surroundings.columnNamed(first.name).index);
      return () => args[0]!(previous);
    }
    if (operation === "matches" && second?.kind === "text")
      return strict(surroundings.pattern(second.value))([args[0]!], nodes);
    if (!isAggregate(operation)) return OPERATIONS[operation as keyof typeof OPERATIONS](args, nodes);
    const accumulator = ACCUMULATORS[operation](first!, surroundings.isPart === true);
    aggregates.push({ node, input: args[0] ?? constant(true), accumulator });
    return () => accumulator.result();
  };

  const compile = (node: TypedTree): Evaluate => {
    switch (node.kind) {
      case "call":
        return compileCall(node);
      case "column": {
        const { index } = surroundings.columnNamed(node.name);
        if (node.type === "unknown") return constant(undefined);
        if (node.type === "boolean") return (cells) => (cells[index] === undefined ? undefined : cells[index] === "1");
        return (cells) => cells[index];
      }
      case "current_date":
        return () => surroundings.currentDate();
      default:
        return constant(node.kind === "null" ? undefined : node.value);
    }
  };
  return { evaluate: compile(tree), aggregates, lagged, previous };
}
