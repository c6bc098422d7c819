// Spark, Hive, DuckDB and Arrow write one table as a folder of Parquet files.
import type { Preview } from "../preview.js";
import { escapeGlob, type Pattern } from "./globs.js";
import { bucketsOf, byRelatedColumns } from "./series.js";

/** A folder such as `country=DE`, and all that follows it. */
const PARTITIONS = /(^|\/)[^/=]+=[^/]*\/.*$/;
const PART_NAME = /(^|\/)((part|data|chunk)[-_.]?\d[^/]*|[\da-f]{8}[-\da-f_]{8,}[^/]*|\d+_\d+[^/]*)$/i;

export interface PartsFolder extends Pattern {
  tables: Preview[];
}

/** The folder of the table that a file is a part of. */
function folderOf({ file }: Preview): string | undefined {
  if (!file.endsWith(".parquet")) return undefined;
  if (PARTITIONS.test(file)) return file.replace(PARTITIONS, "") || undefined;
  return PART_NAME.test(file) || /\.parquet\/[^/]*$/.test(file) ? /^(.+)\//.exec(file)?.[1] : undefined;
}

/** The folders whose Parquet files are named or partitioned as parts, and have related columns. */
export function partsFolders(tables: readonly Preview[]): PartsFolder[] {
  const parts = tables.filter((table) => folderOf(table) !== undefined);
  return bucketsOf(parts, (table) => folderOf(table)!)
    .filter((same) => byRelatedColumns(same).length === 1)
    .map((same) => {
      const folder = folderOf(same[0]!)!;
      const glob = `${escapeGlob(folder)}/${same.some(({ file }) => PARTITIONS.test(file)) ? "**/" : ""}*.parquet`;
      return { tables: same, globs: [glob], outline: `${folder.replace(/\.parquet$/, "")}/\0.parquet` };
    });
}
