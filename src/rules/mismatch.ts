// Messages and hints for cells that do not fit their column.
import { isUndecided, type Column } from "../contract/document.js";
import { CELL_QUOTES, type Finding } from "../findings/finding.js";
import { digits, listed, plural, quoted } from "../findings/words.js";
import type { ClassTally } from "../stats/counts.js";
import { suits } from "../values/format.js";
import { INTL } from "../values/intl-months.js";
import { isNumeric, type ColumnType } from "../values/types.js";

export type Advice = Pick<Finding, "hint" | typeof CELL_QUOTES>;

const NOUNS: Record<ColumnType, string> = {
  boolean: "a boolean",
  integer: "an integer",
  number: "a number",
  string: "a string",
  date: "a date",
  datetime: "a datetime",
  time: "a time",
};

/** `3 of 1,204 values are not integers`, with the formats when the column has its own. */
export function mismatchSentence(column: Column, count: number, total: number): string {
  const written = column.formats
    ? ` written ${column.formats.join(isUndecided(column) ? " throughout, or " : " or ")}`
    : "";
  const verb = count === 1 ? `is not ${NOUNS[column.type]}` : `are not ${column.type}s`;
  return `${digits(count)} of ${plural(total, "value")} ${verb}${written}`;
}

/** The config line that would make the cells fit, where their cell classes suggest one. `place` is the dataset's entry. */
export function mismatchHint(
  column: Column,
  unfit: readonly ClassTally[],
  tokens: readonly string[],
  place: string,
): Advice {
  const words = [...new Set(unfit.flatMap(({ cellClass }) => cellClass.token ?? []))].sort();
  if (words.length > 0) {
    const sentence = (subject: string, list: string): string =>
      `If ${subject} missing, add nullTokens: [${list}] to ${column.null_tokens ? "the column's override of " : ""}${place}.`;
    const subject = `${listed(words.map(quoted))} ${words.length === 1 ? "means" : "mean"}`;
    const hint = sentence(subject, [...(column.null_tokens ?? tokens), ...words].map(quoted).join(", "));
    return { hint, [CELL_QUOTES]: [{ text: hint, redacted: sentence("these values mean", "…") }] };
  }
  if (unfit.some(({ cellClass }) => cellClass.mark === "total"))
    return { hint: `If the last row holds totals, add skipFooterRows: 1 to ${place}.` };
  if (unfit.some(({ cellClass }) => cellClass.mark === "padded"))
    return { hint: `If the spaces around values mean nothing, add trim: true to ${place}.` };
  if (isNumeric(column.type) && !column.overrides?.type && unfit.some(({ cellClass }) => cellClass.mark === "zeros")) {
    const target =
      column.name === null ? `columnIndex: ${column.index}` : `column: ${quoted(column.header ?? column.name)}`;
    const areWhole = unfit.every(
      ({ cellClass: { mark, readings } }) => mark !== "zeros" || readings.some(({ type }) => type === "integer"),
    );
    const override = `{ ${target}, set: { type: "${areWhole ? column.type : "number"}" } }`;
    return { hint: `Leading zeros mark a code. If they are only padding, add the override ${override} to ${place}.` };
  }
  const intl = unfit.flatMap(({ cellClass }) => cellClass.readings).find(({ format }) => format.id.endsWith(INTL));
  if (intl && column.overrides?.formats && suits(intl.format, column.type))
    return { hint: `To allow months in other languages than English, add ${quoted(intl.format.id)} to its formats.` };
  return {};
}
