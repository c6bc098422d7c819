/* Reads the header of an imported dataset's file, where a schema alone does not say which column is meant. */
import { resolve } from "node:path";
import type { Declarations } from "../contract/declarations.js";
import { asList } from "../contract/document.js";
import { scanFile } from "../dataset/scan-file.js";
import { FileError, onlyFileError, UsageError } from "../findings/errors.js";
import { quoted } from "../findings/words.js";
import { readOptionProblems } from "../input/csv/options.js";
import { fileInput } from "../input/input.js";

/** Undefined when there is none, or the file cannot be read. `generate` then says why. */
export async function headerOf(cwd: string, dataset: Declarations): Promise<string[] | undefined> {
  if (readOptionProblems(dataset).length > 0) return undefined;
  const path = asList(dataset.path)[0]!;
  const basis = { declarations: { ...dataset, overrides: [] }, previous: undefined, examples: 1 };
  const stats = await scanFile(basis, fileInput(resolve(cwd, path), path), { maxRows: 1 }).catch(onlyFileError);
  return stats instanceof FileError ? undefined : (stats.header ?? undefined);
}

/** A name that goes by position and is another column's header would put that column's rules on the wrong cells. */
export async function refuseSwappedNames(cwd: string, dataset: Declarations, schema: string): Promise<void> {
  const named = (dataset.overrides ?? []).filter(({ columnIndex, set }) => columnIndex !== undefined && set.name);
  const header = named.length > 0 && dataset.hasHeader ? await headerOf(cwd, dataset) : undefined;
  for (const { columnIndex, set } of header ? named : []) {
    const [at, other] = [columnIndex!, header!.indexOf(set.name!)];
    if (other < 0 || header![at] === set.name) continue;
    throw new UsageError(
      `${schema} names column ${at + 1} ${quoted(set.name!)}, but in ${asList(dataset.path)[0]} that is the header of column ${other + 1}.`,
      'List the columns in the order of the file, each with its header as "titles", then import the file again.',
    );
  }
}
