import { textOf, type FilledCell, type TypedCell } from "./cell.js";
import { formatOf, PLAIN_FORMATS, type Format } from "./format.js";
import { guessTemporal } from "./guess-temporal.js";
import { INFINITY, INFINITY_WORDS, isNonFinite, LATE_HOURS, NOT_A_NUMBER, WHOLE_FLOAT } from "./named-formats.js";
import { numberPattern, type NumberStyle } from "./number.js";
import { COLUMN_TYPES, type ColumnType } from "./types.js";

/** A format that a cell fits, and the cell's type in that format. */
export interface Reading {
  format: Format;
  type: ColumnType;
  /** The cell fits the format, but does not by itself show that the column uses it. */
  weak: boolean;
  /** The cell has this type in its own format, so it fits a column of the type whatever the column's formats are. */
  typed?: boolean;
}

/**
 * What is unusual about a cell:
 * - `zeros`: a number with leading zeros.
 * - `code`: text such as `1E5`, which counts as a number only in a column of other numbers.
 * - `signed`: text such as `(5)` or `5-`, which is a negative number only beside ordinary numbers.
 * - `pair`: two digits around a comma, which may be a list.
 * - `padded`: a value, or nothing, with spaces around it.
 * - `blank`: typed text that is empty or only spaces. It is no null, but guards count it as one.
 * - `token`: a well-known word for "missing".
 * - `total`: the label of a row of totals.
 * - `failed`: the result of a failed calculation, in a typed cell: `#REF!`, or a number that is NaN or infinite.
 * - `large`: an integer of 16 to 18 digits, which may not fit a double.
 * - `huge`: a longer integer, which may not fit 64 bits.
 */
export type Mark =
  "zeros" | "code" | "signed" | "pair" | "padded" | "blank" | "token" | "total" | "failed" | "large" | "huge";

/**
 * The formats that a cell fits: all that inference and type checks need to know of it. Cell classes are interned and
 * few, so a column's stats are a count for each, whatever the order of the rows.
 */
export interface CellClass {
  key: string;
  readings: readonly Reading[];
  mark: Mark | undefined;
  /** The cell's text, when `mark` is `token`. */
  token: string | undefined;
}

/** The only cell values that a contract may hold without the config declaring them. */
const NULL_TOKENS = [
  ...["NA", "N/A", "n/a", "na", "N.A.", "n.a.", "#N/A", "#NA", "<NA>", "NaN", "nan", "NAN", "NaT"],
  ...["NULL", "null", "Null", "(null)", "\\N", "None", "none", "NONE", "nil", "undefined"],
  ...["missing", "Missing", "unknown", "Unknown", "UNKNOWN", "-", "--", "---", "–", "—", "?", ".", "..", "..."],
];

const knownFormat = (pattern: string): Format => formatOf(pattern)!;
const NUMBERS = [
  PLAIN_FORMATS.number,
  ...["#,##0.#", "#.##0,#", "# ##0,#", "# ##0.#", "#'##0.#", "#,##,##0.#"].map(knownFormat),
];
const PERCENTAGES = ["#,##0.#%", "#.##0,#%"].map(knownFormat);
const restyled = (formats: readonly Format[], change: Partial<NumberStyle>): Format[] =>
  formats.flatMap(({ style }) => (style ? knownFormat(numberPattern({ ...style, ...change })) : []));
const NEGATIVES = restyled([...NUMBERS, ...PERCENTAGES], { trueMinus: true });
const BOOLEANS = ["true|false", "True|False", "TRUE|FALSE", "yes|no", "Yes|No", "YES|NO", "Y|N", "y|n", "T|F", "t|f"];
const TOTALS = ["Total", "Totals", "Total:", "Grand Total", "Grand total", "Sum", "Summe", "Gesamt"].flatMap(
  (label) => [label, label.toUpperCase()],
);
// Without other booleans in the column, these more often mean "female" and "Norway".
const WEAK_WORDS = ["F", "f", "NO"];

const interned = new Map<string, CellClass>();

export function cellClassOf(readings: readonly Reading[], mark?: Mark, token?: string): CellClass {
  let key = `${mark ?? ""}\0${token ?? ""}`;
  for (const { format, type, weak, typed } of readings)
    key += `\0${format.id}\0${type}${weak ? "?" : ""}${typed ? "!" : ""}`;
  let cellClass = interned.get(key);
  if (!cellClass) interned.set(key, (cellClass = { key, readings, mark, token }));
  return cellClass;
}

function readingsOf(text: string, formats: readonly Format[], weak: boolean): Reading[] {
  const readings: Reading[] = [];
  for (const format of formats) {
    const type = format.typeOf(text);
    if (type) readings.push({ format, type, weak });
  }
  return readings;
}

