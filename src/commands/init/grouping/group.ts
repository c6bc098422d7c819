import { compareText } from "../../../findings/words.js";
import type { Preview } from "../preview.js";
import { folderPattern, pathFor, seriesPattern } from "./globs.js";
import { partsFolders } from "./parquet-parts.js";
import { joinByHeader, type Cluster } from "./same-header.js";
import { bucketsOf, isDailyDrop, splitEnding, splitIntoSeries, startsSeries } from "./series.js";

/** The files of one dataset. */
export interface Group {
  tables: Preview[];
  /** What the config gives as `path`. */
  path: string | string[];
  /** The group's path with `\0` in place of each part that varies. The dataset's name comes from it. */
  outline: string;
  /** Whether the path names the files one by one, so that it will miss the next. */
  isListed?: boolean;
}

function singleFileGroup(table: Preview): Group {
  return { tables: [table], path: table.file, outline: table.file };
}

/** The longest name has the word, such as `latest`, that tells the copies from their series. */
function copiesGroup(tables: Preview[]): Group {
  const files = tables.map(({ file }) => file);
  const [stem, ending] = splitEnding(files.toSorted((a, b) => b.length - a.length)[0]!);
  const outline = /(latest|current|newest|recent)[^/]*$/i.test(stem)
    ? stem.replace(/-(?=[^/-]*$)/, "_")
    : `${stem}_current`;
  return { tables, path: files.length > 1 ? files : files[0]!, outline: outline + ending };
}

/** Someone who names some files of a folder does not want its other files, now or later. */
function mostExceptions(tables: readonly Preview[]): number {
  return tables.every(({ named }) => named) ? 0 : Math.max(1, tables.length - 1);
}

async function groupsOf(root: string, { tables, bond }: Cluster, empty: ReadonlySet<string>): Promise<Group[]> {
  tables.sort((a, b) => compareText(a.file, b.file));
  if (bond === "copies") return [copiesGroup(tables)];
  const files = tables.map(({ file }) => file);
  if (files.length === 1 && !startsSeries(files[0]!)) return [singleFileGroup(tables[0]!)];
  const { globs, outline } = bond === "series" ? seriesPattern(files) : folderPattern(files);
  const path = await pathFor(root, files, globs, { harmless: empty, mostExceptions: mostExceptions(tables) });
  if (path) return [{ tables, path, outline }];
  if (files.length > 1 && (tables[0]!.named || (bond === "series" && files.every(isDailyDrop))))
    return [{ tables, path: files, outline, isListed: true }];
  // Where no glob picks the files out from their neighbours, a shared header is too little to go on.
  if (bond === "series") return tables.map(singleFileGroup);
  const series = splitIntoSeries(tables).map((each) => groupsOf(root, { tables: each, bond: "series" }, empty));
  return (await Promise.all(series)).flat();
}

/**
 * Sorts tables into datasets. A glob matches the dataset's future files, and no other that exists but `empty` ones,
 * which a dataset skips.
 */
export async function groupTables(
  root: string,
  tables: readonly Preview[],
  empty: ReadonlySet<string>,
): Promise<Group[]> {
  const groups: Group[] = [];
  for (const { tables: parts, globs, outline } of partsFolders(tables)) {
    const files = parts.map(({ file }) => file);
    const path = await pathFor(root, files, globs, { harmless: empty, mostExceptions: mostExceptions(parts) });
    if (path) groups.push({ tables: parts, path, outline });
  }
  const taken = new Set(groups.flatMap((group) => group.tables));
  const rest = tables.filter((table) => !taken.has(table));
  // A dataset has one `member` and one `sheet` for all its files.
  for (const alike of bucketsOf(rest, ({ part }) => JSON.stringify([part.member, part.sheet])))
    for (const cluster of joinByHeader(splitIntoSeries(alike))) groups.push(...(await groupsOf(root, cluster, empty)));
  return groups.sort((a, b): number => compareText(a.tables[0]!.file, b.tables[0]!.file));
}
