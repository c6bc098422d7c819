import { nearest } from "../../../findings/nearest.js";
import { digits } from "../../../findings/words.js";
import { canonicalDecimal } from "../../../values/decimal.js";
import { precedenceOf } from "./precedence.js";
import { SyntaxMistake, tokenize, type Token } from "./tokens.js";
import {
  AGGREGATES,
  FUNCTIONS,
  isComparison,
  type CheckMistake,
  type Operation,
  type Span,
  type Tree,
} from "./tree.js";

export const MOST_CHARACTERS = 10_000;
/** Every later step recurses through the tree, so this is what keeps them within the stack. */
export const MOST_DEPTH = 200;

/** Exact arithmetic writes out every digit. */
const MOST_EXPONENT = 1000;

const NAMES: string[] = [...FUNCTIONS, ...AGGREGATES].filter((name) => !name.includes(" "));
const OTHER_NAMES = new Map(
  Object.entries({ substring: "substr", ceiling: "ceil", len: "length", ifnull: "coalesce", mean: "avg" }),
);
/** In SQL these can stand before a text, as in `date '2024-01-31'`. Here its neighbour gives a text its type. */
const TYPE_PREFIX = /^(date|time|timestamp)$/i;

/** The operator that a token starts, when it follows an operand. */
function operatorOf({ kind, value }: Token): Operation | undefined {
  if (kind === "symbol") return value === "!=" ? "<>" : "(),".includes(value) ? undefined : (value as Operation);
  if (kind !== "keyword") return undefined;
  if (value === "is") return "is null";
  if (value === "not") return "in";
  return ["or", "and", "in", "between", "like"].includes(value) ? (value as Operation) : undefined;
}

class Parser {
  /** Mistakes after which the rest can still be read. */
  readonly mistakes: CheckMistake[] = [];
  private readonly depths = new Map<Tree, number>();
  private at = 0;
  private nesting = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Tree {
    const tree = this.expression();
    if (this.next.kind === "end") return tree;
    const follows = this.next.kind === "name" && this.tokens[this.at - 1]!.kind === "name";
    return this.fail(`expected an operator${follows ? ". A name with a space in it needs double quotes" : ""}`);
  }

  private get next(): Token {
    return this.tokens[this.at]!;
  }

  private fail(message: string, span: Span = this.next): never {
    throw new SyntaxMistake(message, span);
  }

  private take(word: string): boolean {
    const isNext = (this.next.kind === "keyword" || this.next.kind === "symbol") && this.next.value === word;
    if (isNext) this.at++;
    return isNext;
  }

  private expect(word: string): void {
    if (!this.take(word)) this.fail(`expected ${word}`);
  }

  private spanFrom(start: number): Span {
    return { start, end: this.tokens[this.at - 1]!.end };
  }

  private call(operation: Operation, args: Tree[], start: number): Tree {
    const node: Tree = { kind: "call", operation, args, ...this.spanFrom(start) };
    const depth = 1 + args.reduce((most, arg) => Math.max(most, this.depths.get(arg) ?? 0), 0);
    if (depth > MOST_DEPTH) this.tooDeep();
    this.depths.set(node, depth);
    return node;
  }

  private tooDeep(): never {
    return this.fail(`a check can be at most ${MOST_DEPTH} operations deep. Split it into several`);
  }

  /** Reads operators that bind at least as tightly as `level`. */
  private expression(level: number = 0): Tree {
    // An operand in brackets is two levels here, and one in the tree.
    if (++this.nesting > 2 * MOST_DEPTH + 1) this.tooDeep();
    const { start } = this.next;
    let left = this.operand();
    for (let last: Operation | undefined, operator; (operator = operatorOf(this.next)); last = operator) {
      if (precedenceOf(operator) < level) break;
      if (last && isComparison(last) && isComparison(operator))
        this.fail("join two comparisons with and, or use between");
      left = this.infix(operator, left, start);
    }
    this.nesting--;
    return left;
  }

  private infix(operator: Operation, left: Tree, start: number): Tree {
    const right = (): Tree => this.expression(precedenceOf(operator) + 1);
    const isTest = this.take("is");
    const negated = this.take("not");
    let node: Tree;
    if (isTest && this.take("null")) node = this.call("is null", [left], start);
    else if (isTest) {
      if (!this.take("distinct")) this.fail("expected null, or distinct from");
      this.expect("from");
      node = this.call("is distinct from", [left, right()], start);
    } else if (this.take("in")) {
      this.expect("(");
      node = this.call("in", [left, ...this.list()], start);
    } else if (this.take("between")) {
      const low = right();
      this.expect("and");
      node = this.call("between", [left, low, right()], start);
    } else if (this.take("like")) node = this.call("like", [left, right()], start);
    else if (negated) this.fail("expected in, between or like. To refuse nulls, write is not null");
    else {
      this.at++;
      const isChain = operator === "and" || operator === "or";
      const args = [left, right()];
      while (isChain && this.take(operator)) args.push(right());
      const joins = (arg: Tree): Tree[] =>
        isChain && arg.kind === "call" && arg.operation === operator ? arg.args : [arg];
      node = this.call(operator, args.flatMap(joins), start);
    }
    return negated ? this.call("not", [node], start) : node;
  }

