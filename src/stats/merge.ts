import { sumTallies, type Tally } from "../findings/tally.js";
import type { ColumnCounts, DecimalMark, TableStats } from "./counts.js";
import { normalHeader, headerKeys, inOrder, locateColumns, type Layout } from "./headers.js";

/** One column across all the files of a dataset. */
export interface MergedColumn extends ColumnCounts {
  header: string | null;
  presentIn: TableStats[];
  absentFrom: TableStats[];
  /** The decimal marks that the syntax of some file makes likely. */
  likelyDecimalMarks: DecimalMark[];
}

interface MergeOptions {
  byPosition: boolean;
  examples: number;
  /** The headers of the contract, in its order. */
  recorded: readonly string[];
  /** Recorded headers that stay columns even when no file has them. */
  kept: ReadonlySet<string>;
}

/** Keeps the recorded order of columns, unless every file contradicts it, and they agree with each other. */
function order(found: readonly string[], files: readonly string[][], recorded: readonly string[]): string[] {
  const fits = (keys: readonly string[], within: readonly string[]): boolean => {
    const places = new Map(within.map((key, at) => [key, at]));
    return inOrder(keys.map((key) => places.get(key) ?? -1));
  };
  const first = new Set(files[0]);
  const moved = files.every((keys) => !fits(keys, recorded) && fits(keys, files[0]!));
  if (moved || recorded.length === 0) return [...found];

  const [old, present] = [new Set(recorded), new Set(found)];
  const after = new Map<string | undefined, string[]>();
  let anchor: string | undefined;
  for (const key of files[0]!) {
    if (old.has(key)) anchor = key;
    else if (after.has(anchor)) after.get(anchor)!.push(key);
    else after.set(anchor, [key]);
  }
  return [
    ...(after.get(undefined) ?? []),
    ...recorded.filter((key) => present.has(key)).flatMap((key) => [key, ...(after.get(key) ?? [])]),
    ...found.filter((key) => !old.has(key) && !first.has(key)),
  ];
}

/** The columns of files that are sorted by path: each one's header, and its index in each file or -1. */
export function lineUp(
  files: readonly Layout[],
  options: Omit<MergeOptions, "examples">,
): { header: string | null; places: number[] }[] {
  const lead = files.find((file) => file.header);
  const leadKeys = headerKeys(lead?.header ?? []);
  const keysOf = (file: Layout): string[] => {
    const keys = file.header ? headerKeys(file.header) : Array.from({ length: file.width }, (_, at) => `#${at}`);
    if (!lead || (file.header && !options.byPosition)) return keys;
    for (const [at, place] of locateColumns(lead, file, true).entries()) if (place >= 0) keys[place] = leadKeys[at]!;
    return keys;
  };
  const layouts = files.map(keysOf);
  const recorded = lead ? headerKeys(options.recorded) : [];
  const kept = recorded.filter((_, at) => options.kept.has(normalHeader(options.recorded[at]!)));
  const places = layouts.map((keys) => new Map(keys.map((key, at) => [key, at])));

  return order([...new Set([...layouts.flat(), ...kept])], layouts, recorded).map((key) => ({
    header: lead ? (key.startsWith("#") ? "" : key.slice(key.indexOf(":") + 1)) : null,
    places: places.map((inFile) => inFile.get(key) ?? -1),
  }));
}

/** Adds up the counts of files that are sorted by path, column by column. */
export function mergeColumns(files: readonly TableStats[], options: MergeOptions): MergedColumn[] {
  const likelyDecimalMarks = [...new Set(files.flatMap((file) => file.likelyDecimalMark ?? []))];
  return lineUp(files, options).map(({ header, places }) => {
    const parts = files.flatMap((file, at) => file.columns[places[at]!] ?? []);
    const total = (kind: "nulls" | "missing"): Tally => {
      const tallies = parts.map((part) => part[kind]);
      return sumTallies(tallies, options.examples);
    };
    return {
      header,
      presentIn: files.filter((_, at) => places[at]! >= 0),
      absentFrom: files.filter((_, at) => places[at]! < 0),
      likelyDecimalMarks,
      nulls: total("nulls"),
      missing: total("missing"),
      classes: parts.flatMap((part) => part.classes),
    };
  });
}
