import { sumTallies, type Tally } from "../findings/tally.js";
import type { ClassTally, ColumnCounts, DecimalMark, TableStats } from "./counts.js";
import { normalHeader, headerKeys, inOrder, locateColumns, sameLayout, type Layout } from "./headers.js";

/** One column across all the files of a dataset. */
export interface MergedColumn extends ColumnCounts {
  header: string | null;
  /** Its index in each file, or -1. */
  places: number[];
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
  // Files in a row mostly have one layout, which is then worked on once.
  const distinct: Layout[] = [];
  const layoutOf = files.map(
    (file, at) => (at > 0 && sameLayout(file, files[at - 1]!) ? distinct.length : distinct.push(file)) - 1,
  );
  const layouts = distinct.map(keysOf);
  const recorded = lead ? headerKeys(options.recorded) : [];
  const kept = recorded.filter((_, at) => options.kept.has(normalHeader(options.recorded[at]!)));
  const places = layouts.map((keys) => new Map(keys.map((key, at) => [key, at])));

  return order([...new Set([...layouts.flat(), ...kept])], layouts, recorded).map((key) => ({
    header: lead ? (key.startsWith("#") ? "" : key.slice(key.indexOf(":") + 1)) : null,
    places: layoutOf.map((nth) => places[nth]!.get(key) ?? -1),
  }));
}

/** One tally for each cell class. Those of "Total" stay apart, since one such cell in each file suggests a row of totals. */
function mergeClasses(parts: readonly ColumnCounts[], examples: number): ClassTally[] {
  const groups = new Map<unknown, ClassTally[]>();
  for (const { classes } of parts) {
    for (const tally of classes) {
      const key = tally.cellClass.mark === "total" ? groups.size : tally.cellClass;
      if (groups.has(key)) groups.get(key)!.push(tally);
      else groups.set(key, [tally]);
    }
  }
  return [...groups.values()].map((tallies) => ({ ...tallies[0]!, ...sumTallies(tallies, examples) }));
}

/** Adds up the counts of files that are sorted by path, column by column. */
export function mergeColumns(files: readonly TableStats[], options: MergeOptions): MergedColumn[] {
  const likelyDecimalMarks = [...new Set(files.flatMap((file) => file.likelyDecimalMark ?? []))];
  return lineUp(files, options).map(({ header, places }) => {
    const parts = files.map((file, at) => file.columns[places[at]!]).filter((part) => part !== undefined);
    const total = (kind: "nulls" | "missing" | "absent"): Tally => {
      const tallies = parts.flatMap((part) => part[kind] ?? []);
      return sumTallies(tallies, options.examples);
    };
    return {
      header,
      places,
      presentIn: files.filter((_, at) => places[at]! >= 0),
      absentFrom: files.filter((_, at) => places[at]! < 0),
      likelyDecimalMarks,
      nulls: total("nulls"),
      missing: total("missing"),
      absent: total("absent"),
      classes: mergeClasses(parts, options.examples),
    };
  });
}
