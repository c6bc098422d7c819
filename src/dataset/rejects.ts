import { labelOf, nullsOf, type Contract } from "../contract/document.js";
import { FileError } from "../findings/errors.js";
import { plural } from "../findings/words.js";
import { nullTest } from "../stats/nulls.js";
import type { FileStats } from "../stats/counts.js";
import type { OpenTable } from "../input/csv/syntax.js";
import type { Input } from "../input/format.js";
import { formatsOf } from "../values/format.js";
import { classifier } from "../values/cell-class.js";
import { conventionIn, fitTest } from "../contract/fit.js";
import { openUnder, type Limits } from "./source-check.js";
import { RowRules, type Fault, type ParentKeys } from "../rules/row-checker.js";
import { locate, refusedRows } from "../rules/structure.js";

/** A row that fails, with all its reasons. */
export interface Reject {
  file: string;
  line: number;
  /** Absent for a repeated header, which is no data row. */
  row?: number;
  cells: readonly string[];
  reasons: Fault[];
}

export interface RejectSearch {
  contract: Contract;
  inputs: readonly Input[];
  /** From the first pass, which settled each file's rival readings and gathered the keys that rows refer to. */
  surveys: readonly FileStats[];
  parents: ParentKeys;
  limits: Limits;
}

/** The faults of a row's width, nulls and types. The first pass has only counted these. */
function cellFaults(
  contract: Contract,
  table: OpenTable,
  survey: FileStats | undefined,
): (cells: readonly string[]) => Fault[] {
  const isNull = nullTest(nullsOf(contract));
  const refused = refusedRows(contract);
  const places = locate(contract, table);
  const columns = contract.columns
    .filter(({ index }) => places[index]! >= 0)
    .map((column) => ({
      place: places[column.index]!,
      label: labelOf(column),
      type: column.type,
      required: !column.nullable || contract.primary_key?.includes(labelOf(column)),
      classify: classifier(formatsOf(column.type, column.formats)),
      fits: fitTest(column, conventionIn(column, survey?.columns[places[column.index]!]?.classes ?? [])),
    }));
  return (cells) => {
    if (cells.length < table.width ? refused.short : cells.length > table.width && refused.long) {
      return [{ code: "ragged_row", message: `The row has ${plural(cells.length, "cell")}, not ${table.width}` }];
    }
    return columns.flatMap(({ place, label: column, type, required, classify, fits }): Fault[] => {
      const text = cells[place];
      if (text === undefined || isNull(text))
        return required ? [{ code: "null_not_allowed", column, message: "The cell is null" }] : [];
      if (type === "string" || fits(classify(text))) return [];
      return [
        { code: "type_mismatch", column, message: `The value is not of the type ${type}, in a format of the contract` },
      ];
    });
  };
}

/** Reads the files again, and yields each row that fails, in order. */
export async function* rejectedRows({
  contract,
  inputs,
  surveys,
  parents,
  limits,
}: RejectSearch): AsyncGenerator<Reject[]> {
  const told: Fault[] = [];
  const rules = await RowRules.of(contract, { examples: 0, listener: { parents, tell: (fault) => told.push(fault) } });
  const refusesRepeats = !contract.source.irregular?.includes("repeated_header");
  try {
    for (const source of inputs) {
      const file = source.name;
      const survey = surveys.find((each) => each.file === file);
      const repeats = refusesRepeats ? [...(survey?.repeatedHeaders.lines ?? [])] : [];
      const repeated = (line: number): Reject => ({
        file,
        line,
        cells: survey!.header!,
        reasons: [{ code: "malformed_csv", message: "The row repeats the header" }],
      });
      try {
        const table = await openUnder(contract, source, limits);
        const [visit, faultsOf] = [rules.visitor(file, table), cellFaults(contract, table, survey)];
        let row = 0;
        for await (const batch of table.batches) {
          const rejects: Reject[] = [];
          for (const { cells, line } of batch) {
            while (repeats[0]! < line) rejects.push(repeated(repeats.shift()!));
            visit?.(cells, line, row + 1);
            const reasons = [...faultsOf(cells), ...told.splice(0)];
            row++;
            if (reasons.length > 0) rejects.push({ file, line, row, cells, reasons });
          }
          yield rejects;
        }
        yield repeats.map(repeated);
      } catch (error) {
        // The first pass has reported it.
        if (!(error instanceof FileError)) throw error;
      }
    }
  } finally {
    rules.close();
  }
}
