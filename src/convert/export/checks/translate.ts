// Writes a check as SQL that judges every row as `flat` does, or throws `Lost` with the reason why there is none.
import { visible } from "../../../findings/visible.js";
import { isDay } from "../../../rules/checks/language/signatures.js";
import type { Aggregate, Call, Operation, TypedTree } from "../../../rules/checks/language/tree.js";
import type { Storage } from "../sql/keys.js";
import { Comparer, isNull } from "./compare.js";
import type { Dialect, MomentType } from "./dialect.js";
import { Arithmetic, integer, MOST_IN_DOUBLE, numberLiteral, ONE, ZERO } from "./numbers.js";
import { bare, bracketed, call, caseOf, cast, condition, joined, lose, NULL, type Term } from "./term.js";

export interface StoredColumn extends Storage {
  /** In quotes. */
  name: string;
}

export interface Table {
  dialect: Dialect;
  column(label: string): StoredColumn;
  /** Whether the SQL runs as a query, and so may read the clock. */
  isQuery: boolean;
}

const MOST_ROWS = 2n ** 40n;
const MOST_CHARACTERS = 2n ** 30n;
/** The engines refuse a tree that is 1,000 deep, and each operand of AND and OR is a level of theirs. */
const MOST_LEVELS = 400;
const MOST_NODES = 20_000;

/** The operations that can have a value when an argument is null. */
// prettier-ignore
const TAKE_NULL: Operation[] = [
  "and", "or", "is null", "is distinct from", "in", "between", "case", "case of",
  "coalesce", "nullif", "least", "greatest", "count", "count distinct",
];

class Translator {
  private readonly dialect: Dialect;
  private readonly numbers: Arithmetic;
  private readonly comparer: Comparer;

  constructor(private readonly table: Table) {
    this.dialect = table.dialect;
    this.numbers = new Arithmetic(this.dialect);
    this.comparer = new Comparer(this.dialect, this.numbers);
  }

  term(node: TypedTree): Term {
    switch (node.kind) {
      case "null":
        return NULL;
      case "boolean":
        return { sql: this.dialect.boolean(node.value), type: "boolean" };
      case "number":
        return numberLiteral(node.value);
      case "text":
        return node.type === "string" ? this.text(node.value) : this.moment(node.value, node.type as MomentType);
      case "current_date":
        if (!this.table.isQuery) lose("a constraint cannot depend on current_date");
        return { sql: cast("current_timestamp AT TIME ZONE 'UTC'", "date"), type: "date" };
      case "column":
        return this.column(node);
      case "call":
        return this.call(node);
    }
  }

  private text(value: string): Term {
    if (/[\0\p{Cs}]/u.test(value)) lose("it has a text that SQL cannot hold");
    const sql = this.dialect.text(value);
    return { sql: sql.includes(" || ") ? bracketed(sql) : sql, type: "string", literal: value };
  }

  private moment(value: string, type: MomentType): Term {
    const isHeld = type === "time" ? value < "24" : /^(?!0000)\d{4}-/.test(value);
    if (!isHeld || /\.\d{7}/.test(value)) lose(`SQL has no ${type} ${value}`);
    return { sql: this.dialect.momentLiteral(value, type), type, literal: value };
  }

  private column({ name: label, type }: TypedTree & { name: string }): Term {
    const { name, kind, zoned } = this.table.column(label);
    const { integers } = this.dialect;
    if (type === "unknown") lose(`${label} has no type yet`);
    if (type !== (kind === "long" || kind === "huge" ? "integer" : kind)) lose(`${label} is held as another type`);
    switch (kind) {
      case "huge":
        if (integers) lose(`${label} has integers past 64 bits`);
        return { ...integer(name, 2n ** 128n), isWide: true };
      case "integer":
      case "long":
        return integer(name, kind === "long" ? 2n ** 63n - 1n : MOST_IN_DOUBLE);
      case "number":
        return { sql: name, type, most: MOST_IN_DOUBLE, isDouble: !!integers };
      case "string":
      case "boolean":
        return { sql: name, type };
      default:
        return { sql: this.dialect.momentColumn(name, kind, zoned), type };
    }
  }

