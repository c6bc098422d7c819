import type { DatasetSummary } from "../../findings/finding.js";
import { visible } from "../escape.js";
import { gridLines } from "../grid.js";
import { placeOf } from "../view.js";
import { matchingNote, rowCounts, rowTables } from "./tables.js";

/** A dataset's changed rows, as blocks of lines. */
export function rowBlocks(dataset: DatasetSummary, dim: (text: string) => string): string[][] {
  const tables = rowTables(dataset).map(({ title, header, lines, rest }) => {
    const rows = lines.map(({ place, cells }) => [place ? placeOf(place) : "", ...cells]);
    const [top, ...body] = gridLines([[title, ...header], ...rows]);
    return [dim(top!), ...body, ...(rest ? [dim(rest)] : [])].map((line) => `    ${line}`);
  });
  return [[`  ${visible(rowCounts(dataset.row_changes!))}`, dim(`  ${visible(matchingNote(dataset))}`)], ...tables];
}
