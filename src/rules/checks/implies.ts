// Tells a tightened check from a loosened one, in the common cases. What it cannot tell counts as both.
import { compareText } from "../../findings/words.js";
import { compareDecimals } from "../../values/decimal.js";
import { printCheck } from "./language/print.js";
import type { Operation, Tree } from "./language/tree.js";

/** Comparing two long checks part by part could take very long, so it gives up after this many steps. */
const MOST_STEPS = 2000;

/** `subject >= limit`, or `>` when it is `open`. With a `sign` of -1 it is `<=` or `<`. */
interface Bound {
  subject: string;
  limit: Tree;
  sign: 1 | -1;
  open: boolean;
}

function argsOf(tree: Tree, operation: Operation): Tree[] | undefined {
  return tree.kind === "call" && tree.operation === operation ? tree.args : undefined;
}

/** The parts that must all hold, if there are several. */
function conjuncts(tree: Tree): Tree[] | undefined {
  const [subject, low, high] = argsOf(tree, "between") ?? [];
  if (!subject) return argsOf(tree, "and");
  const side = (operation: Operation, limit: Tree): Tree => ({
    ...tree,
    kind: "call",
    operation,
    args: [subject, limit],
  });
  return [side(">=", low!), side("<=", high!)];
}

function boundsOf(tree: Tree): Bound[] {
  if (tree.kind !== "call" || !/^[<>]=?$|^=$/.test(tree.operation)) return [];
  const [left, right] = tree.args as [Tree, Tree];
  const open = !tree.operation.endsWith("=");
  const signs: Bound["sign"][] = tree.operation === "=" ? [1, -1] : [tree.operation.startsWith(">") ? 1 : -1];
  return signs.flatMap((sign) => [
    { subject: printCheck(left), limit: right, sign, open },
    { subject: printCheck(right), limit: left, sign: -sign as Bound["sign"], open },
  ]);
}

/** The order of two limits, where the text alone shows it. */
function compareLimits(a: Tree, b: Tree): number | undefined {
  if (printCheck(a) === printCheck(b)) return 0;
  if (a.kind === "number" && b.kind === "number") return compareDecimals(a.value, b.value);
  const isDate = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text);
  if (a.kind === "text" && b.kind === "text")
    return isDate(a.value) && isDate(b.value) ? compareText(a.value, b.value) : undefined;
  if (a.kind !== "call" || b.kind !== "call" || a.operation !== b.operation) return undefined;
  const [[a1, a2], [b1, b2]] = [a.args as [Tree, Tree], b.args as [Tree, Tree]];
  // Such as `current_date - 3`, and `0.9 * count(*)`, whose second factor is never negative.
  if (a.operation === "*") return argsOf(a2, "count rows") && argsOf(b2, "count rows") && compareLimits(a1, b1);
  if ((a.operation !== "+" && a.operation !== "-") || printCheck(a1) !== printCheck(b1)) return undefined;
  return a.operation === "+" ? compareLimits(a2, b2) : compareLimits(b2, a2);
}

function isTighterBound(strong: Bound, weak: Bound): boolean {
  const order =
    strong.subject === weak.subject && strong.sign === weak.sign ? compareLimits(strong.limit, weak.limit) : undefined;
  return order !== undefined && (order === 0 ? strong.open || !weak.open : order * strong.sign > 0);
}

function isShorterList(strong: Tree, weak: Tree): boolean {
  const [few, many] = [strong, weak].map((tree) => argsOf(tree, "in")?.map((arg) => printCheck(arg)));
  return !!few && !!many && few[0] === many[0] && few.slice(1).every((item) => many.includes(item, 1));
}

/** Whether all data that fails `weak` is sure to fail `strong` too. */
export function implies(strong: Tree, weak: Tree): boolean {
  let steps = 0;
  const test = (a: Tree, b: Tree): boolean => {
    if (++steps > MOST_STEPS) return false;
    if (printCheck(a) === printCheck(b) || isShorterList(a, b)) return true;
    const [allOf, anyOf] = [conjuncts(b), argsOf(a, "or")];
    if (allOf) return allOf.every((part) => test(a, part));
    if (anyOf) return anyOf.every((part) => test(part, b));
    if (conjuncts(a)?.some((part) => test(part, b)) || argsOf(b, "or")?.some((part) => test(a, part))) return true;
    return boundsOf(a).some((bound) => boundsOf(b).some((other) => isTighterBound(bound, other)));
  };
  return test(strong, weak);
}
