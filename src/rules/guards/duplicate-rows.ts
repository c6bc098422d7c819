import * as z from "zod";
import { digits, plural } from "../../findings/words.js";
import { unitOf } from "../../input/options.js";
import { hasRisen, headerLine, type Comparison } from "./comparison.js";
import type { Copy } from "./digest.js";
import type { Guard, Trip } from "./guard.js";

const options = {
  /** Trips when more rows are exact copies of another than before. Default: true. */
  duplicateRows: z.boolean().optional(),
};

/** The copies that the earlier version did not have, as far as the digests list them. */
function newCopies({ before, after }: Comparison): Copy[] {
  const old = new Map<number, number>();
  for (const { hash } of before.copies.first) old.set(hash, (old.get(hash) ?? 0) + 1);
  const fresh = after.copies.first.filter(({ hash }) => old.set(hash, (old.get(hash) ?? 0) - 1).get(hash)! < 0);
  return fresh.length > 0 ? fresh : after.copies.first;
}

export const duplicateRowsGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["duplicate_key"],

  inFile(comparison): Trip[] {
    const { before, after, copyOf, examples } = comparison;
    if (copyOf !== undefined) {
      const { file, rows } = after.stats;
      const message = `${file} has the same ${plural(rows, "row")} as ${copyOf}`;
      const detail = "If files may repeat each other, as snapshots do, set duplicateRows: false in guards.";
      return [{ from: 0, to: rows, count: rows, message, detail, locations: [headerLine(comparison)] }];
    }
    const [from, to] = [before.copies.count, after.copies.count];
    if (!hasRisen(comparison, from, to)) return [];
    const copies = newCopies(comparison).slice(0, examples);
    const message = `Rows that are copies of another rose from ${digits(from)} to ${digits(to)}`;
    const [{ line, row, firstLine }, { format = "csv" }] = [copies[0]!, after.stats.source];
    const unit = unitOf(format) === "row" ? ["Row", "row"] : ["Line", "line"];
    const detail =
      line === firstLine
        ? `Record ${row} repeats an earlier one.`
        : `${unit[0]} ${line} repeats ${unit[1]} ${firstLine}.`;
    const locations = copies.map(({ line, row }) => ({ file: after.stats.file, line, row }));
    return [{ from, to, count: to - from, message, detail, locations }];
  },
};