export const TEXT: CellClass = cellClassOf([]);
/** The cell classes of null tokens, labels of totals, infinities and booleans. */
export const WORDS: Map<string, CellClass> = new Map();
for (const token of NULL_TOKENS) WORDS.set(token, cellClassOf(readingsOf(token, [NOT_A_NUMBER], true), "token", token));
for (const word of INFINITY_WORDS.flatMap((each) => [each, `+${each}`, `-${each}`]))
  WORDS.set(word, cellClassOf(readingsOf(word, [INFINITY], true)));
for (const label of TOTALS) WORDS.set(label, cellClassOf([], "total"));
for (const pattern of BOOLEANS) {
  for (const word of pattern.split("|"))
    WORDS.set(word, cellClassOf(readingsOf(word, [knownFormat(pattern)], WEAK_WORDS.includes(word))));
}

function classifyNumber(text: string): CellClass | undefined {
  const formats = text.includes("−") ? NEGATIVES : text.endsWith("%") ? PERCENTAGES : NUMBERS;
  // A plus and ten digits is a telephone number, and `5.` a rank, unless the column has other numbers.
  const readings = readingsOf(text, formats, /^(?:\+\d{10,15}|\d+\.)$/.test(text));
  if (readings.length === 0) return undefined;
  if (/^\+?0\d[^%]*$/.test(text)) return cellClassOf(readings, "zeros");
  if (/^[1-9],[1-9]$/.test(text)) return cellClassOf(readings, "pair");
  const digits = readings.some(({ type }) => type === "integer") ? text.replace(/\D/g, "").length : 0;
  return cellClassOf(
    readings,
    digits > 18 ? "huge" : digits > 15 ? "large" : /^\d+e\d+$/i.test(text) ? "code" : undefined,
  );
}

/** A negative number as accounts write it: `(5.00)` or `5.00-`. */
function classifySigned(text: string): CellClass | undefined {
  const bracketed = text.startsWith("(");
  const inner = text.slice(Number(bracketed), -1);
  const unsigned = classifyNumber(inner);
  if (!unsigned) return undefined;
  const percent = inner.endsWith("%") ? "%" : "";
  const sign = bracketed ? { prefix: "(", suffix: `${percent})` } : { suffix: `${percent}-` };
  const formats = restyled(
    unsigned.readings.map(({ format }) => format),
    sign,
  );
  // Brackets also hold footnote marks and standard errors, and `12-` may be a code.
  const readings = readingsOf(text, formats, bracketed || /^\d+$/.test(inner));
  // `1990-` and `(1990)` are more often years, even beside numbers.
  if (/^\d{4}$/.test(inner) && Number(inner) > 1400) return cellClassOf(readings);
  return cellClassOf(readings, unsigned.mark === "pair" ? "signed" : (unsigned.mark ?? "signed"));
}

/** A cell with spaces or tabs around it. */
function classifyPadded(text: string): CellClass {
  const inner = text.replace(/^[ \t]+/, "").trimEnd();
  if (inner === "") return PADDED;
  const bare = inner === text ? TEXT : classify(inner);
  if (bare === TEXT) return TEXT;
  const readings = bare.readings.flatMap(({ format, weak }) =>
    readingsOf(text, restyled([format], { padded: true }), weak),
  );
  const keepsMark = readings.length > 0 && bare.mark !== "pair";
  return cellClassOf(readings, (keepsMark && bare.mark) || "padded");
}

function classifyTemporal(text: string): CellClass {
  for (const format of [PLAIN_FORMATS.date, PLAIN_FORMATS.datetime, PLAIN_FORMATS.time]) {
    const type = format.typeOf(text);
    if (type) return cellClassOf([{ format, type, weak: false }]);
  }
  // Odd text can suggest a pattern that is no format.
  const readings = guessTemporal(text).flatMap(({ pattern, weak }) => {
    const format = formatOf(pattern);
    return format ? readingsOf(text, [format], weak) : [];
  });
  return readings.length === 0 ? TEXT : cellClassOf(readings);
}

