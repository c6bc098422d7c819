import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { labelOf, locate, nullsOf, refusedRows, type Contract } from "../contract/document.js";
import { conventionIn, fitTest } from "../contract/fit.js";
import { cellTests, isBroken } from "../contract/slip.js";
import { FileError, UsageError } from "../findings/errors.js";
import { plural } from "../findings/words.js";
import type { FileStats, TableHead } from "../input/format.js";
import { inputRows } from "../input/formats.js";
import type { Input } from "../input/input.js";
import { RowChecker } from "../rules/row-checker.js";
import type { ParentKeys, RowViolation } from "../rules/rule.js";
import type { RowVisitor } from "../stats/visitor.js";
import { nullTest } from "../stats/nulls.js";
import { classifier } from "../values/cell-class.js";
import { formatsOf } from "../values/format.js";
import { readingAsRecorded, type Limits } from "./source-check.js";
import { textOf, type RawCell } from "../values/cell.js";

/** A row that fails, with all its reasons. */
interface Reject {
  file: string;
  line: number;
  /** Absent for a repeated header, which is no data row. */
  row?: number;
  /** A null of a format that has one stays null. */
  cells: readonly (string | null)[];
  reasons: RowViolation[];
}

interface RejectSearch {
  contract: Contract;
  inputs: readonly Input[];
  /** From the first pass, which chose each file's formats and collected the keys that rows refer to. */
  files: readonly FileStats[];
  parents: ParentKeys;
  chosenRivals: Map<string, number>;
  limits: Limits;
}

/** The violations of a row's width, nulls and types. The first pass has only counted these. */
function structureTest(
  contract: Contract,
  table: TableHead,
  stats: FileStats | undefined,
): (cells: readonly RawCell[]) => RowViolation[] {
  const refused = refusedRows(contract);
  const [places, tests] = [locate(contract, table), cellTests(contract, table)];
  const columns = contract.columns
    .filter(({ index }) => places[index]! >= 0)
    .map((column) => ({
      place: places[column.index]!,
      label: labelOf(column),
      type: column.type,
      mayBeAbsent: column.optional,
      isNull: nullTest(nullsOf(contract, column)),
      required: !column.nullable || contract.primary_key?.includes(labelOf(column)),
      classify: classifier(formatsOf(column.type, column.formats)),
      fits: fitTest(column, conventionIn(column, stats?.columns[places[column.index]!]?.classes ?? [])),
    }));
  return (cells) => {
    const isRefused = cells.length < table.width ? refused.short : cells.length > table.width && refused.long;
    if (isRefused || (cells.length !== table.width && isBroken(cells.map(textOf), tests))) {
      return [{ code: "ragged_row", message: `The row has ${plural(cells.length, "cell")}, not ${table.width}` }];
    }
    return columns.flatMap(
      ({ place, label: column, type, mayBeAbsent, isNull, required, classify, fits }): RowViolation[] => {
        const cell = cells[place];
        if (cell === undefined && cells.length === table.width)
          return mayBeAbsent ? [] : [{ code: "missing_column", column, message: "The record lacks the key" }];
        if (isNull(cell)) return required ? [{ code: "null_not_allowed", column, message: "The cell is null" }] : [];
        if (type === "string" || fits(classify(cell!))) return [];
        const message = `The value is not of the type ${type}, in a format of the contract`;
        return [{ code: "type_mismatch", column, message }];
      },
    );
  };
}

function textOrNull(cell: RawCell): string | null {
  return cell === null || cell === undefined ? null : textOf(cell);
}

/** Reads the files again, and yields each row that fails, in order. */
async function* rejectedRows(search: RejectSearch): AsyncGenerator<Reject[]> {
  const { contract, inputs, files, parents, limits } = search;
  const ruleViolations: RowViolation[] = [];
  const checker = await RowChecker.of(contract, {
    examples: 0,
    parents,
    chosenRivals: search.chosenRivals,
    onViolation: (each) => ruleViolations.push(each),
  });
  const refusesRepeats = !contract.source.irregular?.includes("repeated_header");

  async function* rejectsIn(input: Input): AsyncGenerator<Reject[]> {
    const file = input.name;
    const stats = files.find((each) => each.file === file);
    const repeats = refusesRepeats ? [...(stats?.repeatedHeaders.lines ?? [])] : [];
    const reasons: RowViolation[] = [{ code: "malformed_csv", message: "The row repeats the header" }];
    const repeated = (line: number): Reject => ({ file, line, cells: stats!.header!, reasons });
    const request = readingAsRecorded(contract, input, limits);
    let visit: RowVisitor | undefined;
    let testStructure: ReturnType<typeof structureTest> | undefined;
    const onHead = async (head: TableHead): Promise<void> => {
      await request.onHead!(head);
      [visit, testStructure] = [checker.visitor(file, head), structureTest(contract, head, stats)];
    };
    let row = 0;
    for await (const batch of inputRows(input, { ...request, onHead })) {
      const rejects: Reject[] = [];
      for (const { cells, line } of batch) {
        while (repeats[0]! < line) rejects.push(repeated(repeats.shift()!));
        row++;
        visit?.(cells, line, row, (at) => cells[at]);
        const reasons = [...testStructure!(cells), ...ruleViolations.splice(0)];
        if (reasons.length > 0) rejects.push({ file, line, row, cells: cells.map(textOrNull), reasons });
      }
      yield rejects;
    }
    yield repeats.map(repeated);
  }

  try {
    for (const input of inputs) {
      try {
        yield* rejectsIn(input);
      } catch (error) {
        // The first pass has reported it.
        if (!(error instanceof FileError)) throw error;
      }
    }
  } finally {
    checker.close();
  }
}

/** Writes the failing rows as JSON Lines, and returns their count. With none, the file is emptied. */
export async function writeRejects(cwd: string, file: string, search: RejectSearch): Promise<number> {
  let descriptor: number | undefined;
  let count = 0;
  try {
    mkdirSync(dirname(resolve(cwd, file)), { recursive: true });
    descriptor = openSync(resolve(cwd, file), "w");
    for await (const rejects of rejectedRows(search)) {
      writeFileSync(descriptor, rejects.map((reject) => `${JSON.stringify(reject)}\n`).join(""));
      count += rejects.length;
    }
    return count;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw new UsageError(`Cannot write ${file} (${code}).`, "Give --rejects a file that can be written.");
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