  /** Reads up to and including the closing bracket. */
  private list(): Tree[] {
    const items = [this.expression()];
    while (this.take(",")) items.push(this.expression());
    this.expect(")");
    return items;
  }

  private operand(): Tree {
    const token = this.next;
    const { kind, value, start, end } = token;
    if (this.take("(")) {
      const inner = this.expression();
      this.expect(")");
      return inner;
    }
    if (this.take("not")) return this.call("not", [this.expression(precedenceOf("not"))], start);
    if (this.take("+")) return this.expression(precedenceOf("negate"));
    if (this.take("-")) return this.negative(this.expression(precedenceOf("negate")), start);
    if (this.take("case")) return this.cases(start);
    if (this.take("null")) return { kind: "null", start, end };
    if (this.take("current_date")) return { kind: "current_date", start, end };
    if (this.take("true") || this.take("false")) return { kind: "boolean", value: value === "true", start, end };
    if (kind === "keyword") this.fail("expected a value. A column that is named like a keyword needs double quotes");
    if (kind === "symbol" || kind === "end") this.fail("expected a value");
    this.at++;
    if (kind === "number") return { kind, value: this.number(token), start, end };
    if (kind === "text") return { kind, value, start, end };
    if (kind === "name" && this.take("(")) return this.functionCall(token);
    if (kind === "name" && TYPE_PREFIX.test(value) && this.next.kind === "text") return this.operand();
    return { kind: "column", name: value, start, end };
  }

  private number(token: Token): string {
    const value = canonicalDecimal(token.value);
    const isHeld = Math.abs(Number(value.split("e")[1] ?? 0)) <= MOST_EXPONENT;
    return isHeld ? value : this.fail(`a number can have an exponent of at most ${MOST_EXPONENT}`, token);
  }

  private negative(operand: Tree, start: number): Tree {
    if (operand.kind !== "number") return this.call("negate", [operand], start);
    const value = operand.value.startsWith("-") ? operand.value.slice(1) : canonicalDecimal(`-${operand.value}`);
    return { kind: "number", value, ...this.spanFrom(start) };
  }

  private cases(start: number): Tree {
    const args: Tree[] = [];
    const hasSubject = !this.take("when");
    if (hasSubject) {
      args.push(this.expression());
      this.expect("when");
    }
    do {
      args.push(this.expression());
      this.expect("then");
      args.push(this.expression());
    } while (this.take("when"));
    args.push(this.take("else") ? this.expression() : { kind: "null", start: this.next.start, end: this.next.end });
    this.expect("end");
    return this.call(hasSubject ? "case of" : "case", args, start);
  }

  private functionCall({ value, start, end }: Token): Tree {
    const name = value.toLowerCase();
    if (name === "count" && this.take("*")) {
      this.expect(")");
      return this.call("count rows", [], start);
    }
    const operation = name === "count" && this.take("distinct") ? "count distinct" : (name as Operation);
    const args = this.take(")") ? [] : this.list();
    if (NAMES.includes(name)) return this.call(operation, args, start);
    const near = OTHER_NAMES.get(name) ?? nearest(name, NAMES);
    const advice = near === undefined ? `The functions are ${NAMES.join(", ")}.` : `Did you mean ${near}?`;
    this.mistakes.push({ start, end, message: `there is no function ${value}. ${advice}` });
    return { kind: "null", ...this.spanFrom(start) };
  }
}

/** There is a `tree` unless a mistake stopped the parser. It means what the text does only if there is no mistake. */
export interface Parsed {
  tree?: Tree;
  mistakes: CheckMistake[];
}

/** A check that `printCheck` wrote may be longer than its source, so `isPrinted` lifts the limit of length. */
export function parseCheck(text: string, { isPrinted = false }: { isPrinted?: boolean } = {}): Parsed {
  if (text.length > MOST_CHARACTERS && !isPrinted) {
    const message = `a check can have at most ${digits(MOST_CHARACTERS)} characters. Split it into several`;
    return { mistakes: [{ message, start: MOST_CHARACTERS, end: text.length }] };
  }
  let parser: Parser | undefined;
  try {
    parser = new Parser(tokenize(text));
    return { tree: parser.whole(), mistakes: parser.mistakes };
  } catch (error) {
    if (error instanceof SyntaxMistake) return { mistakes: [...(parser?.mistakes ?? []), error.mistake] };
    throw error;
  }
}
