// Gives each row of a dataset its verdict. `validate --rejects`, `convert` and `readRows` all use it.
import type { Contract } from "../../contract/document.js";
import { isStrict } from "../../contract/tolerances.js";
import type { Finding } from "../../findings/finding.js";
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import type { FileStats, ReadRequest, TableHead } from "../../input/format.js";
import { inputRows } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import { RowChecker } from "../../rules/row-checker.js";
import type { ParentKeys, RowCheck, RowViolation } from "../../rules/rule.js";
import type { RowVisitor } from "../../stats/visitor.js";
import { readingAsRecorded, type Limits } from "../source-check.js";
import { addReason, CellJudge } from "./cells.js";
import type { RowVerdict } from "./verdict.js";

export interface JudgeBasis {
  contract: Contract;
  limits: Limits;
  /** How many locations a finding lists. */
  examples?: number;
  /** The keys that rows refer to. A foreign key whose parent it does not know is not checked. */
  parents: ParentKeys;
  /** From a first pass, which chose between rival formats. They may be empty if no column has rivals. */
  files: readonly FileStats[];
  chosenRivals: Map<string, number>;
}

/** Hooks that may throw to refuse a file. */
export interface FileWatch {
  /** Called before the first row, with stats that count no row. */
  onHead?(stats: FileStats): void;
  /** Called with how the file is written so far: at its head, and before each batch of delimited text. */
  onSource?(stats: Pick<FileStats, "file" | "line" | "source">): void;
  /** The start of an input that can be read only once. */
  top?: Input;
}

function repeatedHeader({ file, header }: FileStats, line: number): RowVerdict {
  const reasons: RowViolation[] = [{ code: "malformed_csv", message: "The row repeats the header" }];
  return { file, line, row: undefined, cells: header!, ok: false, reasons, values: [] };
}

/** One instance serves all the files of a dataset, so that keys are unique across them. */
export class RowJudge {
  /** For each file so far, its rows and what was let through. See `CellJudge.stats`. */
  readonly files: FileStats[] = [];
  private checker!: RowChecker;
  private current: RowVerdict | undefined;
  /** The checks that have rejected a row. */
  private readonly rejecting = new Set<RowCheck>();

  private constructor(private readonly basis: JudgeBasis) {}

  static async of(basis: JudgeBasis): Promise<RowJudge> {
    const { contract, parents, chosenRivals, examples = DEFAULT_EXAMPLES } = basis;
    const judge = new RowJudge(basis);
    const onViolation = (violation: RowViolation, check: RowCheck): void => {
      const isTolerated = !isStrict(check.tolerance);
      if (!isTolerated) judge.rejecting.add(check);
      addReason(judge.current!, violation, isTolerated);
    };
    judge.checker = await RowChecker.of(contract, { examples, parents, chosenRivals, onViolation });
    return judge;
  }

  /** The verdicts of one file, in order. It throws a `FileError` where the file stops being readable. */
  async *rowsOf(input: Input, watch: FileWatch = {}): AsyncGenerator<RowVerdict[]> {
    const { contract, limits, files, examples = DEFAULT_EXAMPLES } = this.basis;
    const file = input.name;
    const request = readingAsRecorded(contract, watch.top ?? input, limits);
    const refusesRepeats = !contract.source.irregular?.includes("repeated_header");
    let cellJudge!: CellJudge;
    let visit: RowVisitor | undefined;
    let [repeats, nextRepeat] = [[] as readonly number[], 0];
    const onHead = async (head: TableHead): Promise<void> => {
      await request.onHead!(head);
      const scanned = files.find((each) => each.file === file);
      cellJudge = new CellJudge(contract, file, head, examples, scanned);
      watch.onSource?.(cellJudge.stats);
      watch.onHead?.(cellJudge.stats);
      this.files.push(cellJudge.stats);
      visit = this.checker.visitor(file, head);
    };
    const onRead: ReadRequest["onRead"] = ({ source, repeatedHeaders }) => {
      if (refusesRepeats) repeats = repeatedHeaders.lines;
      watch.onSource?.({ file, line: cellJudge.stats.line, source });
    };
    const onUnread: ReadRequest["onUnread"] = (unread) => void (cellJudge.stats.unread = unread);
    const cellAt: Parameters<RowVisitor>[3] = (at) => this.current!.cells[at];
    for await (const batch of inputRows(input, { ...request, onHead, onRead, onUnread })) {
      const verdicts: RowVerdict[] = [];
      for (const { cells, line } of batch) {
        while (nextRepeat < repeats.length && repeats[nextRepeat]! < line)
          verdicts.push(repeatedHeader(cellJudge.stats, repeats[nextRepeat++]!));
        verdicts.push((this.current = cellJudge.judge(cells, line)));
        visit?.(cells, line, cellJudge.stats.rows, cellAt);
      }
      yield verdicts;
    }
    if (nextRepeat < repeats.length)
      yield repeats.slice(nextRepeat).map((line) => repeatedHeader(cellJudge.stats, line));
  }

  /** Once every row is read, the findings of the rules that rejected no row: aggregates, and those with a tolerance. */
  findingsBeyondRows(): Finding[] {
    return this.checker.findingsOf((check) => !this.rejecting.has(check), this.basis.parents);
  }

  close(): void {
    this.checker.close();
  }
}
