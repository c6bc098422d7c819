import { fileInput } from "./input.js";
import { openTable } from "./csv/table.js";
import type { ReadOptions } from "./format.js";

export interface IterRowsOptions extends ReadOptions {
  path: string;
}

/** The data rows of a file, without its header. Reading options that are absent are detected. */
export async function* iterRows({ path, ...options }: IterRowsOptions): AsyncGenerator<string[], void, undefined> {
  const table = await openTable(fileInput(path), { options });
  for await (const batch of table.batches) for (const row of batch) yield row.cells;
}
