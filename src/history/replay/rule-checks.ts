import type { Contract } from "../../contract/document.js";
import type { Commit } from "../../git/log.js";
import type { FileStats } from "../../input/format.js";
import { dateAt } from "../../rules/checks/evaluate/dates.js";
import { rowsDependOnDate } from "../../rules/checks/typed.js";
import { RowChecker } from "../../rules/row-checker.js";
import type { ReplayedFile } from "./files.js";

/**
 * Checks the rules that need rows, version after version. While commits only add files, one checker goes on, so that a
 * glob's earlier files are not read again. A checker cannot forget rows, so any other commit starts a new one.
 */
export class RuleChecks {
  /** After `finish`, it has seen every row of the version. */
  checker: RowChecker | undefined;
  private contract: Contract | undefined;
  private readonly seen = new Set<ReplayedFile>();

  private readonly options: Parameters<typeof RowChecker.of>[1];
  /** The day of the commit, in UTC. */
  private date = "";

  constructor(options: { examples: number; referenced: readonly string[][] }) {
    this.options = { ...options, currentDate: (): string => this.date };
  }

  /** Rules need types, which the scan has yet to find. So it checks the rows with those of the version before. */
  async begin(unchanged: readonly ReplayedFile[], { committed }: Commit): Promise<void> {
    const date = dateAt(Date.parse(committed));
    const isStale = date !== this.date && rowsDependOnDate(this.contract?.checks);
    this.date = date;
    if (isStale || unchanged.filter((file) => this.seen.has(file)).length < this.seen.size)
      this.use(await RowChecker.of(this.contract!, this.options));
  }

  /** The checker, if it still needs the file's rows. The caller must then give them to it. */
  take(file: ReplayedFile): RowChecker | undefined {
    if (!this.checker || this.checker.isEmpty || this.seen.has(file)) return undefined;
    this.seen.add(file);
    return this.checker;
  }

  /** Starts again if the version's own contract makes other checks. `take` then asks for every file. */
  async finish(contract: Contract, files: readonly FileStats[]): Promise<void> {
    const needed = await RowChecker.of(contract, this.options);
    this.contract = contract;
    if (this.checker?.matches(needed, files)) needed.close();
    else this.use(needed);
  }

  close(): void {
    this.checker?.close();
  }

  private use(checker: RowChecker): void {
    this.close();
    this.checker = checker;
    this.seen.clear();
  }
}
