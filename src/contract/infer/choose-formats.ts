import { compareText } from "../../findings/words.js";
import type { DecimalMark } from "../../stats/counts.js";
import type { CellClass, Reading } from "../../values/cell-class.js";
import { conventionsOf, PLAIN_FORMATS, suits, type Convention, type Format } from "../../values/format.js";
import { isNonFinite, LATE_HOURS, WHOLE_FLOAT } from "../../values/named-formats.js";
import { holds, widest, type ColumnType } from "../../values/types.js";
import { follows } from "../fit.js";
import { dateConventions, numberConventions, type Clues, type Group } from "./conventions.js";

interface ClassCount {
  cellClass: CellClass;
  count: number;
}

export interface ColumnCells {
  classes: readonly ClassCount[];
  likelyDecimalMarks: readonly DecimalMark[];
}

export interface FormatContext {
  /** What the contract already records. Its formats are kept unless the data contradicts them. */
  known?: { type: ColumnType; formats: readonly Format[] };
  /** The widest type that the config allows. Cells outside it count as strings and add no format. */
  within?: ColumnType;
}

/** The formats of a column, decided for all its cells at once. */
interface ChosenFormats {
  types: Map<CellClass, ColumnType>;
  /** Enough to read every cell that is not a string; rival readings are all listed. */
  formats: Format[];
}

interface Cells extends Group {
  cellClass: CellClass;
}

/** The readings of each cell class that the column as a whole supports. */
function supported(counts: readonly ClassCount[], { known, within }: FormatContext): Cells[] {
  const totals = new Map<CellClass, number>();
  for (const { cellClass, count } of counts) totals.set(cellClass, (totals.get(cellClass) ?? 0) + count);
  const classes = [...totals.keys()].sort((a, b) => a.readings.length - b.readings.length || compareText(a.key, b.key));
  const proven = new Set(known?.formats);
  for (const cellClass of classes) for (const { format, weak } of cellClass.readings) if (!weak) proven.add(format);
  // `inf`, `(5)` and `5-` are numbers only beside ordinary ones.
  if ([...proven].some((format) => format.style)) {
    for (const { readings, mark } of classes)
      for (const { format } of readings) if (mark === "signed" || isNonFinite(format)) proven.add(format);
  }
  const onlyBooleans = classes.every(
    ({ readings, mark }) =>
      mark === "token" || readings.some(({ format }) => format.kind === "boolean" && proven.has(format)),
  );
  const usable = (cellClass: CellClass, { format }: Reading): boolean => {
    if (within) return suits(format, within);
    if (format.kind === "number" && cellClass.mark === "zeros") return false;
    // `Y` and `no` are booleans among booleans, and letters among anything else.
    const word = format.kind === "boolean" && format.id.toLowerCase() !== "true|false";
    return proven.has(format) && (!word || onlyBooleans || known?.formats.includes(format) === true);
  };
  return classes.map((cellClass) => ({
    cellClass,
    count: totals.get(cellClass)!,
    readings: cellClass.readings.filter((reading) => usable(cellClass, reading)),
  }));
}

export function chooseFormats({ classes, likelyDecimalMarks }: ColumnCells, context: FormatContext): ChosenFormats {
  const { known, within } = context;
  const groups = supported(classes, context);
  // Plain whole numbers say nothing of the decimal mark.
  const recorded = (known?.formats ?? []).filter((format) => !(format.plain && known?.type === "integer"));
  const clues: Clues = { known: conventionsOf(recorded), likelyDecimalMarks, whole: within === "integer" };
  const [numbers, dates] = [numberConventions(groups, clues), dateConventions(groups, clues)];
  const allowed: Convention[] = [...numbers, ...dates];
  const kept = (known?.formats ?? []).filter(({ convention }) => !convention || allowed.includes(convention));

  const formats = new Set(kept);
  const types = new Map<CellClass, ColumnType>();
  for (const { cellClass, readings } of groups) {
    for (const convention of allowed) {
      const numeric = numbers.includes(convention);
      const open = readings
        .filter((each) => (each.format.kind === "number") === numeric && follows(each, convention))
        .filter((each) => !within || holds(within, each.type));
      // Classes with the fewest readings come first, so the formats they need serve the others too.
      const reading = open.find((each) => formats.has(each.format)) ?? open[0];
      if (!reading) continue;
      formats.add(reading.format);
      types.set(cellClass, widest(types.get(cellClass) ?? reading.type, reading.type));
    }
  }
  // These two only extend the plain format, so a plain value is no surprise.
  for (const format of [WHOLE_FLOAT, LATE_HOURS]) if (formats.has(format)) formats.add(PLAIN_FORMATS[format.kind]);

  const unread = groups.filter(({ cellClass }) => !types.has(cellClass)).map(({ cellClass }) => cellClass);
  const hasText = unread.some(({ mark }) => mark !== "token");
  const hasZeros = unread.some(({ mark }) => mark === "zeros");
  for (const { cellClass } of groups) {
    const type = types.get(cellClass);
    const isCode = hasZeros ? type === "integer" || type === "number" : hasText && cellClass.mark === "code";
    if (type === undefined || (isCode && !within)) types.set(cellClass, "string");
  }
  return { types, formats: [...formats] };
}
