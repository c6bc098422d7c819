import type { Format } from "./format.js";
import { classifier, classify, TEXT, WORDS, type Shape } from "./shape.js";
import { LONGEST_SIGNED, SignatureTable } from "./signature.js";

/** The bytes did not settle it: the cell needs its text. */
export const UNSETTLED: number = -1;

/** Each shape's number in this thread, for tables of counts. */
export const SHAPES: Shape[] = [];
const numbers: Map<Shape, number> = new Map();

export function shapeNumber(shape: Shape): number {
  if (!numbers.has(shape)) numbers.set(shape, SHAPES.push(shape) - 1);
  return numbers.get(shape)!;
}

const like = (text: string): number => shapeNumber(classify(text));
export const TEXT_NUMBER: number = shapeNumber(TEXT);
const INTEGER: number = like("1");
const ZEROS: number = like("01");
const DECIMAL: number = like("1.5");
/** A thousand and more, where points group digits. */
const DECIMAL_OR_GROUPED: number = like("1.234");
const DATE: number = like("2000-01-01");
const DATETIME: number = like("2000-01-01T00:00:00");
const DAYS: Uint8Array = Uint8Array.of(0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31);

const pair = (first: number, second: number): number => ((first & 31) << 5) | (second & 31);
const triple = (bytes: Uint8Array, at: number): number =>
  (pair(bytes[at]!, bytes[at + 1]!) << 5) | (bytes[at + 2]! & 31);

/** By the first two letters of a cell, a bit for each length at which it could be a word that has a shape. */
const WORD_LENGTHS: Uint16Array = new Uint16Array(1 << 10);
for (const bytes of [...WORDS.keys()].map((word) => Buffer.from(word))) {
  if (bytes.length > 1) WORD_LENGTHS[pair(bytes[0]!, bytes[1]!)]! |= 1 << bytes.length;
}
/** By three letters in either case, whether they could begin the name of a month or a day. */
const NAMES: Uint8Array = new Uint8Array(1 << 15);
for (const name of "jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun".split(" "))
  NAMES[triple(Buffer.from(name), 0)] = 1;

const isLetter = (byte: number): boolean => ((byte | 32) - 97) >>> 0 < 26;
const isDigit = (byte: number): boolean => (byte - 48) >>> 0 <= 9;

/** Two digits as a number, or over 99 when they are not digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = (bytes[at]! - 48) >>> 0;
  const ones = (bytes[at + 1]! - 48) >>> 0;
  return tens <= 9 && ones <= 9 ? tens * 10 + ones : 100;
}

function hasHalfOfDay(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if ((bytes[at]! | 32) === 109) return true;
  return false;
}

/** Whether signatures hold for a format. They do not when it cuts a run of digits up, or has digits of its own. */
function isRegular({ kind, id, style }: Format): boolean {
  if (kind === "boolean") return !/\d/.test(id) || /^[01]\|[01]$/.test(id);
  if (style) return !/\d/.test(style.prefix + style.suffix);
  return !/\d|:[yuMLd]|([yudHhmsSML])(?!\1)[yudHhmsSML]/.test(id.replace(/M{3,}/, "N"));
}

let table: SignatureTable | undefined;
const salts: Map<string, number> = new Map();

/**
 * Gives the same shapes as `classifier`, from bytes. Text, plain numbers and ISO dates are known on sight; any
 * other cell is classified once for each signature.
 */
export class ShapeReader {
  readonly classify: (text: string) => Shape;
  /** Whether the column has no formats of its own, which could give any text a shape. */
  readonly usual: boolean;
  /** Keeps apart the signatures of columns with different formats; -1 where signatures do not hold. */
  private readonly salt: number;

  constructor(formats: readonly Format[]) {
    this.classify = classifier(formats);
    this.usual = this.classify === classify;
    const key = this.usual ? "" : formats.map(({ id }) => id).join("\0");
    if (!salts.has(key)) salts.set(key, 256 + salts.size);
    this.salt = (this.usual || formats.every(isRegular)) && salts.get(key)! <= 0xffff ? salts.get(key)! : -1;
  }

