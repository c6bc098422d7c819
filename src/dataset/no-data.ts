import type { Declarations } from "../contract/declarations.js";
import { asList, layoutOf, type Contract } from "../contract/document.js";
import { draftContract } from "../contract/infer/draft.js";
import { termValues } from "../contract/source.js";
import { emptyTally } from "../findings/tally.js";
import { DIALECT_TERMS } from "../input/csv/dialect.js";
import type { FileStats } from "../stats/counts.js";
import type { Dialect } from "../input/format.js";
import type { Examination } from "./steps.js";

/** A file that is laid out as the contract says, and has no rows. */
function emptyFile(contract: Contract): FileStats {
  const { header, width } = layoutOf(contract);
  const dialect = Object.entries(DIALECT_TERMS).map(([option, term]) => [option, termValues(contract.source, term)[0]]);
  return {
    ...{
      file: asList(contract.source.path)[0]!,
      line: 1,
      header: header && [...header],
      width,
      headerUncertain: false,
    },
    ...{
      encoding: asList(contract.source.encoding)[0]!,
      encodingGuessed: false,
      repeatedHeaders: { count: 0, lines: [] },
    },
    ...{ rows: 0, short: emptyTally(), long: emptyTally(), truncated: false },
    dialect: Object.fromEntries(dialect) as Dialect,
    columns: contract.columns.map(() => ({ nulls: emptyTally(), missing: emptyTally(), classes: [] })),
  };
}

/** With no rows every inferred term stands, so what still differs from the contract comes from the config. */
export function examineWithoutData(
  declarations: Declarations,
  previous: Contract,
  referenced: readonly string[],
): Examination {
  const draft = draftContract({
    declarations,
    files: [emptyFile(previous)],
    previous,
    examples: 0,
    referenced,
    keepTypes: true,
  });
  return "lost" in draft ? { findings: draft.lost } : { draft, findings: [] };
}
