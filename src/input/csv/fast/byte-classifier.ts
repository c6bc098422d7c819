import { classNumber } from "../../../stats/counter.js";
import { classifier, classify, isAlwaysTried, TEXT, WORDS, type CellClass } from "../../../values/cell-class.js";
import type { Format } from "../../../values/format.js";
import { INTL } from "../../../values/intl-months.js";
import { MONTH_NAMES } from "../../../values/month-names.js";
import { WHOLE_FLOAT } from "../../../values/named-formats.js";
import { LONGEST_SIGNED, SignatureTable } from "./signature.js";

/** The bytes did not settle it: the cell needs its text. */
export const UNSETTLED: number = -1;

const like = (text: string): number => classNumber(classify(text));
export const TEXT_NUMBER: number = classNumber(TEXT);
const INTEGER: number = like("1");
const ZEROS: number = like("01");
const DECIMAL: number = like("1.5");
/** A thousand and more, where points group digits. */
const DECIMAL_OR_GROUPED: number = like("1.234");
const DATE: number = like("2000-01-01");
const DATETIME: number = like("2000-01-01T00:00:00");
const SPACED_DATETIME: number = like("2000-01-01 00:00:00");
/** One of each kind of moment that is known on sight. */
const MOMENTS_ON_SIGHT = ["2000-01-01", "2000-01-01T00:00:00", "2000-01-01T00:00:00Z", "2000-01-01 00:00:00"];
/** The cell classes that are known on sight, by their names in the WebAssembly kernel. */
export const ON_SIGHT: Record<
  "text" | "integer" | "zeros" | "decimal" | "decimalOrGrouped" | "date" | "datetime" | "spacedDatetime",
  number
> = {
  text: TEXT_NUMBER,
  integer: INTEGER,
  zeros: ZEROS,
  decimal: DECIMAL,
  decimalOrGrouped: DECIMAL_OR_GROUPED,
  date: DATE,
  datetime: DATETIME,
  spacedDatetime: SPACED_DATETIME,
};
const DAYS: Uint8Array = Uint8Array.of(0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31);

const pair = (first: number, second: number): number => ((first & 31) << 5) | (second & 31);
const triple = (bytes: Uint8Array, at: number): number =>
  (pair(bytes[at]!, bytes[at + 1]!) << 5) | (bytes[at + 2]! & 31);

/** By the first two letters of a cell, a bit for each length at which it could be a word that has a cell class. */
export const WORD_LENGTHS: Uint16Array = new Uint16Array(1 << 10);
for (const bytes of [...WORDS.keys()].map((word) => Buffer.from(word))) {
  if (bytes.length > 1) WORD_LENGTHS[pair(bytes[0]!, bytes[1]!)]! |= 1 << bytes.length;
}
/** By three letters in either case, whether they could begin the name of a month or a day. */
export const NAMES: Uint8Array = new Uint8Array(1 << 15);
for (const name of "jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun".split(" "))
  NAMES[triple(Buffer.from(name), 0)] = 1;
/** The same for what can follow the day: a month in any language, the `de` of Spanish, or the `er` of `1er`. */
const AFTER_DAY: Uint8Array = NAMES.slice();
for (const name of [...MONTH_NAMES.join(" ").split(" "), "de ", "er "]) {
  for (const written of [name, name.toUpperCase()]) AFTER_DAY[triple(Buffer.from(written), 0)] = 1;
}

const isLetter = (byte: number): boolean => ((byte | 32) - 97) >>> 0 < 26;
const isDigit = (byte: number): boolean => (byte - 48) >>> 0 <= 9;

/** Where a run of digits stops, found four bytes at a time. */
function digitsEnd(view: DataView, start: number, end: number): number {
  for (let at = start; at < end; at += 4) {
    const values = view.getInt32(at, true) ^ 0x30303030;
    const others = ((values + 0x76767676) | 0 | values) & (0x80808080 | 0);
    if (others !== 0) return Math.min(end, at + ((31 - Math.clz32(others & -others)) >> 3));
  }
  return end;
}

