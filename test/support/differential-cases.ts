import type { Declarations } from "../../src/contract/declarations.js";
import { readOptionProblems } from "../../src/input/csv/options.js";
import type { Syntax } from "../../src/input/csv/syntax.js";
import { cellFamily, Dice } from "./differential-cells.js";

export type Options = Omit<Declarations, "name" | "path">;

export interface Case {
  bytes: Buffer;
  options: Options;
  /** What to split the bare records with. */
  syntax?: Syntax;
  chunkBytes: number;
  rangeBytes: number;
  bufferBytes: number;
  examples: number;
  maxErrors?: number;
}

const ENDS = ["\n", "\r\n", "\r"];
const TOKENS = ["NA", "-", "-999", "0", "n a", " ", 'a"b', '"', "''", "é", "1.5"];
const SPACES = [..." \t\v\f\u00a0\u1680\u2003\u2028\u202f\u205f\u3000\ufeff\u0085\u200b"];
const STRAYS = [
  ...[...`""'',;\t|\n\r #\\<0a\0\x01\x0b\x1a\x7f`, '""', "\r\n", ...SPACES].map((text) => Buffer.from(text)),
  ...[[0xe9], [0xff], [0xc3], [0xe2, 0x80], [0x93]].map((bytes) => Buffer.from(bytes)),
];
const DECLARED: NonNullable<Options["overrides"]>[number]["set"][] = [
  { unique: true },
  { nullable: false },
  { type: "integer", minimum: 2 },
  { type: "string", enum: ["x", "1"] },
  { type: "string", pattern: "[0-9]+" },
  { type: "boolean" },
  { type: "date" },
  { type: "date", formats: ["d/M/yyyy"] },
  { type: "number", formats: ["'EUR' #,##0.#"] },
];

function optionsFor(dice: Dice, syntax: Syntax, header: string[]): Options {
  const { delimiter, quote, trim, commentPrefix } = syntax;
  const maybe = (count: number, options: Options) => (dice.oneIn(count) ? options : {});
  const options: Options = {
    ...(dice.oneIn(4) ? {} : { delimiter, quote, trim }),
    ...maybe(2, { commentPrefix }),
    ...maybe(2, { hasHeader: !dice.oneIn(4) }),
    ...maybe(3, { mode: "strict" }),
    ...maybe(8, { skipColumns: 1 + dice.below(2) }),
    ...maybe(12, { skipRows: dice.below(3) }),
    ...maybe(12, { skipRowsAfterHeader: 1 + dice.below(2) }),
    ...maybe(12, { skipFooterRows: 1 + dice.below(2) }),
    ...maybe(15, { encoding: dice.pick(["utf-8", "windows-1252", "windows-1251", "shift_jis"]) }),
    ...maybe(12, { maxRecordBytes: 1 + dice.below(100) }),
    ...maybe(15, { maxColumns: 1 + dice.below(6) }),
    ...maybe(3, { nullTokens: dice.some(3, () => dice.pick(TOKENS)) }),
    ...maybe(8, { nullEmpty: false }),
    ...maybe(3, { overrides: [{ columnIndex: dice.below(header.length), set: dice.pick(DECLARED) }] }),
    ...maybe(8, { primaryKey: [header.at(-1)!] }),
  };
  return readOptionProblems(options).length > 0 ? { ...options, mode: undefined } : options;
}

/** Cells as databases, spreadsheets and programs that never quote write them. */
export function rawCells(delimiter: string, end: string) {
  return [
    ...['="007"', '"=""007"""', `="a${delimiter}b"`, '="a""b"', '"""a"""', '"a', '12"', '"a" b', `'a${delimiter}b'`],
    ...['"a \\"b\\""', '"12\\""', `a\\${delimiter}b`, `a\\${end}b`, "a\\\\b", "C:\\dir\\", `"a${end}b${delimiter}c"`],
  ];
}

