import { hasRowChanges, type DatasetSummary, type Report } from "../../findings/finding.js";
import { code, literal } from "../../findings/markdown-escape.js";
import { plural } from "../../findings/words.js";
import { clipped } from "../grid.js";
import { placeOf, type View } from "../view.js";
import { matchingNote, rowCounts, rowTables, type RowTable } from "./tables.js";

/** How many datasets keep their line in a report that is cut to fit. */
export const FEW_DATASETS: number = 20;

const nameOf = ({ name }: DatasetSummary): string => literal(clipped(name, 100));

/** A line for each changed dataset. In `check`, which compares only changed files, the counts may all be 0. */
export function rowCountLines({ datasets }: Report, { command }: View, most: number = Infinity): string[] {
  const changed = datasets.filter((each) => (command === "check" ? each.row_changes : hasRowChanges(each)));
  const lines = changed.slice(0, most).map((each) => `- ${nameOf(each)}: ${literal(rowCounts(each.row_changes!))}`);
  if (changed.length > most) lines.push(`- and ${plural(changed.length - most, "more dataset")}`);
  return lines.length > 0 ? [lines.join("\n")] : [];
}

function tableBlocks({ title, header, lines, rest }: RowTable, dataset: string, view: View): string[] {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const body = lines.map(({ place, cells }) => {
    const where = place ? placeOf({ ...place, file: view.pathOf(place.file, dataset) }) : "";
    return line([where, ...header.map((_, at) => cells[at] ?? "")].map(code));
  });
  const top = [line([title, ...header.map(literal)]), line([title, ...header].map(() => "---"))];
  return [[...top, ...body].join("\n"), ...(rest ? [`_…${rest}_`] : [])];
}

/** The first rows of each kind, for each dataset that has some. */
export function rowSections({ datasets }: Report, view: View): string[] {
  return datasets.flatMap((dataset) => {
    const tables = rowTables(dataset).flatMap((table) => tableBlocks(table, dataset.name, view));
    return tables.length > 0 ? [`#### Rows of ${nameOf(dataset)}`, literal(matchingNote(dataset)), ...tables] : [];
  });
}
