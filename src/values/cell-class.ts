import { formatOf, PLAIN_FORMATS, type Format } from "./format.js";
import { guessTemporal } from "./guess-temporal.js";
import { numberPattern } from "./number.js";
import type { ColumnType } from "./types.js";

/** One way to read a cell. */
export interface Reading {
  format: Format;
  type: ColumnType;
  /** The cell fits the format, but does not by itself show that the column uses it. */
  weak: boolean;
}

/**
 * What is odd about a cell. `zeros`: a number with leading zeros. `code`: a number such as `1E5`, which is
 * one only among numbers. `padded`: a value, or nothing, inside spaces. `token`: a well-known word for "missing".
 * `total`: the label of a row of totals. `large`: a whole number of 16 to 18 digits, which a double may not hold.
 * `huge`: a longer one, which 64 bits may not.
 */
export type Mark = "zeros" | "code" | "padded" | "token" | "total" | "large" | "huge";

/**
 * Everything that inference and type checks need to know of a cell. Shapes are interned and few, so a column
 * is summed up by a count for each, in any order of rows.
 */
export interface CellClass {
  key: string;
  readings: readonly Reading[];
  mark: Mark | undefined;
  /** The cell itself, for a `token` alone. */
  token: string | undefined;
}

/** The only cell values that a contract may hold without the config declaring them. */
export const NULL_TOKENS: readonly string[] = [
  ...["NA", "N/A", "n/a", "na", "N.A.", "n.a.", "#N/A", "#NA", "<NA>", "NaN", "nan", "NAN", "NaT"],
  ...["NULL", "null", "Null", "(null)", "\\N", "None", "none", "NONE", "nil", "undefined"],
  ...["missing", "Missing", "unknown", "Unknown", "UNKNOWN", "-", "--", "---", "–", "—", "?", ".", "..", "..."],
];

const known = (pattern: string): Format => formatOf(pattern)!;
const NUMBERS: Format[] = [
  PLAIN_FORMATS.number,
  ...["#,##0.#", "#.##0,#", "# ##0,#", "# ##0.#", "#'##0.#", "#,##,##0.#"].map(known),
];
const PERCENTAGES: Format[] = ["#,##0.#%", "#.##0,#%"].map(known);
const withTrueMinus = (formats: readonly Format[]): Format[] =>
  formats.map(({ style }) => known(numberPattern({ ...style!, trueMinus: true })));
const NEGATIVES: Format[] = withTrueMinus([...NUMBERS, ...PERCENTAGES]);
const BOOLEANS = ["true|false", "True|False", "TRUE|FALSE", "yes|no", "Yes|No", "YES|NO", "Y|N", "y|n", "T|F", "t|f"];
const TOTALS: string[] = ["Total", "Totals", "Total:", "Grand Total", "Grand total", "Sum", "Summe", "Gesamt"].flatMap(
  (label) => [label, label.toUpperCase()],
);
// Alone, these are more often a sex and a country.
const WEAK_WORDS = ["F", "f", "NO"];

const interned = new Map<string, CellClass>();

export function cellClassOf(readings: readonly Reading[], mark?: Mark, token?: string): CellClass {
  let key = `${mark ?? ""}\0${token ?? ""}`;
  for (const { format, type, weak } of readings) key += `\0${format.id}\0${type}${weak ? "?" : ""}`;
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
export const WORDS: Map<string, CellClass> = new Map([
  ...NULL_TOKENS.map((token): [string, CellClass] => [token, cellClassOf([], "token", token)]),
  ...TOTALS.map((label): [string, CellClass] => [label, cellClassOf([], "total")]),
  ...BOOLEANS.flatMap((pattern) =>
    pattern
      .split("|")
      .map((word): [string, CellClass] => [
        word,
        cellClassOf(readingsOf(word, [known(pattern)], WEAK_WORDS.includes(word))),
      ]),
  ),
]);

function classifyNumber(text: string): CellClass | undefined {
  const formats = text.includes("−") ? NEGATIVES : text.endsWith("%") ? PERCENTAGES : NUMBERS;
  // A plus and ten digits is a telephone number, and `5.` a rank, unless the column has other numbers.
  const readings = readingsOf(text, formats, /^(?:\+\d{10,15}|\d+\.)$/.test(text));
  if (readings.length === 0) return undefined;
  if (/^\+?0\d[^%]*$/.test(text)) return cellClassOf(readings, "zeros");
  const digits = readings.some(({ type }) => type === "integer") ? text.replace(/\D/g, "").length : 0;
  return cellClassOf(
    readings,
    digits > 18 ? "huge" : digits > 15 ? "large" : /^\d+e\d+$/i.test(text) ? "code" : undefined,
  );
}

function classifyTemporal(text: string): CellClass {
  for (const format of [PLAIN_FORMATS.date, PLAIN_FORMATS.datetime, PLAIN_FORMATS.time]) {
    const type = format.typeOf(text);
    if (type) return cellClassOf([{ format, type, weak: false }]);
  }
  const readings = guessTemporal(text).flatMap(({ pattern, weak }) => readingsOf(text, [known(pattern)], weak));
  return readings.length === 0 ? TEXT : cellClassOf(readings);
}

const INTEGER: CellClass = classifyNumber("1")!;
const DECIMAL: CellClass = classifyNumber("1.5")!;
const PADDED: CellClass = cellClassOf([], "padded");
const LONGEST_NUMBER = 4096;

/** The shape of a cell that is not null. */
export function classify(text: string): CellClass {
  if (text.length > LONGEST_NUMBER) return TEXT;
  if (/^-?(?:0|[1-9]\d{0,14})$/.test(text)) return INTEGER;
  if (/^-?(?:0\.\d+|[1-9]\d*\.(?:\d{1,2}|\d{4,}))$/.test(text)) return DECIMAL;
  const word = text.length < 12 ? WORDS.get(text) : undefined;
  if (word) return word;
  if (/^[ \t]/.test(text) || /[ \t]/.test(text.at(-1) ?? "")) {
    const inner = text.replace(/^[ \t]+/, "").trimEnd();
    return inner === "" || (inner !== text && classify(inner) !== TEXT) ? PADDED : TEXT;
  }
  const number = /^[+−-]?[\d.,][\d.,'\u2019\s]*(?:e[+−-]?\d+)?%?$/i.test(text) ? classifyNumber(text) : undefined;
  return number ?? classifyTemporal(text);
}

/** Like `classify`, for a column that also has formats of its own, from its contract or the config. */
export function classifier(extras: readonly Format[]): (text: string) => CellClass {
  // Every cell that fits one of these has it among its readings already.
  const further = extras.filter(
    (format) => !format.plain && !NUMBERS.includes(format) && !BOOLEANS.includes(format.id),
  );
  if (further.length === 0) return classify;
  return (text) => {
    const cellClass = classify(text);
    const unread = further.filter((format) => !cellClass.readings.some((reading) => reading.format === format));
    const more = readingsOf(text, unread, true);
    return more.length === 0
      ? cellClass
      : cellClassOf([...cellClass.readings, ...more], cellClass.mark, cellClass.token);
  };
}

/** Spellings that are too much like numbers to infer, and are tried once a column declares the type. */
export function formatsOnRequest(type: ColumnType | undefined): Format[] {
  const patterns: Partial<Record<ColumnType, string[]>> = {
    boolean: ["1|0"],
    date: ["yyyyMMdd"],
    datetime: ["yyyyMMdd", "yyyyMMddHHmmss", "yyyyMMdd'T'HHmmss", "yyyyMMdd'T'HHmmssXXX"],
  };
  return ((type && patterns[type]) ?? []).map(known);
}
