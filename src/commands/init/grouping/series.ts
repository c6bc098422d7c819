// Files whose paths differ only in dates or numbers.
import type { Preview } from "../preview.js";
import { isDate, isFullDate, splitStamps } from "./stamps.js";

/** A path without its extension, and the extension with any `.gz` or `.zst`. */
export function splitEnding(file: string): [stem: string, ending: string] {
  const ending = /\.[a-z]\w*(\.gz|\.zst)?$/i.exec(file.slice(file.lastIndexOf("/") + 2))?.[0] ?? "";
  return [file.slice(0, file.length - ending.length), ending];
}

/** The same for `.csv`, `.CSV` and `.csv.gz`. */
export function kindOf(file: string): string {
  return splitEnding(file)[1]
    .toLowerCase()
    .replace(/\.(gz|zst)$/, "");
}

/** Plain text at the even indexes, and stamps at the odd ones. The extension is left out. */
export function pathParts(file: string): string[] {
  return splitStamps(splitEnding(file)[0]);
}

/** The same for paths that differ only in the stamps for which `varies` is true. */
export function seriesKey(file: string, varies: (stamp: string, before: string) => boolean = () => true): string {
  const parts = pathParts(file).map((part, at, all) => (at % 2 === 1 && varies(part, all[at - 1]!) ? "\0" : part));
  return parts.join("") + kindOf(file);
}

export function bucketsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const buckets = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!buckets.get(key)?.push(item)) buckets.set(key, [item]);
  }
  return [...buckets.values()];
}

/** The same for tables with the same columns, in any order. */
export function headerKey({ columns }: Preview): string {
  return JSON.stringify(columns.toSorted());
}

/** Whether a file's name, or a folder's, is nothing but a date. One such file is enough to start a series. */
export function startsSeries(file: string): boolean {
  const names = splitEnding(file)[0].split("/");
  const dated = names.some((name): boolean => isFullDate(name.replace(/^\w+=/, "")));
  return dated || /(^|[/=])(19|20)\d\d\/(\w+=)?(0?[1-9]|1[0-2])(\/|$)/.test(names.join("/"));
}

/** Whether a stamp clearly numbers a series: a date, a number that starts a name, `part-3` or `month=3`. */
function isSeriesStamp(stamp: string, before: string): boolean {
  return isDate(stamp) || /(^|[/=]|(part|batch|chunk|shard|drop|day|week)[-_ ]?)$/i.test(before);
}

/** Sorts tables so that each has most of its columns in common with those before it in its group. */
export function byRelatedColumns(tables: readonly Preview[]): Preview[][] {
  const groups: { seen: Set<string>; tables: Preview[] }[] = [];
  for (const table of tables) {
    const names = new Set(table.columns.map((name): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "")));
    let group = groups.find(
      ({ seen }) => [...names].filter((name) => seen.has(name)).length * 2 > Math.min(names.size, seen.size),
    );
    if (!group) groups.push((group = { seen: new Set(), tables: [] }));
    for (const name of names) group.seen.add(name);
    group.tables.push(table);
  }
  return groups.map((group) => group.tables);
}

export function isDailyDrop(file: string): boolean {
  return startsSeries(file) || pathParts(file).some(isFullDate);
}

/** Drops that are named by their day stay together whatever their columns, since a feed's columns change over time. */
function splitDrops(tables: Preview[]): Preview[][] {
  return tables.every(({ file }) => isDailyDrop(file)) ? [tables] : byRelatedColumns(tables);
}

/** Files with a clear series stamp need related columns to be one series. Others, such as table1 and table2, need the same. */
export function splitIntoSeries(tables: readonly Preview[]): Preview[][] {
  return bucketsOf(tables, ({ file }) => seriesKey(file)).flatMap((alike): Preview[][] => {
    const series = bucketsOf(alike, ({ file }) => seriesKey(file, isSeriesStamp)).flatMap(splitDrops);
    return bucketsOf(series, ([first]) => headerKey(first!)).map((same) => same.flat());
  });
}
