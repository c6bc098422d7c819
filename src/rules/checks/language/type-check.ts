import { plainValue } from "../../../contract/declared-values.js";
import { isUndecided, labelOf, type Column } from "../../../contract/document.js";
import { rivalChoices } from "../../../contract/infer/infer.js";
import { noSuchColumn } from "../../../contract/infer/overrides.js";
import { plural } from "../../../findings/words.js";
import { isTemporal } from "../../../values/types.js";
import { printCheck } from "./print.js";
import { commonType, fits, isDay, SIGNATURES, type Parameter, type Signature } from "./signatures.js";
import { isAggregate, isRowCheck, nodesOf, type Call, type CheckMistake, type Span } from "./tree.js";
import type { Tree, TypedTree, ValueType } from "./tree.js";

const LONGEST_SHOWN = 40;

function withArticle(type: ValueType | Parameter): string {
  return `${type === "integer" ? "an" : "a"} ${type}`;
}

function described(node: TypedTree): string {
  const text = printCheck(node);
  return `${text.length > LONGEST_SHOWN ? "this" : text} is ${withArticle(node.type)}`;
}

/** Gives each node its type. A node with a mistake is `unknown`, so that one mistake causes no other. */
class TypeChecker {
  readonly mistakes: CheckMistake[] = [];

  constructor(
    private readonly source: string,
    private readonly columns: readonly Column[],
  ) {}

  complain({ start, end }: Span, message: string): "unknown" {
    this.mistakes.push({ start, end, message });
    return "unknown";
  }

  /** `readsValue` is false where only the presence of a value matters. */
  typed(node: Tree, readsValue: boolean = true): TypedTree {
    switch (node.kind) {
      case "column":
        return { ...node, type: this.columnType(node, readsValue) };
      case "number":
        return { ...node, type: node.value.includes(".") ? "number" : "integer" };
      case "call": {
        const readsArgs = node.operation !== "is null" && node.operation !== "count";
        const call = { ...node, type: "unknown" as const, args: node.args.map((arg) => this.typed(arg, readsArgs)) };
        return { ...call, type: this.callType(call) };
      }
      default: {
        const types = { text: "string", boolean: "boolean", null: "unknown", current_date: "date" } as const;
        return { ...node, type: types[node.kind] };
      }
    }
  }

  private columnType(node: Span & { name: string }, readsValue: boolean): ValueType {
    const column = this.columns.find((each) => labelOf(each) === node.name);
    if (!column) {
      const advice = this.source[node.start] === '"' ? " Text goes in single quotes." : "";
      return this.complain(
        node,
        noSuchColumn(
          node.name,
          this.columns.map(({ name }) => name),
          "name",
        ) + advice,
      );
    }
    if (readsValue && isUndecided(column))
      this.complain(node, `its values fit rival readings, so a check on it needs ${rivalChoices(column)}`);
    return readsValue && column.provisional && !column.overrides?.type ? "unknown" : column.type;
  }

  private expect(node: TypedTree, parameter: Parameter): void {
    if (!fits(node.type, parameter)) this.complain(node, `expected ${withArticle(parameter)}, but ${described(node)}`);
  }

  /** Reads a text as the date or time that it stands beside. */
  private readAsMoment(node: TypedTree, beside: ValueType): void {
    if (node.kind !== "text" || beside === "unknown" || !isTemporal(beside)) return;
    const kinds = beside === "time" ? (["time"] as const) : (["date", "datetime"] as const);
    const text = node.value.replace(/^(\S+) (?=\d)/, "$1T");
    const kind = kinds.find((each) => plainValue(each, text) !== undefined);
    const sample = beside === "time" ? "'17:30:00'" : "'2024-01-31'";
    if (kind) node.value = plainValue(kind, text)!;
    node.type = kind ?? this.complain(node, `expected an ISO 8601 ${beside}, such as ${sample}`);
  }

  /** The one type of several values that are compared, or that stand in for each other. */
  private alike(nodes: readonly TypedTree[]): ValueType {
    const lead = nodes.find(({ kind, type }) => kind !== "text" && type !== "unknown");
    let type = lead?.type ?? "unknown";
    for (const node of nodes) {
      this.readAsMoment(node, type);
      const common = commonType(type, node.type);
      if (common) type = common;
      else {
        const pair = [lead!, node].sort((a, b) => a.start - b.start);
        return this.complain({ start: pair[0]!.start, end: pair[1]!.end }, pair.map(described).join(", and "));
      }
    }
    return type;
  }