/** Up to 14 digits, with no leading zero. */
function isPlainInteger(view: DataView, start: number, end: number): boolean {
  const length = end - start;
  return (
    length > 0 && length < 15 && digitsEnd(view, start, end) === end && (length === 1 || view.getUint8(start) > 48)
  );
}

/** Two bytes, the first in the low bits, as a number; 100 when they are not digits. */
function twoDigits(bytes: number): number {
  const tens = (bytes & 0xff) ^ 48;
  const ones = ((bytes >> 8) & 0xff) ^ 48;
  return tens <= 9 && ones <= 9 ? tens * 10 + ones : 100;
}

/** `-MM-dd`, of a day that every year has. */
function isMonthAndDay(view: DataView, at: number): boolean {
  const bytes = view.getInt32(at, true);
  const month = twoDigits(bytes >> 8);
  const day = twoDigits(view.getUint16(at + 4, true));
  return (bytes & (0xff0000ff | 0)) === 0x2d00002d && month <= 12 && day >= 1 && day <= DAYS[month]!;
}

/** `HH:mm:ss`. */
function isClock(view: DataView, at: number): boolean {
  const front = view.getInt32(at, true);
  const back = view.getInt32(at + 4, true);
  const colons = (front & 0xff0000) === 0x3a0000 && (back & 0xff00) === 0x3a00;
  return colons && twoDigits(front) < 24 && twoDigits((front >>> 24) | (back << 8)) < 60 && twoDigits(back >> 16) < 60;
}

function hasDigit(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (isDigit(bytes[at]!)) return true;
  return false;
}

function hasHalfOfDay(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if ((bytes[at]! | 32) === 109) return true;
  return false;
}

/** Whether signatures hold for a format. They do not when it cuts a run of digits up, or has digits of its own. */
function isRegular({ kind, id, style }: Format): boolean {
  if (kind === "boolean") return !/\d/.test(id) || /^[01]\|[01]$/.test(id);
  if (style) return !/\d/.test(style.prefix + style.suffix);
  return !/\d|:[yuMLd]|([yudHhmsSML])(?!\1)[yudHhmsSML]/.test(id.replace(/M{3,}/, "N").replaceAll("'", ""));
}

/** Formats such as `yyyyMMdd` are tried in every declared date. Signatures hold for the cells that cannot fit them. */
function startsWithEightDigits({ id }: Format): boolean {
  return id.startsWith("yyyyMMdd") && !id.endsWith(INTL);
}

/** Whether a format treats alike all cells that start with an ISO date and a clock, and end alike. */
function suitsIsoStart(format: Format): boolean {
  return (
    isAlwaysTried(format) ||
    startsWithEightDigits(format) ||
    (/^yyyy-MM-dd(?: |'T')HH:mm:ss/.test(format.id) && isRegular(format))
  );
}

/** Triples: the first four bytes of a word, the rest with its length, and its cell class. */
const SHORT = new Int32Array(3 << 10);
let table: SignatureTable | undefined;
const salts = new Map<string, number>();
/** `usualMoments` for each list of formats, since each small file makes its classifiers anew. */
const keepsMoments = new Map<string, boolean>();
/** The cell classes of cells of eight digits, by their salt and their number. */
const eightDigitClasses = new Map<number, number>();
const MOST_EIGHT_DIGIT_CLASSES = 100_000;

/** A number for a list of formats, which keeps its signatures apart from those of others. -1 once there are too many. */
function saltOf(key: string): number {
  if (!salts.has(key)) salts.set(key, 256 + salts.size);
  return salts.get(key)! <= 0xffff ? salts.get(key)! : -1;
}

/**
 * Gives the same cell classes as `classifier`, from bytes. Text, plain numbers and ISO dates are known on sight; any
 * other cell is classified once for each signature.
 */
export class ByteClassifier {
  readonly classify: (text: string) => CellClass;
  /** Whether the column has no formats of its own, which could give any text a cell class. */
  readonly usual: boolean;
  /** Whether its own formats leave plain integers as they are, as those of a declared integer do. */
  readonly usualIntegers: boolean;
  /** Whether its own formats leave the dates and timestamps that are known on sight as they are. */
  readonly usualMoments: boolean;
  /** Keeps apart the signatures of columns with different formats; -1 where signatures do not hold. */
  private readonly salt: number;
  /** The salts of what follows a clock that is joined to its date by a `T`, and by a space; -1 where more matters. */
  private readonly tailSalts: [number, number];
  private readonly takesEightDigits: boolean;

