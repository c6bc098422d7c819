import { posix } from "node:path";
import { layoutOf, type Contract } from "../../contract/document.js";
import type { Part } from "./tables.js";

/** A dataset as far as it is known: its files, and its contract if it has one. */
export interface KnownDataset {
  name: string;
  files: readonly string[];
  /** Its `member` and `sheet`. */
  part?: Part;
  contract?: Contract;
}

function hasHeaderOf(header: readonly string[], contract: Contract): boolean {
  const names = layoutOf(contract).header;
  if (!names || !header.every((name) => names.includes(name))) return false;
  return contract.columns.every(({ optional }, at) => optional || header.includes(names[at]!));
}

/** The dataset whose columns a file has. Of several, it is the one with most files in the file's folder. */
export function lookalike<Dataset extends KnownDataset>(
  file: string,
  header: readonly string[] | null,
  datasets: readonly Dataset[],
): Dataset | undefined {
  if (!header) return undefined;
  const beside = ({ files }: Dataset): number =>
    files.filter((each) => posix.dirname(each) === posix.dirname(file)).length;
  return datasets
    .filter(({ contract }) => contract && hasHeaderOf(header, contract))
    .sort((a, b) => beside(b) - beside(a) || b.files.length - a.files.length)[0];
}