  private call({ operation, args: nodes }: Call<TypedTree>): Term {
    const [first] = nodes;
    if (operation === "lag") lose("lag needs the order of the rows, and a table has none");
    // Whether a column is null does not depend on how it is held.
    if ((operation === "is null" || operation === "count") && first?.kind === "column")
      return this.operate(operation, [{ sql: this.table.column(first.name).name, type: first.type }]);
    if (operation === "not" && first?.kind === "call" && first.operation === "is null") {
      const { sql } = this.call(first);
      const isSimple = first.args[0]!.kind === "column";
      return isSimple ? condition(bare(sql).slice(0, -"NULL".length) + "NOT NULL") : condition("NOT", sql);
    }
    const args = nodes.map((node) => this.term(node));
    return args.includes(NULL) && !TAKE_NULL.includes(operation) ? NULL : this.operate(operation, args);
  }

  private operate(operation: Exclude<Operation, "lag">, args: Term[]): Term {
    const { dialect, numbers, comparer } = this;
    const [a, b, c] = args as [Term, Term, Term];
    switch (operation) {
      case "=":
      case "<>":
      case "<":
      case "<=":
      case ">":
      case ">=":
        return comparer.compare(operation, a, b);
      case "and":
      case "or":
        return joined(operation === "and" ? "AND" : "OR", args);
      case "not":
        return condition("NOT", a.sql);
      case "is null":
        return isNull(a);
      case "is distinct from":
        return comparer.isDistinct(a, b);
      case "in":
        return comparer.isIn(args);
      case "between":
        return comparer.isBetween(a, b, c);
      case "case":
      case "case of":
        return operation === "case" ? this.cases(args) : this.cases(args.slice(1), a);
      case "coalesce":
        return comparer.coalesce(args);
      case "nullif":
        return comparer.nullif(a, b);
      case "least":
      case "greatest":
        return comparer.extreme(operation, args);

      case "+":
      case "-":
        return isDay(a.type) || isDay(b.type) ? this.dateArithmetic(a, operation, b) : numbers.combine(a, operation, b);
      case "%":
        return numbers.combine(a, operation, b);
      case "*":
        return numbers.multiply(a, b);
      case "/":
        return numbers.divide(a, b);
      case "negate":
        return numbers.negate(a);
      case "abs":
        return numbers.absolute(a);
      case "floor":
        return numbers.floor(a);
      case "ceil":
        return numbers.negate(numbers.floor(numbers.negate(a)));
      case "round":
        return numbers.round(a, b);

      case "||":
        return { sql: bracketed(a.sql, "||", b.sql), type: "string" };
      case "like":
        return { sql: dialect.like(a.sql, b), type: "boolean" };
      case "matches":
        return condition(
          dialect.matches?.(a.sql, b.literal!) ?? lose(`the pattern ${visible(b.literal!)} has no equivalent`),
        );
      case "length":
        return integer(call("length", a.sql), MOST_CHARACTERS);
      case "lower":
      case "upper":
        if (!dialect.hasLetterCase) lose(`${operation} may treat letters outside ASCII differently`);
        return { sql: call(operation, a.sql), type: "string" };
      case "trim":
        return { sql: dialect.trim(a.sql), type: "string" };
      case "substr":
        return { sql: this.substring(a, b, c), type: "string" };

      case "year":
      case "month":
      case "day":
        if (a.days) lose(`it takes the ${operation} of a moved date, which may be past the engine's last`);
        return integer(dialect.datePart(operation, a), 10_000n);
      default:
        return this.aggregate(operation, a);
    }
  }

  private cases(args: Term[], subject?: Term): Term {
    const tests = args.slice(0, -1).filter((_, at) => at % 2 === 0);
    const conditions = subject ? tests.map((test) => this.comparer.compare("=", subject, test)) : tests;
    return this.comparer.choose(conditions, [...args.filter((_, at) => at % 2 === 1), args.at(-1)!]);
  }

  private dateArithmetic(a: Term, operator: "+" | "-", b: Term): Term {
    const { numbers } = this;
    if (isDay(a.type) && isDay(b.type))
      return numbers.combine(
        this.comparer.daysBetween(a, b),
        "+",
        numbers.combine(a.days ?? ZERO, "-", b.days ?? ZERO),
      );
    const [date, days] = isDay(a.type) ? [a, b] : [b, a];
    return { ...date, days: numbers.combine(date.days ?? ZERO, operator, days) };
  }

