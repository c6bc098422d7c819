// Writes a tree as text. Two checks mean the same when they print the same.
import { precedenceOf } from "./precedence.js";
import { columnText } from "./tokens.js";
import { isComparison, type Call, type Operation, type Tree } from "./tree.js";

/** These are written with their `not` inside, as in `x not in (…)`. */
const TESTS: Operation[] = ["is null", "is distinct from", "in", "between", "like"];

/** The test that a `not` goes inside of, if any. */
function negatedTest({ operation, args: [inner] }: Call<Tree>): Call<Tree> | undefined {
  return operation === "not" && inner!.kind === "call" && TESTS.includes(inner!.operation)
    ? (inner as Call<Tree>)
    : undefined;
}

export function textLiteral(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function casesText(hasSubject: boolean, args: string[]): string {
  const words = hasSubject ? ["case", args.shift()!] : ["case"];
  while (args.length > 1) words.push("when", args.shift()!, "then", args.shift()!);
  return [...words, ...(args[0] === "null" ? [] : ["else", args[0]]), "end"].join(" ");
}

/** `renamed` gives the name to write for each column. */
export function printCheck(tree: Tree, renamed: (name: string) => string = (name): string => name): string {
  const print = (node: Tree, level: number = 0): string => {
    switch (node.kind) {
      case "column":
        return columnText(renamed(node.name));
      case "text":
        return textLiteral(node.value);
      case "number":
      case "boolean":
        return String(node.value);
      case "call": {
        const test = negatedTest(node);
        const text = test ? printCall(test, "not ") : printCall(node, "");
        return precedenceOf((test ?? node).operation) < level ? `(${text})` : text;
      }
      default:
        return node.kind;
    }
  };

  const printCall = ({ operation, args }: Call<Tree>, not: string): string => {
    const level = precedenceOf(operation);
    const tight = (at: number): string => print(args[at]!, level + 1);
    const loose = (from: number = 0): string[] => args.slice(from).map((arg) => print(arg));
    switch (operation) {
      case "and":
      case "or":
        return args.map((_, at) => tight(at)).join(` ${operation} `);
      case "not":
        return `not ${print(args[0]!, level)}`;
      case "negate":
        return `-${tight(0)}`;
      case "is null":
        return `${tight(0)} is ${not}null`;
      case "is distinct from":
        return `${tight(0)} is ${not}distinct from ${tight(1)}`;
      case "in":
        return `${tight(0)} ${not}in (${loose(1).join(", ")})`;
      case "between":
        return `${tight(0)} ${not}between ${tight(1)} and ${tight(2)}`;
      case "like":
        return `${tight(0)} ${not}like ${tight(1)}`;
      case "case":
      case "case of":
        return casesText(operation === "case of", loose());
      case "count rows":
        return "count(*)";
      case "count distinct":
        return `count(distinct ${loose().join(", ")})`;
      default:
        if (/^[a-z]/.test(operation)) return `${operation}(${loose().join(", ")})`;
        return `${isComparison(operation) ? tight(0) : print(args[0]!, level)} ${operation} ${tight(1)}`;
    }
  };
  return print(tree);
}