  constructor(formats: readonly Format[]) {
    this.classify = classifier(formats);
    this.usual = formats.every(isAlwaysTried);
    this.usualIntegers = formats.every((format) => format === WHOLE_FLOAT || isAlwaysTried(format));
    this.takesEightDigits = formats.some(startsWithEightDigits);
    const key = this.usual ? "" : formats.map(({ id }) => id).join("\0");
    this.salt =
      this.usual || formats.every((format) => startsWithEightDigits(format) || isRegular(format)) ? saltOf(key) : -1;
    const goesByTail = formats.every(suitsIsoStart);
    this.tailSalts = goesByTail ? [saltOf(`${key}\nT`), saltOf(`${key}\n `)] : [-1, -1];
    if (!keepsMoments.has(key))
      keepsMoments.set(
        key,
        this.usual || (goesByTail && MOMENTS_ON_SIGHT.every((text) => this.classify(text) === classify(text))),
      );
    this.usualMoments = keepsMoments.get(key)!;
  }

  /** The number of the cell class of `bytes[start, end)`, which is not empty. `view` is of `bytes`, with four to spare. */
  read(bytes: Buffer, start: number, end: number, view: DataView): number {
    const head = view.getInt32(start, true);
    const first = head & 0xff;
    if (!this.usual) return this.readOwn(bytes, start, end, view);
    if (first > 57) {
      const length = end - start;
      const letters = ((head & 31) << 10) | ((head >> 3) & 0x3e0) | ((head >> 16) & 31);
      const word = length < 16 && (length === 1 || (WORD_LENGTHS[letters >> 5]! >> length) & 1);
      // The minus sign and the dashes that mean "missing" start with E2.
      if (word || first === 0xe2 || bytes[end - 1]! <= 32) return this.word(bytes, start, end, view);
      return length > 7 && NAMES[letters] && isLetter(first) ? this.afterName(bytes, start, end) : TEXT_NUMBER;
    }
    const from = first === 45 ? start + 1 : start;
    const at = digitsEnd(view, from, end);
    const digits = at - from;
    if (digits === 0 || end - start > LONGEST_SIGNED) return this.word(bytes, start, end, view);
    const zero = bytes[from] === 48;
    if (at === end && digits > 15) return this.word(bytes, start, end, view);
    if (at === end)
      return !zero || digits === 1 ? INTEGER : from === start ? ZEROS : this.word(bytes, start, end, view);
    if (bytes[at] === 46 && at + 1 < end && (!zero || digits === 1) && digitsEnd(view, at + 1, end) === end) {
      return end === at + 4 && digits <= 3 && !zero ? DECIMAL_OR_GROUPED : DECIMAL;
    }
    return bytes[end - 1]! <= 32 ? this.word(bytes, start, end, view) : this.afterDigits(bytes, start, at, end, view);
  }

  /** For a column that has formats of its own. */
  private readOwn(bytes: Buffer, start: number, end: number, view: DataView): number {
    if (this.usualIntegers && isPlainInteger(view, bytes[start] === 45 ? start + 1 : start, end)) return INTEGER;
    const digits = digitsEnd(view, start, end) - start;
    if (this.takesEightDigits && digits >= 8) return end === start + 8 ? this.eightDigitClass(bytes, start) : UNSETTLED;
    const moment = digits === 4 && this.tailSalts[0] >= 0 ? this.isoMoment(bytes, start, end, view) : UNSETTLED;
    return moment === UNSETTLED ? this.bySignature(bytes, start, start, end, this.salt) : moment;
  }

  /** Dates come again and again, so each is classified once. */
  private eightDigitClass(bytes: Buffer, start: number): number {
    if (this.salt < 0) return UNSETTLED;
    let key = this.salt;
    for (let at = start; at < start + 8; at++) key = key * 10 + bytes[at]! - 48;
    let found = eightDigitClasses.get(key);
    if (found === undefined) {
      if (eightDigitClasses.size >= MOST_EIGHT_DIGIT_CLASSES) eightDigitClasses.clear();
      eightDigitClasses.set(key, (found = classNumber(this.classify(bytes.toString("latin1", start, start + 8)))));
    }
    return found;
  }