  /** The number of the shape of `bytes[start, end)`, which is not empty and has a byte after it. */
  read(bytes: Buffer, start: number, end: number): number {
    const last = bytes[end - 1]!;
    if (!this.usual || last <= 32) return this.recall(bytes, start, start, end, this.salt);
    const first = bytes[start]!;
    if (first > 57) {
      const length = end - start;
      // The minus sign and the dashes that mean "missing" start with E2.
      const word = length < 16 && (length === 1 || (WORD_LENGTHS[pair(first, bytes[start + 1]!)]! >> length) & 1);
      if (word || first === 0xe2) return this.recall(bytes, start, start, end, this.salt);
      return length > 7 && NAMES[triple(bytes, start)] && isLetter(first)
        ? this.afterName(bytes, start, end)
        : TEXT_NUMBER;
    }
    const from = first === 45 ? start + 1 : start;
    let at = from;
    while (at < end && isDigit(bytes[at]!)) at++;
    const digits = at - from;
    if (digits === 0 || end - start > LONGEST_SIGNED) return this.recall(bytes, start, start, end, this.salt);
    const zero = bytes[from] === 48;
    if (at === end)
      return !zero || digits === 1
        ? INTEGER
        : from === start
          ? ZEROS
          : this.recall(bytes, start, start, end, this.salt);
    if (bytes[at] === 46 && (!zero || digits === 1)) {
      let stop = at + 1;
      while (stop < end && isDigit(bytes[stop]!)) stop++;
      if (stop === end && stop > at + 1) return stop === at + 4 && digits <= 3 && !zero ? DECIMAL_OR_GROUPED : DECIMAL;
    }
    return this.afterDigits(bytes, start, at, end);
  }

  /** A date goes on from a name with a mark and has a digit, where `Mary` and `Sunrise Road` do not. */
  private afterName(bytes: Buffer, start: number, end: number): number {
    let at = start + 3;
    while (at < end && isLetter(bytes[at]!)) at++;
    if (at - start > 9 || bytes[at]! > 47) return TEXT_NUMBER;
    while (at < end && !isDigit(bytes[at]!)) at++;
    return at === end ? TEXT_NUMBER : this.recall(bytes, start, start, end, this.salt);
  }

  /** A cell whose opening digits stop at `at`. */
  private afterDigits(bytes: Buffer, start: number, at: number, end: number): number {
    const next = bytes[at]!;
    if (next === 45 && at === start + 4 && end - start >= 10 && bytes[start] !== 45 && bytes[start + 7] === 45) {
      const month = twoDigits(bytes, start + 5);
      const day = twoDigits(bytes, start + 8);
      if (month <= 12 && day >= 1 && day <= DAYS[month]!) {
        if (end === start + 10) return DATE;
        const joint = bytes[start + 10]!;
        const clock =
          end - start >= 19 && bytes[start + 13] === 58 && bytes[start + 16] === 58 && (joint === 84 || joint === 32);
        if (
          clock &&
          twoDigits(bytes, start + 11) < 24 &&
          twoDigits(bytes, start + 14) < 60 &&
          twoDigits(bytes, start + 17) < 60
        ) {
          const bare = end === start + 19 || (end === start + 20 && bytes[start + 19] === 90);
          if (bare && joint === 84) return DATETIME;
          // Only what follows the seconds can still matter, unless it is AM or PM, which limits the hour.
          if (!hasHalfOfDay(bytes, start + 19, end)) return this.recall(bytes, start, start + 19, end, joint);
        }
      }
    }
    const word = next === 32 || next === 45 || next === 47 ? at + 1 : at;
    if (word < end && isLetter(bytes[word]!)) {
      const exponent = word === at && (next | 32) === 101 && end - at <= 9;
      if (!exponent && (end - word < 5 || !NAMES[triple(bytes, word)])) return TEXT_NUMBER;
    } else if (at - start > 4 && (next === 45 || next === 47)) return TEXT_NUMBER;
    return this.recall(bytes, start, start, end, this.salt);
  }

  /** Looks the cell up by the signature of its bytes from `from` on. */
  private recall(bytes: Buffer, start: number, from: number, end: number, salt: number): number {
    if (salt < 0 || end - start > LONGEST_SIGNED) return UNSETTLED;
    table ??= new SignatureTable();
    let found = table.find(bytes, from, end, salt);
    if (found < 0) table.keep((found = shapeNumber(this.classify(bytes.toString("utf8", start, end)))));
    return found;
  }
}
