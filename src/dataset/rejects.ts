import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { onlyFileError, UsageError } from "../findings/errors.js";
import type { Input } from "../input/input.js";
import type { RowViolation } from "../rules/rule.js";
import { textOrNull } from "../values/cell.js";
import { RowJudge, type JudgeBasis } from "./rows/judge.js";
import type { RowVerdict } from "./rows/verdict.js";

/** A row that fails, with all its reasons. */
export interface Reject {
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

export function rejectOf({ file, line, row, cells, reasons }: RowVerdict): Reject {
  return { file, line, row, cells: cells.map(textOrNull), reasons };
}

/** Reads the files again, and yields each row that fails, in order. */
async function* rejectedRows(search: RejectSearch): AsyncGenerator<Reject[]> {
  const judge = await RowJudge.of(search);
  try {
    for (const input of search.inputs) {
      try {
        for await (const batch of judge.rowsOf(input)) {
          yield batch.filter(({ reasons }) => reasons.length > 0).map(rejectOf);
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

/** A file of failing rows, as JSON Lines. Opening it empties it. */
export class RejectsFile {
  private readonly descriptor: number;

  constructor(
    cwd: string,
    private readonly file: string,
  ) {
    this.descriptor = this.explained(() => {
      mkdirSync(dirname(resolve(cwd, file)), { recursive: true });
      return openSync(resolve(cwd, file), "w");
    });
  }

  write(rejects: readonly Reject[]): void {
    const text = rejects.map((reject) => `${JSON.stringify(reject)}\n`).join("");
    if (text) this.explained(() => writeFileSync(this.descriptor, text));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private explained<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall) throw error;
      throw new UsageError(`Cannot write ${this.file} (${code}).`, "Give --rejects a file that can be written.");
    }
  }
}

/** Writes the failing rows, and returns their count. With none, the file is emptied. */
export async function writeRejects(cwd: string, file: string, search: RejectSearch): Promise<number> {
  const output = new RejectsFile(cwd, file);
  let count = 0;
  try {
    for await (const rejects of rejectedRows(search)) {
      output.write(rejects);
      count += rejects.length;
    }
    return count;
  } finally {
    output.close();
  }
}
