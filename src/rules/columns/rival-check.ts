import type { Column } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import { declaredTolerance } from "../../contract/tolerances.js";
import type { Finding } from "../../findings/finding.js";
import { emptyTally, example, sumTallies, type Tally } from "../../findings/tally.js";
import { appendTally } from "../../stats/visitor.js";
import { conventionsOf, formatsOf } from "../../values/format.js";
import { cellFinding, cellReason, type CellTest } from "./cell-check.js";
import type { CheckContext, RowCheck, RowViolation } from "../rule.js";

/** How one file fares when it is read by one convention. */
interface Trial {
  unread: number;
  failed: Tally;
}

function bestOf(trials: readonly Trial[]): number {
  return trials.indexOf(trials.toSorted((a, b) => a.unread - b.unread || a.failed.count - b.failed.count)[0]!);
}

/**
 * Like `cellCheck`, for a column whose formats conflict, such as day first and month first. Each file is held to one
 * of them throughout: the one that reads the most cells and, in a tie, breaks the rule least.
 */
export function rivalCheck(column: Column, context: CheckContext, test: CellTest): RowCheck {
  const { examples, files, chosenRivals } = context;
  const { index, type, formats } = column;
  const readers = conventionsOf(formatsOf(type, formats)).map((convention) => cellReader(column, convention));
  const reason = cellReason(column, test);
  const byFile = new Map<number, Trial[]>();
  const keyOf = (file: number): string => `${test.code} ${index} ${files[file]}`;
  const trialsOf = (file: number): Trial[] => {
    if (!byFile.has(file))
      byFile.set(
        file,
        readers.map(() => ({ unread: 0, failed: emptyTally() })),
      );
    return byFile.get(file)!;
  };
  return {
    needs: "row",
    tolerance: declaredTolerance(column, test.constraints[0]!),
    columns: [index],
    test({ file, line, row, texts, values, refused }): RowViolation | undefined {
      if (values[index] === undefined || refused) return undefined;
      const text = texts[index]!;
      const fails = trialsOf(file).map((trial, at) => {
        const value = readers[at]!(text);
        if (value === undefined) trial.unread++;
        if (value === undefined || test.holds(text, value)) return false;
        if (trial.failed.count++ < examples)
          trial.failed.locations.push({ file: files[file]!, line, row, value: example(text) });
        return true;
      });
      const chosen = chosenRivals?.get(keyOf(file));
      return (chosen === undefined ? fails.every(Boolean) : fails[chosen]) ? reason : undefined;
    },
    partResult: () => byFile.get(0) ?? [],
    absorb(part, place): void {
      for (const [at, { unread, failed }] of (part as Trial[]).entries()) {
        const trial = trialsOf(place.file)[at]!;
        trial.unread += unread;
        appendTally(trial.failed, failed, place, examples);
      }
    },
    finding(): Finding | undefined {
      const failed = [...byFile].map(([file, trials]) => {
        const best = bestOf(trials);
        chosenRivals?.set(keyOf(file), best);
        return trials[best]!.failed;
      });
      return cellFinding(column, context, test, sumTallies(failed, examples));
    },
  };
}
