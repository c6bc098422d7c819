import type { CheckMistake, Span } from "./tree.js";

export interface Token extends Span {
  /** A `name` is a bare word, and a `column` a name in double quotes. */
  kind: "keyword" | "name" | "column" | "text" | "number" | "symbol" | "end";
  /** A keyword is in lower case. Quotes are removed. */
  value: string;
}

// prettier-ignore
const KEYWORDS = new Set([
  "and", "or", "not", "is", "null", "true", "false", "in", "between", "like", "distinct", "from",
  "case", "when", "then", "else", "end", "current_date",
]);

const NAME = "[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*";
const PATTERNS: [Token["kind"], RegExp][] = [
  ["name", new RegExp(NAME, "uy")],
  ["number", /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\p{L}\p{N}_.])/iuy],
  ["text", /'(?:[^']|'')*'(?!')/y],
  ["column", /"(?:[^"]|"")*"(?!")/y],
  ["symbol", /<>|!=|<=|>=|\|\||=(?!=)|-(?!-)|[+*/%<>(),]/y],
];

/** What people write out of habit, and what to say to them. */
const HABITS: [RegExp, string][] = [
  [/==+/y, "write = to compare"],
  [/&&?/y, "write and"],
  [/!/y, "write not"],
  [/--/y, "a check cannot hold a comment. Give it a name or a reason"],
  [/'[^]*/y, "this text has no closing '"],
  [/"[^]*/y, 'this name has no closing "'],
  [/[`[]/y, "put a column's name in double quotes"],
  [/\d[\p{L}\p{N}_.]*/uy, "this is not a number. A name that starts with a digit needs double quotes"],
  [/\./y, "a name with a dot in it needs double quotes"],
  [/[^]/uy, "this character has no meaning here"],
];

/** Thrown inside the tokenizer and the parser, which stop at the first mistake. */
export class SyntaxMistake extends Error {
  readonly mistake: CheckMistake;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.mistake = { message, start, end };
  }
}

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

function tokenAt(text: string, start: number): Token {
  for (const [kind, pattern] of PATTERNS) {
    const found = matchAt(pattern, text, start);
    if (found === undefined) continue;
    const end = start + found.length;
    if (kind === "text" || kind === "column")
      return { start, end, kind, value: found.slice(1, -1).replaceAll(found[0]!.repeat(2), found[0]!) };
    return isKeyword(found)
      ? { start, end, kind: "keyword", value: found.toLowerCase() }
      : { start, end, kind, value: found };
  }
  const [pattern, message] = HABITS.find(([habit]) => matchAt(habit, text, start))!;
  throw new SyntaxMistake(message, { start, end: start + matchAt(pattern, text, start)!.length });
}

/** The tokens of a check. The last has the kind `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; ; at = tokens.at(-1)!.end) {
    at += matchAt(/\s*/y, text, at)!.length;
    if (at === text.length) return [...tokens, { kind: "end", value: "", start: at, end: at }];
    tokens.push(tokenAt(text, at));
  }
}

function isKeyword(word: string): boolean {
  return /^\w+$/.test(word) && KEYWORDS.has(word.toLowerCase());
}

/** A column's name as a check must write it. */
export function columnText(name: string): string {
  const isBare = new RegExp(`^${NAME}$`, "u").test(name) && !isKeyword(name);
  return isBare ? name : `"${name.replaceAll('"', '""')}"`;
}
