import * as z from "zod";
import type { DeclarationProblem } from "../../contract/declared-values.js";
import { codePoints } from "../../values/text.js";
import { cellCheck, outside, textOnlyProblems } from "./cell-check.js";
import { directionOf, type Direction } from "../direction.js";
import type { ColumnRule, RowCheck } from "../rule.js";
import { NULL, AS_WRITTEN } from "../rows/order.js";

const lengthShape = {
  /** The fewest code points allowed. */
  min: z.int().min(0).optional(),
  /** The most code points allowed. */
  max: z.int().min(0).optional(),
};
const lengthSchema: z.ZodObject<typeof lengthShape, z.core.$strict> = z.strictObject(lengthShape);

const options = {
  /** Limits on the length of a value, in code points. */
  length: lengthSchema.optional(),
};

export const lengthRule: ColumnRule<typeof options> = {
  place: "column",
  options,
  fields: options,

  problems(set): DeclarationProblem[] {
    const { min = 0, max = Infinity } = set.length ?? {};
    const reversed = { field: "length", message: `min ${min} is above max ${max}` } as const;
    return [...(min > max ? [reversed] : []), ...textOnlyProblems(set, "length")];
  },

  check(column, context): RowCheck | undefined {
    const { length } = column;
    if (!length) return undefined;
    const { min = 0, max = Infinity } = length;
    return cellCheck(column, context, {
      code: "length_violation",
      constraints: ["length"],
      failure: `${min === max ? `not ${min}` : outside("under", length.min, "over", length.max)} characters long`,
      holds: (text) => {
        const points = codePoints(text);
        return points >= min && points <= max;
      },
      testBatch({ cells: { bytes, count }, vector, test }): void {
        const { kinds, places } = vector(column.index);
        for (let at = 0; at < count; at++) {
          if (kinds[at] === NULL) continue;
          let points = 0;
          // Every byte of UTF-8 but the first of a code point is 10xxxxxx.
          for (let offset = places.starts[at]!; kinds[at] === AS_WRITTEN && offset < places.ends[at]!; offset++)
            if ((bytes[offset]! & 0xc0) !== 0x80) points++;
          if (kinds[at] !== AS_WRITTEN || points < min || points > max) test(at);
        }
      },
    });
  },

  compare(before, after): Direction {
    const [{ min: oldMin = 0, max: oldMax = Infinity }, { min = 0, max = Infinity }] = [before.length!, after.length!];
    return directionOf(min < oldMin || max > oldMax, min > oldMin || max < oldMax);
  },
};
