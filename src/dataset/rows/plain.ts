// A cell as the plain format of its column's type writes it. A value in `contract/fit.ts` is made to be compared, so it
// has no zone. This is made to be stored, so it keeps the zone and the fraction of a second.
import type { Column } from "../../contract/document.js";
import { cellReader, formatFinder } from "../../contract/fit.js";
import { classifier } from "../../values/cell-class.js";
import { textOf, type FilledCell } from "../../values/cell.js";
import { formatsOf, PLAIN_FORMATS, type Convention, type Format } from "../../values/format.js";
import { isCanonicalDate, isoText } from "../../values/moment.js";

/** Undefined for a cell that does not fit the column. */
export type PlainReader = (cell: FilledCell) => string | undefined;

const PLAIN_CLOCK = /^.{10}T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,18})?Z?$/;

function booleanReader(column: Column): PlainReader {
  const read = cellReader(column);
  // Only the few words that fit are kept.
  const known = new Map<FilledCell, string>();
  return (cell) => {
    const word = known.get(cell);
    if (word) return word;
    const bit = read(cell);
    if (bit === undefined) return undefined;
    const text = String(bit === "1");
    if (typeof cell === "string") known.set(cell, text);
    return text;
  };
}

function integerReader(column: Column, convention?: Convention): PlainReader {
  const read = cellReader(column, convention);
  // A value that ends in hundreds of zeros has an exponent, which the plain format of an integer does not allow.
  const inFull = (_: string, digits: string, length: string): string => digits.padEnd(Number(length), "0");
  return (cell) => {
    const value = read(cell);
    return value?.includes("e") ? value.replace(/0\.(\d+)e(\d+)/, inFull) : value;
  };
}

function momentReader(column: Column, type: "date" | "datetime" | "time", convention?: Convention): PlainReader {
  const formats = formatsOf(type, column.formats);
  const followed = formats.filter((format) => !convention || (format.convention ?? convention) === convention);
  const [classify, formatFor] = [classifier(formats), formatFinder(column, convention)];
  const written = (format: Format, text: string): string | undefined => {
    if (!format.moment) return format.value(text);
    const moment = format.moment(text);
    return moment && isoText(moment, type);
  };
  const readText = (text: string): string | undefined => {
    for (const format of followed) {
      const plain = written(format, text);
      if (plain !== undefined) return plain;
    }
    return undefined;
  };
  const read: PlainReader = (cell) => {
    if (typeof cell === "string") return readText(cell);
    const format = formatFor(classify(cell));
    // A typed cell may hold what no plain format reads, such as a year of five digits.
    return format && (written(format, cell.text) ?? cell.text);
  };
  // Most cells are plain already.
  if (followed[0] === PLAIN_FORMATS.date && type === "date")
    return (cell) => (typeof cell === "string" && isCanonicalDate(cell) ? cell : read(cell));
  if (followed[0] !== PLAIN_FORMATS.datetime) return read;
  return (cell) =>
    typeof cell === "string" && PLAIN_CLOCK.test(cell) && isCanonicalDate(cell.slice(0, 10)) ? cell : read(cell);
}

/** `convention` is the one that the file follows, where the column has rivals. */
export function plainReader(column: Column, convention?: Convention): PlainReader {
  const { type } = column;
  if (type === "string") return textOf;
  if (type === "boolean") return booleanReader(column);
  if (type === "number") return cellReader(column, convention);
  if (type === "integer") return integerReader(column, convention);
  return momentReader(column, type, convention);
}
