import * as z from "zod";
import { sumTallies, type Tally } from "../../findings/tally.js";
import { plural } from "../../findings/words.js";
import { isJson } from "../../input/options.js";
import type { ClassTally } from "../../stats/counts.js";
import { countsOf, type ColumnPair, type Comparison } from "./comparison.js";
import type { Digest } from "./digest.js";
import type { Guard, Trip } from "./guard.js";
import { isOfKind, VALUE_KINDS, type ValueKind } from "./text-kinds.js";
import { isBlank, total } from "./values.js";

const options = {
  /** Trips when a column gains values of a new kind: text among numbers or dates, or its first `#REF!`. Default: true. */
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

function otherKinds(comparison: Comparison, pair: ColumnPair): Trip[] {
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
}

/** In a sheet `#N/A` is a lookup that failed. Anywhere else it is a word for "missing". */
function failuresIn({ stats }: Digest, column: number): ClassTally[] {
  return stats.columns[column]!.classes.filter(
    ({ cellClass: { mark, token } }) => mark === "failed" || (token === "#N/A" && stats.sheet),
  );
}

/** No type rules these out: `#REF!` fits a column of text, and NaN in Parquet a column of numbers. */
function firstFailures({ before, after, examples }: Comparison, pair: ColumnPair): Trip[] {
  const { count, locations } = sumTallies(failuresIn(after, pair.after), examples);
  const values = total(before.stats.columns[pair.before]!.classes);
  if (count === 0 || values < LEAST_VALUES || failuresIn(before, pair.before).length > 0) return [];
  const message = `${pair.label}: ${plural(count, "value is", "values are")} the result of a failed calculation`;
  const detail = `None of its ${plural(values, "value")} was. If such a value means "missing", list it in nullTokens.`;
  return [{ column: pair.label, from: 0, to: count, count, message, detail, locations }];
}

function isUnquoted({ cellClass }: ClassTally): boolean {
  return cellClass.readings.some(({ type, typed }) => typed && ["integer", "number", "boolean"].includes(type));
}

/** A `string` column takes any value, but a program that reads JSON gets `5` where it had `"5"`. */
function firstUnquoted(comparison: Comparison, pair: ColumnPair): Trip[] {
  const { before, after, examples } = comparison;
  if (pair.column.type !== "string" || ![before, after].every(({ stats }) => isJson(stats.source.format))) return [];
  const [earlier, today] = countsOf(comparison, pair);
  const { count, locations } = sumTallies(today.classes.filter(isUnquoted), examples);
  const values = total(earlier.classes.filter((each) => !isBlank(each)));
  if (count === 0 || values < LEAST_VALUES || earlier.classes.some(isUnquoted)) return [];
  const message = `${pair.label}: ${plural(count, "value is a number or a boolean", "values are numbers or booleans")}`;
  const detail = `All its ${plural(values, "value")} were text.`;
  return [{ column: pair.label, from: 0, to: count, count, message, detail, locations }];
}

export const strayValuesGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["type_changed", "type_mismatch", "ragged_row", "pattern_violation", "enum_violation", "range_violation"],
  followsFrom: ["raggedRows", "rewrittenColumn", "nullRise"],

  inFile: (comparison) =>
    comparison.columns.flatMap((pair): Trip[] => {
      const found = [otherKinds, firstFailures, firstUnquoted].map((judge) => judge(comparison, pair));
      return found.find((trips) => trips.length > 0) ?? [];
    }),
};
