import * as z from "zod";
import { sumTallies } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import type { ClassTally } from "../../stats/counts.js";
import { isNonFinite } from "../../values/named-formats.js";
import type { Format } from "../../values/types.js";
import { countsOf } from "./comparison.js";
import type { Guard, Trip } from "./guard.js";
import { isBlank, total } from "./values.js";

const options = {
  /** Trips when a string column whose values were all numbers, or all dates, gains other values. Default: true. */
  strayValues: z.boolean().optional(),
};

/** A column of notes may start with a number or two by chance. */
const LEAST_VALUES = 5;

const KINDS: Record<string, (format: Format) => boolean> = {
  number: (format) => format.kind === "number" && !isNonFinite(format),
  date: ({ kind }) => kind === "date" || kind === "datetime",
};

export const strayValuesGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["type_changed", "ragged_row", "pattern_violation", "enum_violation"],
  followsFrom: ["raggedRows", "rewrittenColumn"],

  inFile: (comparison) =>
    comparison.columns.flatMap((pair): Trip[] => {
      if (pair.column.type !== "string") return [];
      const [before, after] = countsOf(comparison, pair).map(({ classes }) => classes.filter((each) => !isBlank(each)));
      if (total(before!) < LEAST_VALUES) return [];
      return Object.entries(KINDS).flatMap(([kind, isOfKind]): Trip[] => {
        const isStray = ({ cellClass }: ClassTally): boolean =>
          !cellClass.readings.some(({ format }) => isOfKind(format));
        const { count, locations } = sumTallies(after!.filter(isStray), comparison.examples);
        if (count === 0 || before!.some(isStray)) return [];
        const message = `${pair.label}: ${plural(count, `value is not a ${kind}`, `values are not ${kind}s`)}`;
        const detail = `All its ${plural(total(before!), "value")} were ${kind}s.`;
        return [{ column: pair.label, from: 0, to: count, count, message, detail, locations }];
      });
    }),
};
