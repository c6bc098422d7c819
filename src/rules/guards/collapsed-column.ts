import * as z from "zod";
import { example, sumTallies } from "../../findings/tally.js";
import { digits, quoted } from "../../findings/words.js";
import { countsOf } from "./comparison.js";
import { MOST_DISTINCT } from "./digest.js";
import type { Guard, Trip } from "./guard.js";
import { valueReader } from "./values.js";

const options = {
  /** Trips when a column that had five values or more now has one. Default: true. */
  collapsedColumn: z.boolean().optional(),
};

export const collapsedColumnGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["duplicate_key", "type_changed", "type_mismatch"],
  followsFrom: ["rowLoss", "nullRise", "rewrittenColumn"],

  inFile: (comparison) =>
    comparison.columns.flatMap((pair): Trip[] => {
      const { before, after, isNew, examples } = comparison;
      const texts = after.distinct[pair.after]!;
      if (before.distinct[pair.before]!.length < MOST_DISTINCT || texts.length === MOST_DISTINCT) return [];
      // A file that has only been begun, such as a month's on its first day, has few values of anything.
      if (isNew && after.stats.rows * 2 < before.stats.rows) return [];
      const [, counts] = countsOf(comparison, pair);
      const { count, locations } = sumTallies(counts.classes, examples);
      if (count < MOST_DISTINCT || new Set(texts.map(valueReader(counts, pair.column))).size > 1) return [];
      const message = `${pair.label}: all ${digits(count)} values are the same`;
      const quote = { text: `They are ${quoted(example(texts[0]!))}. `, redacted: "" };
      const detail = `${quote.text}It had ${MOST_DISTINCT} or more different values.`;
      return [{ column: pair.label, from: MOST_DISTINCT, to: 1, count, message, detail, quotes: [quote], locations }];
    }),
};
