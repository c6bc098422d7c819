import { RECORDS_READ } from "../../src/input/csv/sniff/sample.js";
import { rawCells, type Case } from "./differential-cases.js";
import { Dice } from "./differential-cells.js";

/** Plain rows for as long as the sample lasts, and then a few whose quoting it could not foresee. */
export function lateCase(seed: number): Case {
  const dice = new Dice(seed);
  const [delimiter, end, width] = [dice.pick([",", "\t", "|", ";"]), dice.pick(["\n", "\r\n"]), 2 + dice.below(3)];
  const cells = (at: number) => [`${at % 10}`, "x", "1.5", "y"].slice(0, width);
  const rows = Array.from({ length: RECORDS_READ + 60 }, (_, at) => cells(at));
  const plant = (row: number, text: string) => (rows[row]![dice.below(width)] = text);
  const [raw, late] = [rawCells(delimiter, end), () => RECORDS_READ + 10 + dice.below(40)];
  if (dice.oneIn(4)) plant(dice.below(50), dice.pick([`"a${delimiter}b"`, '"a"', "a\\\\b"]));
  if (dice.oneIn(3)) {
    const [row, column] = [late(), dice.below(width)];
    [rows[row]![column], rows[row + 1 + dice.below(4)]![column]] = ['"a', '12"'];
  }
  for (let left = dice.pick([0, 1, 1, 1, 3]); left > 0; left--) plant(late(), dice.pick(raw));
  const text = [["id", "b", "c", "d"].slice(0, width), ...rows].map((row) => row.join(delimiter) + end).join("");
  const size = () => dice.pick([4099, 9001, 65536]);
  const bytes = Buffer.from(text + (dice.oneIn(10) ? "\0\0\0" : ""));
  return { bytes, options: {}, chunkBytes: size(), rangeBytes: size(), bufferBytes: size(), examples: 1 };
}
