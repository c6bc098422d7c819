// A contract can list rival formats, such as day first and month first. `validate` needs only one of them to fit a
// file. To give values, the file must also show which one it means.
import { labelOf, locate, refusedRows, type Column, type Contract } from "../../contract/document.js";
import { bestConventions } from "../../contract/fit.js";
import type { Finding } from "../../findings/finding.js";
import { example } from "../../findings/tally.js";
import { listed } from "../../findings/words.js";
import type { FileStats } from "../../input/format.js";
import { inputRows } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import { textOf } from "../../values/cell.js";
import { isNumeric } from "../../values/types.js";
import { readingAsRecorded, type Limits } from "../source-check.js";
import { plainReader } from "./plain.js";

function undecided({ dataset }: Contract, column: Column, file: string): Finding {
  const [label, formats] = [labelOf(column), column.formats!.map((format) => JSON.stringify(format))];
  return {
    code: isNumeric(column.type) ? "ambiguous_number_format" : "ambiguous_date_order",
    level: "error",
    dataset,
    column: label,
    message: `${label}: ${file} does not show which of ${listed(formats)} it is written in, and they give different values`,
    hint: `Declare the right one in an override of ${label}, as in formats: [${formats[0]}], and run \`flat generate\`.`,
  };
}

/** An error for each column that has a cell with two values, in formats that fit the file equally well. */
export async function undecidedColumns(
  contract: Contract,
  input: Input,
  stats: FileStats,
  limits: Limits,
): Promise<Finding[]> {
  const places = locate(contract, stats);
  const open = new Set(
    contract.columns.flatMap((column) => {
      const place = places[column.index]!;
      const classes = stats.columns[place]?.classes ?? [];
      const tied = classes.length > 0 ? bestConventions(column, classes) : [];
      return tied.length > 1 ? { column, place, readers: tied.map((each) => plainReader(column, each)) } : [];
    }),
  );
  const findings: Finding[] = [];
  if (open.size === 0) return findings;
  const refused = refusedRows(contract);
  for await (const batch of inputRows(input, readingAsRecorded(contract, input, limits))) {
    const rows = batch.filter(
      ({ cells }) => cells.length === stats.width || !refused[cells.length < stats.width ? "short" : "long"],
    );
    for (const each of open) {
      const { column, place, readers } = each;
      const row = rows.find(({ cells }) => {
        const values = cells[place] ? readers.flatMap((read) => read(cells[place]!) ?? []) : [];
        return values.some((value) => value !== values[0]);
      });
      if (!row) continue;
      const location = { file: stats.file, line: row.line, value: example(textOf(row.cells[place])) };
      findings.push({ ...undecided(contract, column, stats.file), locations: [location] });
      open.delete(each);
    }
    if (open.size === 0) break;
  }
  return findings;
}