  /** The engines agree only when the start is 1 or more and the length is not negative, so others are turned into such. */
  private substring(text: Term, from: Term, length: Term | undefined): string {
    const { numbers, comparer } = this;
    const isAtLeast = ({ literal, most }: Term, least: number): boolean =>
      Number(literal) >= least && most! < MOST_CHARACTERS;
    if (isAtLeast(from, 1) && (!length || isAtLeast(length, 0)))
      return call("substr", text.sql, from.sql, ...(length ? [length.sql] : []));

    const ifNegative = (number: Term, then: Term, otherwise: Term): Term => {
      if (number.literal) return number.literal.startsWith("-") ? then : otherwise;
      return comparer.choose([comparer.compare("<", number, ZERO)], [then, otherwise]);
    };
    const clamped = (place: Term): string => {
      const most = numberLiteral(MOST_CHARACTERS);
      const outside = [comparer.compare("<", place, ONE).sql, comparer.compare(">", place, most).sql];
      return cast(caseOf(outside, [ONE.sql, most.sql, place.sql]), "integer");
    };
    const afterLast = numbers.combine(integer(call("length", text.sql), MOST_CHARACTERS), "+", ONE);
    const start = ifNegative(from, numbers.combine(afterLast, "+", from), from);
    if (!length) return call("substr", text.sql, clamped(start));
    const end = numbers.combine(start, "+", length);
    const [low, high] = [ifNegative(length, end, start), ifNegative(length, start, end)].map(clamped);
    return call("substr", text.sql, low!, bracketed(high!, "-", low!));
  }

  private aggregate(operation: Aggregate, value: Term): Term {
    if (operation === "count rows") return integer("count(*)", MOST_ROWS);
    const isMovedUnevenly = value.days && !value.days.literal;
    if (operation === "count")
      return integer(
        call("count", isMovedUnevenly ? caseOf([`NOT ${isNull(value).sql}`], ["1"]) : value.sql),
        MOST_ROWS,
      );
    if (isMovedUnevenly || (value.over && !value.over.literal))
      lose(`it takes an aggregate of ${value.over ? "quotients, which the engine would round" : "moved dates"}`);
    if (operation === "count distinct") return integer(`count(DISTINCT ${bare(value.sql)})`, MOST_ROWS);
    if (operation === "min" || operation === "max") {
      const [held] = value.literal && value.type === "number" ? this.numbers.alike([value], false) : [value];
      return { ...held!, sql: call(operation, this.comparer.ordered(held!)), literal: undefined };
    }
    const [top, over] = this.numbers.parts(value);
    const total = { ...top, sql: call("sum", top.sql), literal: undefined, most: top.most! * MOST_ROWS };
    const sum = this.numbers.divide(total, over);
    return operation === "sum" ? sum : this.numbers.divide(sum, this.aggregate("count", value));
  }
}

function levelsOf(node: TypedTree): number {
  if (node.kind !== "call") return 0;
  const own = node.operation === "and" || node.operation === "or" ? node.args.length : 1;
  return own + Math.max(0, ...node.args.map(levelsOf));
}

/** The engines copy the first argument of some operations, so nesting those takes them exponential time. */
function expandedSize(node: TypedTree): number {
  if (node.kind !== "call") return 1;
  const sizes = node.args.map(expandedSize);
  const copy = ["between", "in", "nullif"].includes(node.operation) ? sizes[0]! : 0;
  return sizes.reduce((total, size) => total + size, 1 + copy);
}

function nestingOf(sql: string): number {
  let [depth, most] = [0, 0];
  for (const [token] of sql.matchAll(/'[^']*'|"[^"]*"|[()]|\bCASE\b|\bEND\b/g)) {
    if (token === "(" || token === "CASE") most = Math.max(most, ++depth);
    else if (token === ")" || token === "END") depth--;
  }
  return most;
}

/** A condition with no outer brackets. */
export function conditionSql(tree: TypedTree, table: Table): string {
  const sql = bare(new Translator(table).term(tree).sql);
  if (levelsOf(tree) > MOST_LEVELS || expandedSize(tree) > MOST_NODES || nestingOf(sql) > table.dialect.mostNesting)
    lose("it is too deep for the engine");
  return sql;
}
