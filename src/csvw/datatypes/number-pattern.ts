import { escapeRegExp, SHIFTS } from "../../values/number.js";

/** The separators of a number. Null where there can be none. */
export interface Separators {
  decimal: string | null;
  group: string | null;
}

/** The text around the digits, as regular expressions. */
export interface Affixes {
  prefix: string;
  suffix: string;
  /** How many places a percent or per-mille sign moves the point. */
  shift: number;
}

/** What a UAX #35 number pattern demands. A group size of 0 means no grouping. */
export interface NumberPattern {
  positive: Affixes;
  negative: Affixes | undefined;
  integer: { least: number; most: number; primary: number; secondary: number };
  fraction: { least: number; most: number; group: number };
  exponent: { least: number; signed: boolean } | undefined;
}

// Rounding increments, significant digits, padding, currencies and quoted signs, none of which CSVW requires.
const UNSUPPORTED = /^[1-9@*¤']$|^'.*[+-]/;
const BODY = /^([#0]+(?:,[#0]+)*)?(?:\.([#0]+(?:,[#0]+)*)?)?(?:E(\+?)(#*0*))?$/;

const zeros = (digits: string): number => digits.replace(/[^0]/g, "").length;

function affixes(before: string[], after: string[]): Affixes | undefined {
  const tokens = [...before, ...after];
  const shifts = tokens.filter((token) => token === "%" || token === "‰");
  if (shifts.length > 1 || tokens.some((token) => UNSUPPORTED.test(token))) return undefined;
  const source = (token: string): string => {
    if (token === "+" || token === "-") return token === "+" ? "[+-]" : "[+-]?";
    return escapeRegExp(token.startsWith("'") ? token.slice(1, -1) || "'" : token);
  };
  return { prefix: before.map(source).join(""), suffix: after.map(source).join(""), shift: SHIFTS[shifts[0]!] ?? 0 };
}

/** Splits a subpattern into its affixes and its digits, which get the standard separators. */
function subpattern(tokens: string[], { decimal, group }: Separators): { around?: Affixes; body: string } {
  const isDigit = (token: string): boolean => token === "#" || token === "0";
  let start = tokens.findIndex(isDigit);
  if (start < 0) return { body: "" };
  if (tokens[start - 1] === decimal) start--;
  const end = tokens.findLastIndex(isDigit) + 1;
  const standard = (token: string): string =>
    token === decimal ? "." : token === group ? "," : /^[#0E+]$/.test(token) ? token : "?";
  return {
    around: affixes(tokens.slice(0, start), tokens.slice(end)),
    body: tokens.slice(start, end).map(standard).join(""),
  };
}

/** Undefined when the pattern is invalid, or uses special characters that are not supported. */
export function readNumberPattern(pattern: string, separators: Separators): NumberPattern | undefined {
  const symbols = [separators.decimal, separators.group].filter((symbol) => symbol !== null);
  const tokens: string[] =
    pattern.match(new RegExp([...symbols.map(escapeRegExp), "'[^']*'", "[^]"].join("|"), "g")) ?? [];
  const divide = symbols.includes(";") ? -1 : tokens.indexOf(";");
  const { around, body } = subpattern(divide < 0 ? tokens : tokens.slice(0, divide), separators);
  const negative = divide < 0 ? undefined : subpattern(tokens.slice(divide + 1), separators).around;
  const match = BODY.exec(body);
  if (!around || !match || (divide >= 0 && !negative)) return undefined;
  const [, integer = "", fraction = "", plus, exponent] = match;
  if (/0,?#/.test(integer) || /#,?0/.test(fraction)) return undefined;
  const groups = integer.split(",").map((group) => group.length);
  const primary = groups.length > 1 ? groups.at(-1)! : 0;
  return {
    positive: around,
    negative,
    integer: {
      least: zeros(integer),
      // Only a pattern with an exponent limits the count of integer digits.
      most: exponent !== undefined && !integer.includes("#") ? Math.max(zeros(integer), 1) : Infinity,
      primary,
      secondary: groups.length > 2 ? groups.at(-2)! : primary,
    },
    fraction: {
      least: zeros(fraction),
      most: fraction.replaceAll(",", "").length,
      group: Math.max(fraction.indexOf(","), 0),
    },
    exponent: exponent === undefined ? undefined : { least: Math.max(zeros(exponent), 1), signed: plus === "+" },
  };
}
