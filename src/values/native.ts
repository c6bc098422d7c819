import type { ColumnType } from "./types.js";

/** A column's type in its own format, such as `int32`, `decimal(10,2)` or `list<integer>`. */
export interface Native {
  name: string;
  /** The column type that holds its values. Absent for a type that has none, such as Parquet's `null`. */
  type?: ColumnType;
  /** Where it is inferred: each value that widened it, and what it then became. Single values give it no `name`. */
  steps?: { name?: string; line: number; row: number }[];
}

/** The native type that holds every other. */
const ANY = "any";
/** The types of no value at all: Parquet's `null`, and the items of a list that was always empty. */
const NOTHING = ["null", ""];
/** Each holds those before it. */
const LADDERS = [
  ["float16", "float", "double"],
  ["integer", "number"],
  ["date", "datetime", "string"],
  ["time", "string"],
  ["ms", "us", "ns"],
  ["json", "string"],
  ["uuid", "string"],
];
/** The bits of a whole number that each kind of floating point keeps exactly. */
const EXACT_BITS: Record<string, bigint | undefined> = { float16: 11n, float: 24n, double: 53n };

/** `map<string,list<int32>>` has the kind `map` and two parts. A part of a struct has its name as its `label`. */
interface Parsed {
  label: string;
  kind: string;
  brackets: string;
  parts: string[];
}

function splitParts(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const char of text) {
    if (char === "<" || char === "(") depth++;
    else if (char === ">" || char === ")") depth--;
    if (char === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += char;
  }
  return parts;
}

function parse(name: string): Parsed {
  const [, label = "", kind = name, open, inner] = /^([^<(]*:)?([^<(:]*)(?:([<(])(.*)[>)])?$/s.exec(name) ?? [];
  return { label, kind, brackets: open === "<" ? "<>" : open ? "()" : "", parts: open ? splitParts(inner!) : [] };
}

/** The least and the greatest value of a type of whole numbers. */
function integerRange({ kind }: Parsed): [bigint, bigint] | undefined {
  const [, unsigned, bits] = /^(u?)int(\d{1,3})$/.exec(kind) ?? [];
  if (!bits) return undefined;
  const count = 2n ** BigInt(bits);
  return unsigned ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** How many digits a type of exact numbers may need before its point, and after it. */
function digitsOf(type: Parsed): [whole: number, fraction: number] | undefined {
  if (type.kind === "decimal") return [Number(type.parts[0]) - Number(type.parts[1] ?? 0), Number(type.parts[1] ?? 0)];
  const range = integerRange(type);
  return range && [String(range[1]).length, 0];
}

/** Whether every value of the native type `narrow` is also a value of `wide`. */
export function nativeHolds(wide: string, narrow: string): boolean {
  if (wide === narrow) return true;
  const [a, b] = [parse(wide), parse(narrow)];
  if (a.label !== b.label) return false;
  if (a.kind === ANY || NOTHING.includes(b.kind)) return true;
  const [outer, inner] = [integerRange(a), integerRange(b)];
  if (outer && inner) return outer[0] <= inner[0] && outer[1] >= inner[1];
  if (inner && EXACT_BITS[a.kind]) return inner[1] <= 2n ** EXACT_BITS[a.kind]!;
  if (a.kind === "timestamp" && b.kind === "date") return a.parts.length === 1;
  if (a.kind === "binary" && a.parts.length === 0) return b.kind === "binary";
  if (a.kind === "decimal") return digitsOf(b)?.every((count, at) => count <= digitsOf(a)![at]!) ?? false;
  if (a.kind === b.kind && a.parts.length === b.parts.length)
    return a.parts.every((part, at) => nativeHolds(part, b.parts[at]!));
  const isHigher = (ladder: string[]): boolean =>
    ladder.includes(b.kind) && ladder.indexOf(a.kind) > ladder.indexOf(b.kind);
  return a.parts.length + b.parts.length === 0 && LADDERS.some(isHigher);
}

/** Whether `now` only says what the items of `was` are, as `list<integer>` does for `list<>`. */
export function fillsIn(now: string, was: string): boolean {
  return /[<,]>+$/.test(was) && now.startsWith(was.replace(/>+$/, ""));
}

/** A native type that holds both. */
export function widestNative(first: string, second: string): string {
  if (nativeHolds(first, second)) return first;
  if (nativeHolds(second, first)) return second;
  const [a, b] = [parse(first), parse(second)];
  const [x, y] = [digitsOf(a), digitsOf(b)];
  const candidates = x && y ? ["int16", "int32", "int64"] : ["float", "double", "binary", "string"];
  const common = candidates
    .map((kind) => a.label + kind)
    .find((name) => nativeHolds(name, first) && nativeHolds(name, second));
  if (common) return common;
  if (x && y) {
    const fraction = Math.max(x[1], y[1]);
    return `${a.label}decimal(${Math.max(x[0], y[0]) + fraction},${fraction})`;
  }
  const labels = ({ parts }: Parsed): string => parts.map((part) => parse(part).label).join();
  if (a.brackets !== "<>" || a.kind !== b.kind || labels(a) !== labels(b)) return a.label + ANY;
  return `${a.label}${a.kind}<${a.parts.map((part, at) => widestNative(part, b.parts[at]!)).join(",")}>`;
}