  private caseType({ operation, args }: Call<TypedTree>): ValueType {
    const branches = args.slice(operation === "case of" ? 1 : 0, -1);
    const conditions = branches.filter((_, at) => at % 2 === 0);
    if (operation === "case of") this.alike([args[0]!, ...conditions]);
    else for (const condition of conditions) this.expect(condition, "boolean");
    return this.alike([...branches.filter((_, at) => at % 2 === 1), args.at(-1)!]);
  }

  /** Undefined unless one side is a date. */
  private dateArithmetic({ operation, args }: Call<TypedTree>): ValueType | undefined {
    const [left, right] = args as [TypedTree, TypedTree];
    const isDated = args.some(({ type }) => isDay(type));
    if (isDated || left.kind === "text") for (const arg of args) this.readAsMoment(arg, "date");
    if (operation === "-" && isDay(right.type)) {
      const odd = args.find(({ type }) => type !== "date" && type !== "unknown");
      return odd ? this.complain(odd, `only two dates can be subtracted, but ${described(odd)}`) : "integer";
    }
    const [date, days] = isDay(left.type) ? [left, right] : [right, left];
    // What is unknown may yet prove to be a date, or a number of days.
    if (!isDay(date.type))
      return args.some(({ type }) => type === "unknown") && args.every(({ type }) => fits(type, "integer"))
        ? "unknown"
        : undefined;
    this.expect(days, "integer");
    return operation === "-" && days.type === "unknown" ? "unknown" : date.type;
  }

  private hasArity(call: Call<TypedTree>, { parameters, optional = 0, repeats }: Signature): boolean {
    const [least, most] = [parameters.length - optional, repeats ? Infinity : parameters.length];
    if (call.args.length >= least && call.args.length <= most) return true;
    const count = repeats
      ? `at least ${plural(least, "value")}`
      : `${optional ? `${least} or ` : ""}${plural(most, "value")}`;
    this.complain(call, `${call.operation} takes ${count}`);
    return false;
  }

  private callType(call: Call<TypedTree>): ValueType {
    const { operation, args } = call;
    if (operation === "case" || operation === "case of") return this.caseType(call);
    const signature = SIGNATURES[operation];
    if (!this.hasArity(call, signature)) return "unknown";
    const ofDates = operation === "+" || operation === "-" ? this.dateArithmetic(call) : undefined;
    if (ofDates) return ofDates;
    if (operation === "lag" && args[0]!.kind !== "column") this.complain(args[0]!, "lag takes the name of a column");
    if (operation === "matches" && args[1]!.kind !== "text")
      this.complain(args[1]!, "the pattern must be a text in single quotes");

    const { parameters, result } = signature;
    const parameterAt = (at: number): Parameter => parameters[at] ?? parameters.at(-1)!;
    for (const [at, arg] of args.entries()) this.expect(arg, parameterAt(at));
    const alike = this.alike(args.filter((_, at) => parameterAt(at) === "alike"));
    if (result !== "widest") return result === "alike" ? alike : result;
    const isRoundedWhole = operation === "round" && args.length === 1;
    return !isRoundedWhole && args.some(({ type }) => type === "number") ? "number" : "integer";
  }
}

/** The first column that stands outside every aggregate. */
function bareColumn(tree: Tree): Tree {
  return tree.kind === "call" ? bareColumn(tree.args.find(isRowCheck)!) : tree;
}

/** `source` is the text that was parsed. The typed tree can be compiled only if there is no mistake. */
export function typeCheck(
  tree: Tree,
  source: string,
  columns: readonly Column[],
): { typed: TypedTree; mistakes: CheckMistake[] } {
  const checker = new TypeChecker(source, columns);
  const typed = checker.typed(tree);
  const aggregatesIn = (node: Tree): Call<Tree>[] =>
    nodesOf(node).filter((each): each is Call<Tree> => each.kind === "call" && isAggregate(each.operation));
  const aggregates = aggregatesIn(tree);
  const [nested] = aggregates.flatMap(({ args }) => args.flatMap(aggregatesIn));
  if (nested) checker.complain(nested, "an aggregate cannot be inside another");
  if (aggregates.length > 0 && isRowCheck(tree))
    checker.complain(
      bareColumn(tree),
      "a check has aggregates or bare columns, never both. Put this column inside one, such as min or max",
    );
  if (!fits(typed.type, "boolean")) checker.complain(typed, `a check must be true or false, but ${described(typed)}`);
  return { typed, mistakes: checker.mistakes };
}