const INTEGER = classifyNumber("1")!;
const DECIMAL = classifyNumber("1.5")!;
const PADDED = cellClassOf([], "padded");
const SIGNED = /^(?:\(\d(?:[\d.,'\u2019\s]*\d)?%?\)|\d(?:[\d.,'\u2019\s]*\d)?%?-)$/;
const LONGEST_NUMBER = 4096;

/** The cell class of a cell that is not null. */
export function classify(text: string): CellClass {
  if (text.length > LONGEST_NUMBER) return TEXT;
  if (/^-?(?:0|[1-9]\d{0,14})$/.test(text)) return INTEGER;
  if (/^-?(?:0\.\d+|[1-9]\d*\.(?:\d{1,2}|\d{4,}))$/.test(text)) return DECIMAL;
  const word = text.length < 12 ? WORDS.get(text) : undefined;
  if (word) return word;
  if (/^[ \t]/.test(text) || /[ \t]/.test(text.at(-1) ?? "")) return classifyPadded(text);
  if (SIGNED.test(text)) return classifySigned(text) ?? TEXT;
  const number = /^[+−-]?[\d.,][\d.,'\u2019\s]*(?:e[+−-]?\d+)?%?$/i.test(text) ? classifyNumber(text) : undefined;
  return number ?? classifyTemporal(text);
}

function typedClass(type: ColumnType, mark?: Mark): CellClass {
  if (type === "string") return TEXT;
  return cellClassOf(
    [{ format: PLAIN_FORMATS[type === "integer" ? "number" : type], type, weak: false, typed: true }],
    mark,
  );
}

const TYPED = Object.fromEntries(COLUMN_TYPES.map((type) => [type, typedClass(type)])) as Record<ColumnType, CellClass>;
const [LARGE, HUGE] = [typedClass("integer", "large"), typedClass("integer", "huge")];
/** Typed text that may mean "missing" or label a total. It is never a number, not even `NaN`. */
const TYPED_WORDS = new Map(
  [...WORDS].flatMap(([word, { mark, token }]) => (mark ? [[word, cellClassOf([], mark, token)] as const] : [])),
);

for (const error of ["#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"])
  TYPED_WORDS.set(error, cellClassOf([], "failed"));

const NOT_FINITE = typedClass("number", "failed");
const BLANK = cellClassOf([], "blank");

function classifyTypedText(text: string): CellClass {
  if (text === "" || (text.charCodeAt(0) <= 32 && text.trim() === "")) return BLANK;
  return (text.length < 12 && TYPED_WORDS.get(text)) || TEXT;
}

/** The cell class of a cell that has a type of its own. */
export function classifyTyped({ type, text }: TypedCell): CellClass {
  if (type === "string") return classifyTypedText(text);
  if (text === "NaN" || text === "Infinity" || text === "-Infinity") return NOT_FINITE;
  if (type !== "integer" || text.length < 16) return TYPED[type];
  const digits = text.length - Number(text.startsWith("-"));
  return digits > 18 ? HUGE : digits > 15 ? LARGE : TYPED.integer;
}

function classifyCell(cell: FilledCell): CellClass {
  return typeof cell === "string" ? classify(cell) : classifyTyped(cell);
}

/** Whether `classify` already tries a format, so that a column which has it gives every text the usual class. */
export function isAlwaysTried(format: Format): boolean {
  return format.plain || NUMBERS.includes(format) || BOOLEANS.includes(format.id) || isNonFinite(format);
}

/** Like `classify`, for any cell of a column that also has formats of its own, from its contract or the config. */
export function classifier(extras: readonly Format[]): (cell: FilledCell) => CellClass {
  const forTypedText = extras.filter((format) => !format.plain);
  if (forTypedText.length === 0) return classifyCell;
  const forText = extras.filter((format) => !isAlwaysTried(format));
  // The number 1.200 is never twelve hundred, but 1 may be true, and 2.0 whole.
  const forTypedValue = forTypedText.filter((format) => format.kind !== "number" || format === WHOLE_FLOAT);
  return (cell) => {
    const cellClass = classifyCell(cell);
    const further = typeof cell === "string" ? forText : cell.type === "string" ? forTypedText : forTypedValue;
    if (further.length === 0) return cellClass;
    const untried = further.filter((format) => !cellClass.readings.some((reading) => reading.format === format));
    const more = readingsOf(textOf(cell), untried, true);
    return more.length === 0
      ? cellClass
      : cellClassOf([...cellClass.readings, ...more], cellClass.mark, cellClass.token);
  };
}

/** Formats that look too much like another type to be inferred. They are tried only when the type is declared. */
export function formatsOnRequest(type: ColumnType | undefined): Format[] {
  const patterns: Partial<Record<ColumnType, string[]>> = {
    boolean: ["1|0"],
    integer: [WHOLE_FLOAT.id],
    time: [LATE_HOURS.id],
    date: ["yyyyMMdd"],
    datetime: ["yyyyMMdd", "yyyyMMddHHmmss", "yyyyMMdd'T'HHmmss", "yyyyMMdd'T'HHmmssXXX"],
  };
  return ((type && patterns[type]) ?? []).map(knownFormat);
}
