import type { Column } from "../../contract/document.js";
import { escapeRegExp } from "../../values/number.js";
import { loseTerms, typedBound, type Typed } from "./typed-row.js";
import type { ExportContext } from "./target.js";
import { fieldName } from "./columns.js";

export interface EcmaPattern {
  /** Anchored, and meant for the `u` flag. */
  source: string;
  ignoreCase: boolean;
}

const POSIX: Record<string, string> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  ascii: "\\x00-\\x7f",
  blank: "\\t ",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: "\\t-\\r ",
  upper: "A-Z",
  word: "\\w",
  xdigit: "0-9A-Fa-f",
};
// RE2's white space is ASCII, where JavaScript's is Unicode.
const SPACE = "\\t\\n\\f\\r ";
const NOT_SPACE = "\\x00-\\x08\\x0b\\x0e-\\x1f!-\\u{10ffff}";
const ESCAPE = String.raw`\\[pPx]\{[^}]*\}|\\[pP].|\\x..|\\[0-7]{1,3}|\\.`;
const NAMED = String.raw`\[:\^?[a-z]+:\]`;
const TOKEN = new RegExp(
  String.raw`\\Q.*?(?:\\E|$)|${ESCAPE}|\[\^?\]?(?:${NAMED}|\\.|[^\]\\])*\]|\(\?P?<\w+>|\(\?.|\{\d+(?:,\d*)?\}|.`,
  "gsu",
);
const MEMBER = new RegExp(`${NAMED}|${ESCAPE}|.`, "gsu");
/** Replaces syntax that JavaScript lacks. It is an invalid escape, so the expression then fails to compile. */
const UNKNOWN = "\\q";

function escaped(token: string): string {
  const [letter, rest] = [token[1]!, token.slice(2).replace(/^\{|\}$/g, "")];
  if (letter === "p" || letter === "P") {
    const name = rest.replace("^", "");
    const negated = (letter === "P") !== rest.startsWith("^");
    return `\\${negated ? "P" : "p"}{${name.length > 2 && name !== "Any" ? "Script=" : ""}${name}}`;
  }
  if (letter === "x") return token[2] === "{" ? `\\u{${rest}}` : token;
  if (/[0-7]/.test(letter)) return `\\u{${parseInt(token.slice(1), 8).toString(16)}}`;
  if (letter === "a") return "\\x07";
  return /[A-Za-z]/.test(letter) ? token : escapeRegExp(token.slice(1));
}

function characterClass(token: string): string {
  const opening = token.startsWith("[^") ? "[^" : "[";
  const members = token.slice(opening.length, -1).match(MEMBER) ?? [];
  const isSet = (member: string = ""): boolean => /^(?:\\[dDsSwWpP]|\[:)/.test(member);
  const parts = members.map((member, at) => {
    if (member.startsWith("[:")) return POSIX[member.slice(2, -2)] ?? UNKNOWN;
    if (member === "\\s" || member === "\\S") return member === "\\s" ? SPACE : NOT_SPACE;
    if (member === "\\-" || (member === "-" && (isSet(members[at - 1]) || isSet(members[at + 1])))) return "\\-";
    return member.startsWith("\\") ? escaped(member) : member.replace(/[[\]]/, "\\$&");
  });
  return `${opening}${parts.join("")}]`;
}

function translated(token: string, dotAll: boolean): string {
  if (token === ".") return dotAll ? "[\\s\\S]" : "[^\\n]";
  if (token === "\\A" || token === "\\z") return token === "\\A" ? "^" : "$";
  if (token === "\\s" || token === "\\S") return `[${token === "\\S" ? "^" : ""}${SPACE}]`;
  if (token.startsWith("\\Q")) return escapeRegExp(token.slice(2).replace(/\\E$/, ""));
  if (token.startsWith("\\")) return escaped(token);
  if (token.startsWith("[")) return characterClass(token);
  // Flags for part of a pattern compile only in some versions of Node, and the output must not depend on that.
  if (token.startsWith("(?")) return /[:>]$/.test(token) ? "(?:" : UNKNOWN;
  return /^[{}\]]$/.test(token) ? `\\${token}` : token;
}

/** A contract's RE2 pattern as a JavaScript expression that matches the same values, if there is one. */
export function ecmaPattern(pattern: string): EcmaPattern | undefined {
  const flags = /^\(\?[is]+\)/.exec(pattern)?.[0] ?? "";
  const body = pattern.slice(flags.length).replace(TOKEN, (token) => translated(token, flags.includes("s")));
  const source = `^(?:${body})$`;
  try {
    new RegExp(source, "u");
  } catch {
    return undefined;
  }
  return { source, ignoreCase: flags.includes("i") };
}

/** The keywords for length, pattern and range, which ODCS takes from JSON Schema. */
export function valueKeywords(column: Column, context: ExportContext): Record<string, Typed | undefined> {
  if (column.type !== "string") {
    loseTerms(column, ["length", "pattern"], context);
    return { minimum: typedBound(column, "minimum"), maximum: typedBound(column, "maximum") };
  }
  const found = column.pattern === undefined ? undefined : ecmaPattern(column.pattern);
  const pattern = found?.ignoreCase ? undefined : found?.source;
  if (column.pattern !== undefined && pattern === undefined)
    context.lose("the pattern, which needs flags or other syntax of RE2", fieldName(column));
  return { minLength: column.length?.min, maxLength: column.length?.max, pattern };
}
