// Files in one folder that share a header.
import { posix } from "node:path";
import type { Preview } from "../preview.js";
import { bucketsOf, headerKey, kindOf, pathParts, splitEnding, startsSeries } from "./series.js";

/** Tables that will be one dataset. */
export interface Cluster {
  tables: Preview[];
  /** What holds them together. `copies` stand for the newest file of a series. */
  bond: "series" | "header" | "copies";
}

const COPY_WORD = /(^|[-_. ])(latest|current|newest|most[-_]recent)($|[-_. ])/i;
/** Two sets of files with one header are as likely to be two things, such as drops and their total. */
const FEWEST_DOUBTFUL = 3;

function letters(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

function stemOf({ file }: Preview): string {
  return splitEnding(posix.basename(file))[0];
}

export function isNamedAsCopy(file: string): boolean {
  return COPY_WORD.test(posix.basename(file));
}

function isSeries({ tables }: Cluster): boolean {
  return tables.length > 1 || startsSeries(tables[0]!.file);
}

/** What columns such as `color_id` point to. */
function namesReferredTo(tables: readonly Preview[]): Set<string> {
  const columns = new Set(tables.flatMap((table) => table.columns));
  return new Set(
    [...columns]
      .flatMap((column) => /^(.+?)(?:[-_ ](?:id|ID|Id|code|key)|Id|ID)$/.exec(column)?.[1] ?? [])
      .map(letters),
  );
}

function isReferredTo(table: Preview, referred: ReadonlySet<string>): boolean {
  const name = letters(stemOf(table));
  const singulars = [name, name.replace(/s$/, ""), name.replace(/es$/, ""), name.replace(/ies$/, "y")];
  const own = table.columns.map((column) => letters(column).replace(/(id|code|key)$/, ""));
  return singulars.some((singular) => referred.has(singular) && !own.includes(singular));
}

/** Whether each file numbers its own rows, as `colors.csv` and `sizes.csv` do with the header `id,name`. */
function repeatIds(tables: readonly Preview[]): boolean {
  if (!/^(id|pk)$/i.test(tables[0]!.columns[0]!)) return false;
  const ids = tables.flatMap(({ firstCells }) => [...new Set(firstCells)]);
  return new Set(ids).size < ids.length;
}

/** Whether the first columns hold different things, as years in `annual.csv` and months in `monthly.csv`. */
function startUnalike(tables: readonly Preview[]): boolean {
  const layoutOf = (cell: string): string => (/\p{L}/u.test(cell) ? "text" : cell.replace(/\d+/g, "0"));
  return new Set(tables.flatMap(({ firstCells }) => firstCells.slice(0, 1).map(layoutOf))).size > 1;
}

/** Merges clusters with one header, unless they look like separate tables that would lose their keys. */
function merged(alike: Cluster[], inFolder: number, referred: ReadonlySet<string>): Cluster[] {
  const tables = alike.flatMap((cluster) => cluster.tables);
  const isMost = alike.length * 2 > inFolder;
  const isDoubtful = !isMost || alike.some(isSeries) || repeatIds(tables) || startUnalike(tables);
  if (alike.length < (isDoubtful ? FEWEST_DOUBTFUL : 2) || (repeatIds(tables) && !isMost)) return alike;
  return tables.some((table) => isReferredTo(table, referred)) ? alike : [{ tables, bond: "header" }];
}

/** Sets aside `cases-latest.csv`, and `cases.csv` beside `cases-20240101.csv`. Their rows would repeat the others'. */
function withCopiesApart(alike: Cluster[], merge: (clusters: Cluster[]) => Cluster[]): Cluster[] {
  const bare = (stem: string): string => letters(stem.replace(COPY_WORD, ""));
  const withoutStamps = ({ file }: Preview): string =>
    letters(
      pathParts(posix.basename(file))
        .filter((_, at) => at % 2 === 0)
        .join(""),
    );
  const series = new Set(alike.filter(isSeries).map(({ tables }) => withoutStamps(tables[0]!)));
  const isCopy = (cluster: Cluster): boolean => {
    const stem = stemOf(cluster.tables[0]!);
    return !isSeries(cluster) && (COPY_WORD.test(stem) || series.has(letters(stem)));
  };
  const copies = bucketsOf(alike.filter(isCopy), ({ tables }) => bare(stemOf(tables[0]!))).map((same): Cluster => {
    const tables = same.flatMap((cluster) => cluster.tables);
    return { tables, bond: series.has(bare(stemOf(tables[0]!))) ? "copies" : "header" };
  });
  // `north-latest.csv` and `south-latest.csv` copy nothing here, and are parts of one dataset.
  const [ofSeries, others] = [true, false].map((wanted) => copies.filter(({ bond }) => (bond === "copies") === wanted));
  const rest = alike.filter((cluster) => !isCopy(cluster));
  return [...ofSeries!, ...[others!, rest].flatMap((clusters) => (clusters.length > 0 ? merge(clusters) : []))];
}

/** Joins the series and single files that are in one folder and have one header. */
export function joinByHeader(series: readonly Preview[][]): Cluster[] {
  const referred = namesReferredTo(series.flat());
  const clusters = series.map((tables): Cluster => ({ tables, bond: "series" }));
  const placeOf = ({ file }: Preview): string => `${posix.dirname(file)}/${kindOf(file)}`;
  // A glob passes over names that start with a dot.
  const canJoin = ({ tables }: Cluster): boolean =>
    tables.every(
      (table) => table.hasHeader && placeOf(table) === placeOf(tables[0]!) && !stemOf(table).startsWith("."),
    );
  const joined = bucketsOf(clusters.filter(canJoin), ({ tables }) => placeOf(tables[0]!)).flatMap((folder) =>
    bucketsOf(folder, ({ tables }) => headerKey(tables.at(-1)!)).flatMap((alike) =>
      withCopiesApart(alike, (some) => merged(some, folder.length, referred)),
    ),
  );
  return [...joined, ...clusters.filter((cluster) => !canJoin(cluster))];
}
