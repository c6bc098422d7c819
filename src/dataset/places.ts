// A scan gives every location a line. In a file that has no lines, a reader needs a row or a cell instead.
import { labelOf, locate, type Contract } from "../contract/document.js";
import type { Finding, Location } from "../findings/finding.js";
import type { FileStats } from "../input/format.js";

/** `A` for 0, and `AA` for 26. */
function columnLetters(index: number): string {
  const letter = String.fromCharCode(65 + (index % 26));
  return index < 26 ? letter : columnLetters(Math.floor(index / 26) - 1) + letter;
}

/** As a formula names it, so that it can be pasted into Excel's name box. */
function cellName(sheet: string, column: number, row: number): string {
  const isBare = /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(sheet) && !/^[A-Z]{1,3}\d+$/i.test(sheet);
  return `${isBare ? sheet : `'${sheet.replaceAll("'", "''")}'`}!${columnLetters(column)}${row}`;
}

/** `place` is the index in the file of the finding's column. */
function placed(location: Location, file: FileStats, place: number): Location {
  const { line, ...rest } = location;
  if (line === undefined) return location;
  if (file.sheet)
    return { ...rest, cell: cellName(file.sheet.name, file.sheet.firstColumn + Math.max(0, place), line) };
  const isOneLine = file.source.format === "json" && line === file.line && (location.row ?? 1) > 1;
  return file.source.format === "parquet" || isOneLine ? rest : location;
}

/** Rewrites the locations that lie in Parquet files, in workbooks and in JSON arrays that are all on one line. */
export function withPlaces(findings: Finding[], contract: Contract, files: readonly FileStats[]): Finding[] {
  const typed = new Map(files.flatMap((file) => (file.source.format ? [[file.file, file] as const] : [])));
  if (typed.size === 0) return findings;
  return findings.map((finding) => {
    if (!finding.locations) return finding;
    const column = contract.columns.findIndex((each) => labelOf(each) === finding.column);
    const locations = finding.locations.map((location) => {
      const file = typed.get(location.file);
      return file ? placed(location, file, locate(contract, file)[column] ?? 0) : location;
    });
    return { ...finding, locations };
  });
}
