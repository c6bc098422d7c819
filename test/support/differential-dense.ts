// The WebAssembly kernel takes a row only once each of its shapes has all its examples, so it needs long tables.
import type { Case } from "./differential-cases.js";
import { cellFamily, Dice } from "./differential-cells.js";

const COMMON = [
  "",
  "0",
  "-0",
  "007",
  "-07",
  "-",
  "1.234",
  "0.123",
  "1234.567",
  "-1.5",
  "01.5",
  "1.",
  "true",
  "N/A",
  "x",
  "Zürich",
  "東京",
  " ",
  "h0",
  "#c",
  "<<",
  "1234567890123456",
  "2023-02-28",
  "2023-02-29",
  "2024-04-31",
  "2024-12-31T23:59:59Z",
  "2024-01-01T24:00:00",
  'a"b',
  "a\r\nb",
  "May 5, 2024",
  "a long text of more than sixteen bytes",
];

export function denseCase(seed: number): Case {
  const dice = new Dice(seed);
  const [delimiter, quote] = [dice.pick([",", ";", "\t", "|"]), dice.pick(['"', '"', "'"])];
  const strict = delimiter === "," && quote === '"' && dice.oneIn(3);
  const header = dice.some(2 + dice.below(3), (at) => `h${at}`);
  const families = header.map(() => cellFamily(dice));
  const spelt = (cell: string) =>
    /["'\r\n]/.test(cell) || cell.includes(delimiter) || dice.oneIn(8)
      ? quote + cell.replaceAll(quote, quote + quote) + quote
      : cell;
  const trailing = !strict && dice.oneIn(8) ? delimiter : "";
  const line = (cells: string[]) => cells.map(spelt).join(delimiter) + trailing + dice.pick(["\n", "\n", "\r\n", "\r"]);
  const row = () => families.map((family) => (dice.oneIn(3) ? dice.pick(COMMON) : family()));
  const odd = () => dice.pick([header, [""], header.map(() => ""), row().slice(1), [...row(), ""], [...row(), "x"]]);
  const text = line(header) + dice.some(300, () => line(dice.oneIn(25) ? odd() : row())).join("");
  const nulls = dice.oneIn(2) ? {} : { nullTokens: ["N/A", "0", "-07"], nullEmpty: dice.oneIn(2) };
  const overrides = dice.oneIn(4)
    ? [{ columnIndex: 1, set: { formats: [dice.pick(["1|0", "yyyyMMdd", "d/M/yy"])] } }]
    : [];
  return {
    bytes: Buffer.from(text),
    options: {
      delimiter,
      quote,
      escape: null,
      trim: false,
      hasHeader: true,
      skipRows: 0,
      mode: strict ? "strict" : "relaxed",
      overrides: dice.oneIn(3) ? [...overrides, { columnIndex: 0, set: { nullTokens: ["NA", "-", "1"] } }] : overrides,
      ...nulls,
    },
    chunkBytes: 4096,
    rangeBytes: dice.pick([3000, 1 << 20]),
    bufferBytes: dice.pick([97, 1 << 16]),
    examples: 1,
  };
}
