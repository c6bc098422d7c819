import type { Contract } from "../contract/document.js";
import type { Finding } from "../findings/finding.js";
import { sumTallies } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import type { FileStats } from "../input/format.js";
import { violation } from "./violation.js";

/** Notes the rows that an option leaves out although they look like data. */
export function skippedDataNotes(contract: Contract, files: readonly FileStats[], examples: number): Finding[] {
  return (["skipRowsAfterHeader", "skipFooterRows"] as const).flatMap((option): Finding[] => {
    const tallies = files.map(({ file, otherRows }) => {
      const lines = otherRows?.skippedData[option] ?? [];
      return { count: lines.length, locations: lines.map((line) => ({ file, line })) };
    });
    const tally = sumTallies(tallies, examples);
    if (tally.count === 0) return [];
    const message = `${option} leaves ${plural(tally.count, "row that fits", "rows that fit")} the table unchecked`;
    const hint = `If the file no longer has the rows that it was meant for, lower ${option} or remove it.`;
    return [{ ...violation(contract, "data_row_skipped", undefined, message, tally, hint), level: "info" }];
  });
}
