// The `native` term of a column: its type in the file's own format, where the column types cannot say it.
import type { Location } from "../findings/finding.js";
import { sumTallies } from "../findings/tally.js";
import type { FileStats } from "../input/format.js";
import { fillsIn, nativeHolds, widestNative } from "../values/native.js";
import { widest, type ColumnType } from "../values/types.js";
import { asList, type Column, type ContractSource } from "./document.js";
import { isJson } from "../input/options.js";

/** Stands for the values of a JSON column that are neither lists nor maps. Such a column has no `native`. */
const SINGLE = "single";

/** Undefined when the file does not show one. */
function nativeIn({ natives, source, columns }: FileStats, place: number): string | undefined {
  return natives?.[place]?.name ?? (isJson(source.format) && columns[place]?.classes.length ? SINGLE : undefined);
}

export interface DraftedNative {
  native?: string;
  /** The type that the files' own schemas give the column, even when it has no value. */
  type?: ColumnType;
  /** Whether a schema has changed it, so that the column's recorded type no longer counts. */
  isRedeclared?: boolean;
}

/**
 * Parquet declares its types, so the term is what the files say today. In JSON it is inferred, so the recorded one
 * stays while the data fits it. `places` has the column's index in each file.
 */
export function draftNative(
  files: readonly FileStats[],
  places: readonly number[],
  before: Column | undefined,
  previous: ContractSource | undefined,
): DraftedNative {
  if (files.every(({ source }) => source.format === undefined || source.format === "xlsx")) return {};
  const found = [...new Set(files.flatMap((file, at) => nativeIn(file, places[at]!) ?? []))];
  if (found.length === 0) return { native: before?.native };
  const today = found.reduce(widestNative);
  if (today === SINGLE) return {};
  const isInferred = files.every(({ source }) => isJson(source.format)) && asList(previous?.format).every(isJson);
  if (isInferred) return { native: before?.native ? widestNative(before.native, today) : today };
  const types = files.flatMap(({ natives }, at) => natives?.[places[at]!]?.type ?? []);
  const isRedeclared = before?.native !== undefined && before.native !== today;
  return { native: today, type: types.length > 0 ? types.reduce(widest) : undefined, isRedeclared };
}

/** As with a provisional column, the first items of a list that was always empty break nothing. */
function fits(found: string, recorded: string): boolean {
  return nativeHolds(recorded, found) || fillsIn(found, recorded);
}

/** Whether a column takes a JSON value of this native type. A value that is no list or map has none. */
export function takesNative({ native, provisional }: Column, found: string | undefined): boolean {
  return found === native || (provisional && !native) || fits(found ?? SINGLE, native ?? SINGLE);
}

/** The first value of a file that the column's `native` does not hold or, in a file with a schema, its top. */
export function firstNativeMismatch(column: Column, stats: FileStats, place: number): Location {
  const { file, natives, columns, source } = stats;
  const step = natives?.[place]?.steps?.find(({ name }) => !takesNative(column, name));
  if (step) return { file, line: step.line, row: step.row };
  const values = isJson(source.format) ? sumTallies(columns[place]?.classes ?? [], 1) : undefined;
  return values?.locations[0] ?? { file, line: stats.line };
}

/** What a file's column is, in words, if the contract's `native` does not hold it. */
export function nativeMismatch(column: Column, file: FileStats, place: number): string | undefined {
  const found = nativeIn(file, place);
  // A contract that was imported has no `native`, and then the column's type is all that a Parquet file must fit.
  const recorded = column.native ?? (isJson(file.source.format) && !column.provisional ? SINGLE : undefined);
  if (found === undefined || recorded === undefined || fits(found, recorded)) return undefined;
  const inWords = (name: string): string => (name === SINGLE ? "single values" : name);
  return `${inWords(found)}, not ${inWords(recorded)}`;
}
