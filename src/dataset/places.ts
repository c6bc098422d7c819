// A scan gives every location a line. In a file that has no lines, a reader needs a row or a cell instead.
import { labelOf, locate, type Column, type Contract } from "../contract/document.js";
import type { Finding, Location } from "../findings/finding.js";
import type { FileStats } from "../input/format.js";
import { cellName } from "../input/xlsx/cell-name.js";
import { classify } from "../values/cell-class.js";
import { COLUMN_TYPES, holds } from "../values/types.js";

/** `place` is the index in the file of the finding's column. */
function placed(location: Location, file: FileStats, place: number): Location {
  const { line, ...rest } = location;
  if (line === undefined) return location;
  if (file.sheet)
    return { ...rest, cell: cellName(file.sheet.name, file.sheet.firstColumn + Math.max(0, place), line) };
  const isOneLine = file.source.format === "json" && line === file.line && (location.row ?? 1) > 1;
  return file.source.format === "parquet" || isOneLine ? rest : location;
}

/** The next step, where that differs in a sheet from delimited text. */
function sheetHint({ code, from, to, locations = [], hint }: Finding, column: Column | undefined): string | undefined {
  if (code === "ragged_row" || (code === "dialect_changed" && "long_rows" in Object(to)))
    return "Look for a value beside the table, and move it or give its column a header.";
  const expected = code === "type_mismatch" ? column?.type : code === "type_changed" ? from : undefined;
  const type = COLUMN_TYPES.find((each) => each === expected);
  const looksRight = ({ value = "" }: Location): boolean =>
    classify(value).readings.some((reading) => holds(type!, reading.type));
  if (!type || !locations.some(looksRight)) return undefined;
  return `A value that looks right is stored as text: convert it in Excel. ${hint ?? ""}`.trim();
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
    const hint = locations[0]?.cell && sheetHint(finding, contract.columns[column]);
    return { ...finding, locations, ...(hint && { hint }) };
  });
}
