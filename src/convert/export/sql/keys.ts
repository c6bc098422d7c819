import type { ForeignKey } from "../../../contract/declarations.js";
import { labelOf, uniqueKeysOf, type Column, type Contract } from "../../../contract/document.js";
import { englishPattern } from "../../../values/intl-months.js";
import { INFINITY, NOT_A_NUMBER } from "../../../values/named-formats.js";
import { PLAIN } from "../../../values/types.js";
import { temporalPattern } from "../../../values/temporal.js";
import type { ExportContext } from "../target.js";
import { columnsNamed, isFloatingPoint, kindOf, type Kind } from "../columns.js";

/** How a table stores a column. */
export interface Storage {
  kind: Kind;
  /** Whether a datetime or a time may come with a zone. */
  zoned: boolean;
  /** Whether a number may be infinite, and whether it may be NaN. */
  infinity?: boolean;
  nan?: boolean;
}

/** A foreign key that SQL can hold, with both lists in the order of the parent's unique key. */
export interface Link {
  parent: Contract;
  from: Column[];
  to: Column[];
}

/** The cycles of foreign keys that an engine can create and load: any, only a table's key to itself, or none. */
export type Cycles = "any" | "self" | "none";

function reaches(from: Contract, dataset: string, context: ExportContext, seen: Set<string> = new Set()): boolean {
  if (from.dataset === dataset) return true;
  if (seen.has(from.dataset)) return false;
  seen.add(from.dataset);
  return (from.foreign_keys ?? []).some(({ references }) => {
    const next = context.parent(references.dataset);
    return next && reaches(next, dataset, context, seen);
  });
}

/** The link, or why there can be none. */
export function linkOf(contract: Contract, key: ForeignKey, cycles: Cycles, context: ExportContext): Link | string {
  const { dataset, columns } = key.references;
  const parent = context.parent(dataset);
  if (!parent) return `${dataset} has no contract`;
  const unique = uniqueKeysOf(parent).find(
    (labels) => labels.length === columns.length && labels.every((label) => columns.includes(label)),
  );
  if (!unique) return `${dataset} does not declare those columns unique`;
  if (cycles === "none" && dataset === contract.dataset) return "rows that refer to their own table would not load";
  // Every cycle has a key to a dataset that sorts later. Leaving those keys out breaks the cycle.
  if (cycles !== "any" && contract.dataset < dataset && reaches(parent, contract.dataset, context)) {
    return "the tables refer to each other, so neither could be created first";
  }
  const own = unique.map((label) => key.columns[columns.indexOf(label)]!);
  const [from, to] = [columnsNamed(contract, own), columnsNamed(parent, unique)];
  return from.length === own.length && to.length === own.length ? { parent, from, to } : "one of its columns is gone";
}

export function mayHaveZone({ type, formats = [PLAIN] }: Column): boolean {
  return (
    (type === "datetime" || type === "time") &&
    formats.some((format) => format === PLAIN || /[XxZz]/.test(temporalPattern(englishPattern(format))?.letters ?? ""))
  );
}

/** Parquet's floats hold both with no format for them. NaN is within no range. */
function nonFiniteValues(column: Column): Partial<Storage> {
  const { type, formats = [], minimum, maximum } = column;
  if (type !== "number") return {};
  const isFloat = isFloatingPoint(column);
  const isBounded = minimum !== undefined || maximum !== undefined;
  return {
    infinity: isFloat || formats.includes(INFINITY.id),
    nan: !isBounded && (isFloat || formats.includes(NOT_A_NUMBER.id)),
  };
}

/** A column takes the storage of the one it refers to, since engines refuse a key between different types. */
export function storageOf(
  contract: Contract,
  column: Column,
  cycles: Cycles,
  context: ExportContext,
  path: readonly string[] = [],
): Storage {
  const step = `${column.index} ${contract.dataset}`;
  for (const key of path.includes(step) ? [] : (contract.foreign_keys ?? [])) {
    const link = key.columns.includes(labelOf(column)) && linkOf(contract, key, cycles, context);
    if (typeof link !== "object") continue;
    return storageOf(link.parent, link.to[link.from.indexOf(column)]!, cycles, context, [...path, step]);
  }
  return { kind: kindOf(contract, column), zoned: mayHaveZone(column), ...nonFiniteValues(column) };
}