function tableText(dice: Dice, { delimiter, quote, trim, commentPrefix }: Syntax, header: string[]) {
  const [usualEnd, mixed, quoteAll] = [dice.pick(ENDS), dice.oneIn(4), dice.oneIn(5)];
  const [oddness, trailing] = [dice.pick([4, 12, 1000]), dice.oneIn(8) ? delimiter : ""];
  const end = () => (mixed ? dice.pick(ENDS) : usualEnd);
  const mark = quote ?? '"';
  const families = header.map(() => cellFamily(dice));
  const lookalike = () => header.map((_, at) => at).join(delimiter);
  const oddCell = () =>
    dice.pick([
      ...["", "", dice.pick(TOKENS), dice.pick(TOKENS), dice.pick(SPACES), header[0]!, "\x1a", "#x", "<<<<<<< a"],
      ...[`a${mark}b`, mark, `${mark}1${mark} `, `1${dice.pick(SPACES)}`, `${dice.pick(SPACES)}1`, `${mark}a${end()}`],
      ...['="007"', `="a${delimiter}b"`, '="', "=1", "a\\", `a\\${mark}`],
      dice.some(5, lookalike).join(end()),
      `a${end()}${lookalike()}${end()}`,
    ]);
  const spell = (cell: string) => {
    const needed = cell.includes(delimiter) || cell.startsWith(mark) || /[\r\n]/.test(cell);
    const quoted = quote !== null && (needed || quoteAll || dice.oneIn(8));
    const pad = (count: number) => (trim && dice.oneIn(count) ? dice.pick([" ", "  ", "\t"]) : "");
    return pad(3) + (quoted ? mark + cell.replaceAll(mark, mark + mark) + mark + pad(40) : cell + pad(3));
  };
  const line = (cells: string[]) => cells.map(spell).join(delimiter) + trailing;
  const cells = () => families.map((next) => (dice.oneIn(Math.min(oddness, 12)) ? oddCell() : next()));
  /** A row in which one cell is written just as it is given. */
  const rowWith = (text: string) => cells().map(spell).with(dice.below(header.length), text).join(delimiter) + trailing;
  const strayQuotes = () =>
    [rowWith(`${mark}a`), ...dice.some(dice.below(3), () => line(cells())), rowWith(`12${mark}`)].join(end());
  const unspelled = () => rowWith(dice.pick(rawCells(delimiter, end())));
  const oddLine = () =>
    dice.pick([
      ...["", "", " ", mark + mark, "\x1a", delimiter.repeat(header.length - 1), line(header), `\ufeff${line(header)}`],
      ...[line(cells().slice(1)), line([...cells(), ""]), line([...cells(), "x"]), line(header.map(oddCell))],
      dice.pick([strayQuotes, unspelled])(),
      (commentPrefix ?? "#") + dice.pick([" note", line(cells()), mark, mark + mark + end()]),
      dice.oneIn(4) ? dice.pick(["<<<<<<< HEAD", ">>>>>>> b", `<<<<<<< ${lookalike()}`]) : "=======",
    ]);
  const top = dice.oneIn(6) ? [dice.pick(["A title", "", `sep=${delimiter}`, `${commentPrefix ?? "#"} note`])] : [];
  const rows = dice.some(dice.below(header.length > 9 ? 4 : 18), () =>
    dice.oneIn(oddness) ? oddLine() : line(cells()),
  );
  const text = [...top, line(header), ...rows].reduce((all, row) => all + end() + row);
  return (
    (dice.oneIn(10) ? "\ufeff" : "") +
    text +
    (dice.oneIn(4) ? "" : end()) +
    (dice.oneIn(12) ? "\0".repeat(1 + dice.below(40)) : "")
  );
}

export function mutated(dice: Dice, bytes: Buffer) {
  const at = dice.below(bytes.length + 1);
  const added = dice.oneIn(4) ? [] : [dice.pick(STRAYS)];
  return Buffer.concat([bytes.subarray(0, at), ...added, bytes.subarray(at + dice.below(3))]);
}

/** A small file with its options, and the sizes to read it with. */
export function caseOf(seed: number): Case {
  const dice = new Dice(seed);
  const syntax: Syntax = {
    delimiter: dice.oneIn(2) ? "," : dice.pick([";", ";", "\t", "\t", "|", ":", "~", " ", "||", "§"]),
    quote: dice.oneIn(4) ? dice.pick(["'", "'", "`", null, null]) : '"',
    escape: null,
    trim: dice.oneIn(4),
    commentPrefix: dice.oneIn(4) ? dice.pick(["#", "#", "//", "-", "§§"]) : null,
  };
  const first = dice.pick(["id", "id", "id", "", "e\u0301", 'a"b', "it's", "#n"]);
  const header = dice.some(dice.oneIn(50) ? 70 : 1 + dice.below(5), (at) => (at === 0 ? first : `c${at}`));
  let bytes = Buffer.from(tableText(dice, syntax, header), dice.oneIn(15) ? "latin1" : "utf8");
  for (let left = dice.pick([0, 0, 1, 2, 6]); left > 0; left--) bytes = mutated(dice, bytes);
  const size = () => Math.max(bytes.length >> 8, dice.pick([1, 2, 3, 7, 13, 30, 41, 64, 99, 200]));
  return {
    bytes,
    syntax,
    options: optionsFor(dice, syntax, header),
    chunkBytes: size(),
    rangeBytes: size(),
    bufferBytes: size(),
    examples: dice.pick([1, 3, 100]),
    maxErrors: dice.oneIn(8) ? dice.below(3) : undefined,
  };
}
