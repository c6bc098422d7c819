// Holds what rules read from bytes, and the direct reading of dates, against the values that cell classes give.
import type { Column } from "../../src/contract/document.js";
import { cellReader } from "../../src/contract/fit.js";
import { momentReaders, momentValue } from "../../src/rules/rows/moments.js";
import { EXACT, marginOf, UNSETTLED } from "../../src/rules/rows/order.js";
import { numberReaders } from "../../src/rules/rows/styled-numbers.js";
import { formatsOf } from "../../src/values/format.js";
import { isNumeric, type ColumnType } from "../../src/values/types.js";
import { cellFamily, Dice } from "./differential-cells.js";

const DAY = "{y}-{M}-{d}";
const CLOCKS = ["{H}:{m}:{m}", "{s}:{m}", "{H}:{m}:{m}.{t}", "{H}:{m}:{m},{y}{y}{y}{y}{t}", "{H}{m}{m}"];
const ZONES = ["", "", "Z", "+{H}", "-{H}:{m}", "+{H}{m}"];
const moments = (...starts: string[]) =>
  starts.flatMap((start) => CLOCKS.flatMap((clock) => ZONES.map((zone) => start + clock + zone)));
const AMOUNTS = [
  "{s}",
  "{s}.{e}",
  "{s},{e}",
  "{s},{t}.{n}",
  "{s}.{t},{n}",
  "{s} {t}",
  "{n}.{y}{y}{y}{y}{n}",
  "{s}.{n}e-{s}",
  "{n}E{t}",
];
const amounts = (...frames: string[]) => frames.flatMap((frame) => AMOUNTS.map((amount) => frame.replace("#", amount)));

/** A type, its formats, and templates of cells that nearly fit them. */
// prettier-ignore
const COLUMNS: [ColumnType, string[], string[]][] = [
  ["datetime", ["plain"], [DAY, "{y}-{s}-{s}", ...moments(`${DAY}T`, "{y}-12-31T", "{y}-01-01T", "{y}-03-01T")]],
  ["datetime", ["plain", "yyyy-MM-dd HH:mm:ss"], [DAY, ...moments(`${DAY} `, `${DAY}T`)]],
  ["datetime", ["plain", "yyyy-dd-MM'T'HH:mm"], moments(`${DAY}T`, "{y}-{d}-{M}T")],
  ["datetime", ["yyyy-MM-dd HH:mm:ss.SSSXXX"], moments(`${DAY} `)],
  ["datetime", ["yyyyMMdd'T'HHmmssXXX"], moments("{y}{M}{d}T", "{y}{s}{s}T")],
  ["datetime", ["d.M.yyyy H:mm", "d.M.yyyy H:mm:ss"], moments("{s}.{s}.{y} ")],
  ["date", ["M/d/yyyy", "d/M/yyyy"], ["{s}/{s}/{y}", "{M}/{d}/{y}", "{M}/{d}/{e}"]],
  ["date", ["yyyyMMdd"], ["{y}{M}{d}", "{y}{s}{s}"]],
  ["date", ["plain", "d MMM yyyy"], [DAY, "{s} {N} {y}"]],
  ["time", ["plain", "late hours"], moments("")],
  ["time", ["plain", "HH:mm-ss"], ["{H}:{m}-{H}"]],
  ["time", ["HHmmss"], moments("")],
  ["number", ["plain", "NaN"], amounts("#", "-#", "+#", "#e")],
  ["integer", ["plain", "whole float"], amounts("#", "-#")],
  ["number", ["plain", "#,##0.#", "$#,##0.#"], amounts("#", "$#", "-$#", "$-#", "$ #")],
  ["number", ["#.##0,# 'EUR'", "#.##0,#"], amounts("#", "# EUR", "-#EUR")],
  ["number", ["#,##0.#%", "#,##0.#-", "(#,##0.#)", "plain"], amounts("#", "#%", "-# %", "#-", "(#)")],
  ["number", ["#,##0.#", "#.##0,#"], amounts("#")],
  ["number", ["'Rs'0.#", "'Rs'.0.#"], amounts("Rs#", "Rs.#")],
  ["integer", ["2|1", "plain"], ["{n}"]],
];

function referenceReader(column: Column) {
  const before = process.env.FLAT_READER;
  process.env.FLAT_READER = "reference";
  const read = cellReader(column);
  if (before === undefined) delete process.env.FLAT_READER;
  else process.env.FLAT_READER = before;
  return read;
}

function isRight(type: ColumnType, value: string | undefined, kind: number, number: number) {
  // A number that does not fit may have any order number.
  if (value === undefined) return isNumeric(type);
  if (!isNumeric(type) && kind === EXACT) return momentValue(number, type !== "time") === value;
  const [whole = "", fraction = "0"] = value.split(".");
  const digits = whole.replace(/\D/g, "").padEnd(type === "time" ? 6 : 14, "0");
  const wanted = Number(isNumeric(type) ? value : `${digits}.${fraction}`);
  return kind === EXACT ? wanted === number : Math.abs(wanted - number) <= marginOf(number) / 3;
}

/** `settled` counts the cells that fit and got an order number. */
export function compareOrderNumbers(seed: number) {
  const dice = new Dice(seed);
  const [type, formats, templates] = dice.pick(COLUMNS);
  const column = { type, formats, ...(dice.oneIn(2) && { overrides: { type, formats } }) } as Column;
  const readers = (isNumeric(type) ? numberReaders : momentReaders)(formatsOf(type, formats));
  const [read, reference, numbers] = [cellReader(column), referenceReader(column), new Float64Array(1)];
  let settled = 0;
  for (const cell of dice
    .some(60, cellFamily(dice, dice.oneIn(8) ? undefined : dice.pick(templates)))
    .filter(Boolean)) {
    // The bytes around a cell must not count.
    const bytes = Buffer.from(`1${cell}${dice.pick(["0", ".5", "e5", " ", "Z"])}0000`);
    let kind = UNSETTLED;
    for (const reader of readers) kind ||= reader(bytes, 1, 1 + Buffer.byteLength(cell), numbers, 0);
    const value = reference(cell);
    if (read(cell) !== value || (kind !== UNSETTLED && !isRight(type, value, kind, numbers[0]!)))
      return {
        settled,
        difference: JSON.stringify({ cell, formats, value, read: read(cell), kind, number: numbers[0] }),
      };
    if (kind !== UNSETTLED && value !== undefined) settled++;
  }
  return { settled, difference: undefined };
}
