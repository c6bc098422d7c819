import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { onlyFileError, UsageError } from "../findings/errors.js";
import type { Input } from "../input/input.js";
import type { RowViolation } from "../rules/rule.js";
import { textOf, type RawCell } from "../values/cell.js";
import { RowJudge, type JudgeBasis } from "./rows/judge.js";

/** A row that fails, with all its reasons. */
interface Reject {
  file: string;
  line: number;
  /** Absent for a repeated header, which is no data row. */
  row?: number;
  /** A null of a format that has one stays null. */
  cells: readonly (string | null)[];
  reasons: readonly RowViolation[];
}

interface RejectSearch extends JudgeBasis {
  inputs: readonly Input[];
}

function textOrNull(cell: RawCell): string | null {
  return cell === null || cell === undefined ? null : textOf(cell);
}

/** Reads the files again, and yields each row that fails, in order. */
async function* rejectedRows(search: RejectSearch): AsyncGenerator<Reject[]> {
  const judge = await RowJudge.of(search);
  try {
    for (const input of search.inputs) {
      try {
        for await (const batch of judge.rowsOf(input)) {
          yield batch
            .filter(({ reasons }) => reasons.length > 0)
            .map(({ file, line, row, cells, reasons }) => ({ file, line, row, cells: cells.map(textOrNull), reasons }));
        }
      } catch (error) {
        // The first pass has reported it.
        onlyFileError(error);
      }
    }
  } finally {
    judge.close();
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
