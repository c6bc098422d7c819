import { posix } from "node:path";
import { glob } from "tinyglobby";
import { compareText } from "../../findings/words.js";
import type { Preview } from "./preview.js";
import { isDate, isFullDate, splitStamps, stampGlob } from "./stamps.js";

/** The files of one dataset. */
export interface Group {
  tables: Preview[];
  /** What the config gives as `path`. */
  path: string | string[];
  /** The group's path with `\0` in place of each stamp (see stamps.ts). The dataset's name comes from it. */
  outline: string;
}

function pathParts({ file }: Preview): string[] {
  return splitStamps(file.replace(/\.gz$/, ""));
}

/** Groups the tables whose paths differ only in stamps for which `varies` is true. */
function groupByPattern(tables: Preview[], varies: (stamp: string, before: string) => boolean): Preview[][] {
  const buckets = new Map<string, Preview[]>();
  for (const table of tables) {
    const key = pathParts(table)
      .map((part, index, parts): string => (index % 2 === 1 && varies(part, parts[index - 1]!) ? "\0" : part))
      .join("");
    if (!buckets.get(key)?.push(table)) buckets.set(key, [table]);
  }
  return [...buckets.values()];
}

/** Whether each file has most of its columns in common with those before it. */
function haveRelatedColumns(tables: Preview[]): boolean {
  const seen = new Set<string>();
  return tables.every(({ columns }): boolean => {
    const names = new Set(columns.map((name): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "")));
    const shared = [...names].filter((name): boolean => seen.has(name)).length;
    const related = seen.size === 0 || shared * 2 > Math.min(names.size, seen.size);
    for (const name of names) seen.add(name);
    return related;
  });
}

/** Whether a stamp clearly numbers a series: a date, a number that starts a name, `part-3` or `month=3`. */
function isSeriesStamp(stamp: string, before: string): boolean {
  return isDate(stamp) || /(^|[/=]|(part|batch|chunk|shard|drop|day|week)[-_ ]?)$/i.test(before);
}

/** Files with a clear series stamp belong together. Others, such as table1 and table2, need related columns. */
function splitIntoSeries(tables: Preview[]): Preview[][] {
  return groupByPattern(tables, (): boolean => true).flatMap((alike): Preview[][] =>
    haveRelatedColumns(alike) ? [alike] : groupByPattern(alike, isSeriesStamp),
  );
}

/** A single file starts a series only when its name, or a folder's, is nothing but a date. */
function startsSeries({ file }: Preview): boolean {
  const names = file.replace(/\.[a-z]+(\.gz)?$/i, "").split("/");
  const dated = names.some((name): boolean => isFullDate(name.replace(/^\w+=/, "")));
  return dated || /(^|[/=])(19|20)\d\d\/(\w+=)?(0?[1-9]|1[0-2])(\/|$)/.test(names.join("/"));
}

/** Escapes part of a glob. Unlike tinyglobby's escapePath it always escapes `!` and `+`, since a `(` may follow. */
function escapeGlob(text: string): string {
  return text.replace(/[\\*?[\]{}()!+@|]/g, "\\$&");
}

function singleFileGroup(table: Preview): Group {
  return { tables: [table], path: table.file, outline: table.file };
}

async function asGroup(root: string, tables: Preview[], skipped: ReadonlySet<string>): Promise<Group> {
  if (tables.length === 1 && !startsSeries(tables[0]!)) return singleFileGroup(tables[0]!);
  const files = tables.map(({ file }): string => file);
  const split = tables.map(pathParts);
  const parts = split[0]!;
  const stampsAt = (index: number): string[] => split.map((each): string => each[index]!);
  // A constant number before the first date or difference is part of the name (covid19, s3/). After it, it is a
  // month or a part number that has yet to change.
  const first = parts.findIndex(
    (part, index): boolean => index % 2 === 1 && (isDate(part) || new Set(stampsAt(index)).size > 1),
  );
  const isStamp = (index: number): boolean => first !== -1 && index >= first && index % 2 === 1;
  const outline = parts.map((part, index): string => (isStamp(index) ? "\0" : part)).join("");
  const zipped = files.filter((file): boolean => file.endsWith(".gz")).length;
  const ending = zipped === 0 ? "" : zipped === files.length ? ".gz" : "{,.gz}";

  for (const tight of first === -1 ? [] : [false, true]) {
    const pieces = parts.map((part, at): string => (isStamp(at) ? stampGlob(stampsAt(at), tight) : escapeGlob(part)));
    const path = pieces.join("") + ending;
    const matched = new Set((await glob(path, { cwd: root, expandDirectories: false })).map(posix.normalize));
    const complete = files.every((file): boolean => matched.delete(file));
    // The glob may also match unreadable files of the same series, but nothing else.
    const isSkippedMember = (file: string): boolean =>
      skipped.has(file) && groupByPattern([tables[0]!, { ...tables[0]!, file }], (): boolean => true).length === 1;
    if (complete && [...matched].every(isSkippedMember)) return { tables, path, outline };
  }
  return tables.length === 1 ? singleFileGroup(tables[0]!) : { tables, path: files, outline };
}

/** Sorts tables into datasets. A series gets a glob that matches its future files and no unrelated existing one. */
export async function groupTables(root: string, tables: Preview[], skipped: ReadonlySet<string>): Promise<Group[]> {
  const groups: Group[] = [];
  for (const each of splitIntoSeries(tables)) groups.push(await asGroup(root, each, skipped));
  return groups.sort((a, b): number => compareText(a.tables[0]!.file, b.tables[0]!.file));
}
