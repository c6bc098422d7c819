import { canonicalDecimal } from "../../values/decimal.js";
import { escapeRegExp, SHIFTS } from "../../values/number.js";
import type { NumberFormat } from "../model.js";
import { readNumberPattern, type Affixes, type NumberPattern, type Separators } from "./number-pattern.js";
import type { Reader } from "./value-space.js";

/** A number as written, without its separators. */
interface Parts {
  sign: string;
  integer: string;
  fraction: string | undefined;
  exponent: string | undefined;
  shift: number;
}

type Splitter = (text: string) => Parts | undefined;

const NEVER = "(?!)";

function symbol(text: string | null): string {
  return text === null ? NEVER : escapeRegExp(text);
}

/** A separator has no default when the metadata gives that character to the other one. */
function separatorsOf({ decimalChar, groupChar, pattern }: NumberFormat): Separators {
  return {
    decimal: decimalChar ?? (groupChar === "." ? null : "."),
    group: groupChar ?? (pattern === undefined || decimalChar === "," ? null : ","),
  };
}

/** The form that the Model defines for a format with no pattern: groups of any size, of which the last may be empty. */
function freeSplitter({ decimal, group }: Separators): Splitter {
  const expression = new RegExp(
    `^([+-]?)(\\d+(?:${symbol(group)}\\d+)*(?:${symbol(group)})?)(?:${symbol(decimal)}(\\d+))?(?:[Ee]([+-]?\\d+)|([%‰]))?$`,
  );
  return (text) => {
    const match = expression.exec(text);
    if (!match) return undefined;
    const integer = group === null ? match[2]! : match[2]!.replaceAll(group, "");
    return { sign: match[1]!, integer, fraction: match[3], exponent: match[4], shift: SHIFTS[match[5]!] ?? 0 };
  };
}

function digitsSource({ integer, fraction, exponent }: NumberPattern, separators: Separators): string {
  const [group, decimal] = [symbol(separators.group), symbol(separators.decimal)];
  const { primary, secondary } = integer;
  const whole = primary
    ? `\\d{1,${secondary}}(?:${group}\\d{${secondary}})*${group}\\d{${primary}}|\\d{0,${primary}}`
    : "\\d*";
  const part = fraction.group ? `(?:\\d{${fraction.group}}${group})*\\d{1,${fraction.group}}` : "\\d+";
  const power = exponent ? `[Ee]([+-]${exponent.signed ? "" : "?"}\\d{${exponent.least},})` : "";
  return `(${whole})(?:${decimal}(${part}))?(?:${power || `(${NEVER})|`})`;
}

function patternSplitter(pattern: NumberPattern, separators: Separators): Splitter {
  const digits = digitsSource(pattern, separators);
  const ungrouped = (text: string): string => (separators.group ? text.replaceAll(separators.group, "") : text);
  const splitter = ({ prefix, suffix, shift }: Affixes, negative: boolean): Splitter => {
    // If the pattern does not place the sign, it may come before the prefix or before the digits.
    const free = negative || /\[\+-\]/.test(prefix + suffix) ? "" : "[+-]?";
    const expression = new RegExp(`^(${prefix ? `${free}${prefix}|${prefix}` : ""}${free})${digits}(${suffix})$`);
    const signs = /\[\+-\]/.test(suffix) ? 5 : 1;
    return (text) => {
      const match = expression.exec(text);
      if (!match) return undefined;
      const [integer, fraction] = [ungrouped(match[2]!), match[3] && ungrouped(match[3])];
      const places = fraction?.length ?? 0;
      if (integer.length < pattern.integer.least || integer.length > pattern.integer.most) return undefined;
      if (places < pattern.fraction.least || places > pattern.fraction.most || (!integer && !places)) return undefined;
      const sign = negative ? "-" : (/[+-]/.exec(match[signs]!)?.[0] ?? "");
      return { sign, integer: integer || "0", fraction, exponent: match[4], shift };
    };
  };
  const positive = splitter(pattern.positive, false);
  const negative = pattern.negative && splitter(pattern.negative, true);
  return negative ? (text): Parts | undefined => positive(text) ?? negative(text) : positive;
}

function splitterOf(format: NumberFormat): Splitter | undefined {
  const separators = separatorsOf(format);
  if (format.pattern === undefined) return freeSplitter(separators);
  // UAX #35 itself writes every pattern with a point and a comma, whatever the data uses.
  const pattern =
    readNumberPattern(format.pattern, separators) ?? readNumberPattern(format.pattern, { decimal: ".", group: "," });
  return pattern && patternSplitter(pattern, separators);
}

/** Reads numbers in a format, then checks them with `read`, their datatype's reader. Undefined for a bad pattern. */
export function numberReader(format: NumberFormat, read: Reader): Reader | undefined {
  const split = splitterOf(format);
  if (!split) return undefined;
  const wholeOnly = read("0.5") === undefined;
  return (text) => {
    const parts = split(text);
    if (!parts) return text === "NaN" || text === "INF" || text === "-INF" ? read(text) : undefined;
    const { sign, integer, fraction, exponent, shift } = parts;
    if (wholeOnly && fraction !== undefined) return undefined;
    const written = fraction === undefined ? sign + integer : `${sign}${integer}.${fraction}`;
    const scaled = shift === 0 ? written : canonicalDecimal(`${written}e-${shift}`);
    return read(exponent === undefined ? scaled : `${scaled}e${exponent}`);
  };
}
