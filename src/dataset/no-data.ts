import { asList, layoutOf, type Contract } from "../contract/document.js";
import { sourceLike } from "../contract/source.js";
import { emptyTally } from "../findings/tally.js";
import type { FileStats } from "../input/format.js";

/** The stats of a file that is laid out as the contract says, and has no rows. */
export function emptyFile(contract: Contract): FileStats {
  return {
    ...layoutOf(contract),
    file: asList(contract.source.path)[0]!,
    line: 1,
    source: sourceLike(contract),
    rows: 0,
    columns: contract.columns.map(() => ({ nulls: emptyTally(), missing: emptyTally(), classes: [] })),
    short: emptyTally(),
    long: emptyTally(),
    repeatedHeaders: { count: 0, lines: [] },
    truncated: false,
  };
}