  /** For a cell that starts with four digits. It is unsettled unless it goes on as an ISO date does. */
  private isoMoment(bytes: Buffer, start: number, end: number, view: DataView): number {
    if (end - start < 10 || !isMonthAndDay(view, start + 4)) return UNSETTLED;
    if (end === start + 10) return DATE;
    const joint = bytes[start + 10]!;
    if (end - start < 19 || (joint !== 84 && joint !== 32) || !isClock(view, start + 11)) return UNSETTLED;
    if (this.usualMoments && end === start + 19) return joint === 84 ? DATETIME : SPACED_DATETIME;
    if (this.usualMoments && joint === 84 && end === start + 20 && bytes[start + 19] === 90) return DATETIME;
    // Only what follows the seconds can still matter, unless it is AM or PM, which limits the hour.
    if (hasHalfOfDay(bytes, start + 19, end)) return UNSETTLED;
    return this.bySignature(bytes, start, start + 19, end, this.tailSalts[joint === 84 ? 0 : 1]);
  }

  /** Short words such as `true` and `N/A` come again and again, so they are kept by their very bytes. */
  private word(bytes: Buffer, start: number, end: number, view: DataView): number {
    const length = end - start;
    if (length > 7) return this.bySignature(bytes, start, start, end, this.salt);
    const low = view.getInt32(start, true) & (length < 4 ? (1 << (8 * length)) - 1 : -1);
    const high = (length > 4 ? view.getInt32(start + 4, true) & ((1 << (8 * (length - 4))) - 1) : 0) | (length << 24);
    const slot = 3 * (Math.imul(low ^ Math.imul(high, 31), 0x9e3779b1) >>> 22);
    if (SHORT[slot] !== low || SHORT[slot + 1] !== high) {
      SHORT[slot + 2] = this.bySignature(bytes, start, start, end, this.salt);
      SHORT[slot] = low;
      SHORT[slot + 1] = high;
    }
    return SHORT[slot + 2]!;
  }

  /** A date goes on from a name with a mark and has a digit, where `Mary` and `Sunrise Road` do not. */
  private afterName(bytes: Buffer, start: number, end: number): number {
    let at = start + 3;
    while (at < end && isLetter(bytes[at]!)) at++;
    if (at - start > 9 || bytes[at]! > 47) return TEXT_NUMBER;
    return hasDigit(bytes, at, end) ? this.bySignature(bytes, start, start, end, this.salt) : TEXT_NUMBER;
  }

  /** A cell whose opening digits stop at `at`. */
  private afterDigits(bytes: Buffer, start: number, at: number, end: number, view: DataView): number {
    const next = bytes[at]!;
    const moment = at === start + 4 && bytes[start] !== 45 ? this.isoMoment(bytes, start, end, view) : UNSETTLED;
    if (moment !== UNSETTLED) return moment;
    const word = next === 32 || next === 45 || next === 47 ? at + 1 : at;
    if (word < end && isLetter(bytes[word]!)) {
      const exponent = word === at && (next | 32) === 101 && end - at <= 9;
      if (!exponent && (end - word < 5 || !AFTER_DAY[triple(bytes, word)] || !hasDigit(bytes, word, end)))
        return TEXT_NUMBER;
    } else if (at - start > 4 && at + 1 < end && (next === 45 || next === 47)) return TEXT_NUMBER;
    return this.bySignature(bytes, start, start, end, this.salt);
  }

  /** Looks the cell up by the signature of its bytes from `from` on. */
  private bySignature(bytes: Buffer, start: number, from: number, end: number, salt: number): number {
    if (salt < 0 || end - start > LONGEST_SIGNED) return UNSETTLED;
    table ??= new SignatureTable();
    let found = table.find(bytes, from, end, salt);
    if (found < 0) table.keep((found = classNumber(this.classify(bytes.toString("utf8", start, end)))));
    return found;
  }
}
