import * as z from "zod";
import { sumTallies, type Tally } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import type { Digest } from "./digest.js";
import type { Guard, Trip } from "./guard.js";
import { isOfKind, VALUE_KINDS, type ValueKind } from "./text-kinds.js";
import { isBlank, total } from "./values.js";

const options = {
  /** Trips when a string column whose values were all numbers, or all dates, gains other values. Default: true. */
  strayValues: z.boolean().optional(),
};

/** A column of notes may start with a number or two by chance. */
const LEAST_VALUES = 5;

/** The values of one version of a column, and those of them that are not of a kind. */
interface Judged {
  values: number;
  strays: Tally;
  /** Whether only its first values were looked at. */
  isCut?: boolean;
}

function judged({ stats, textKinds }: Digest, column: number, kind: ValueKind, examples: number): Judged {
  const spelt = textKinds?.[column];
  if (spelt) {
    const { count, first } = spelt.strays[kind];
    const locations = first.slice(0, examples).map((place) => ({ file: stats.file, ...place }));
    return { values: spelt.values, strays: { count, locations }, isCut: spelt.isCut };
  }
  const classes = stats.columns[column]!.classes.filter((each) => !isBlank(each));
  const strays = classes.filter(({ cellClass }) => !isOfKind(cellClass, kind));
  return { values: total(classes), strays: sumTallies(strays, examples) };
}

export const strayValuesGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["type_changed", "ragged_row", "pattern_violation", "enum_violation"],
  followsFrom: ["raggedRows", "rewrittenColumn"],

  inFile: (comparison) =>
    comparison.columns.flatMap((pair): Trip[] => {
      if (pair.column.type !== "string") return [];
      return VALUE_KINDS.flatMap((kind): Trip[] => {
        const before = judged(comparison.before, pair.before, kind, 0);
        if (before.values < LEAST_VALUES || before.strays.count > 0) return [];
        const { strays, isCut } = judged(comparison.after, pair.after, kind, comparison.examples);
        const { count, locations } = strays;
        if (count === 0) return [];
        const values = plural(count, `value is not a ${kind}`, `values are not ${kind}s`);
        const message = `${pair.label}: ${isCut ? "the first " : ""}${values}`;
        const detail = `All its ${plural(before.values, "value")} were ${kind}s.`;
        return [{ column: pair.label, from: 0, to: count, count, message, detail, locations }];
      });
    }),
};
