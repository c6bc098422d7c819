// Order numbers for dates and times that are written in digits. It reads only cells that surely fit their format.
import type { Format } from "../../values/format.js";
import { daysIn, pad } from "../../values/moment.js";
import { EXACT, NEAR, UNSETTLED, type OrderReader } from "./order.js";

const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const COLON = 58;
const LETTER_Z = 90;
/** A step of a layout is one of these fields, or else the byte that must stand there. */
const YEAR = 0;
const MONTH = 1;
const DAY = 2;
const HOUR = 3;
const MINUTE = 4;
const SECOND = 5;
const ZONE = 6;
const LETTERS = "yMdHmsX";
const STEP = /yyyy|MM?|dd?|HH?|mm|ss(?:[.,]S+)?|X{1,3}$|'T'|[-/.: ]/gy;
const FIELDS_OF = { date: /^Mdy$/, datetime: /^HMX?dms?y$/, time: /^Hms?$/ };
const PLAIN_PATTERNS = {
  date: ["yyyy-M-d"],
  datetime: ["yyyy-M-d'T'H:mm:ssX", "yyyy-M-d'T'H:mmX"],
  time: ["H:mm:ss", "H:mm"],
};
const MINUTES_A_DAY = 24 * 60;
const MOST_OFFSET = 14 * 60;
const MOST_FRACTION_DIGITS = 18;

/** The number in two digits, or else one that no field of a date can have. */
export function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at]! - ZERO;
  const ones = bytes[at + 1]! - ZERO;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : 1000;
}

/** The minutes east of UTC in `Z`, `+02`, `+0200` or `+02:00`. Anything else gives more than a zone can have. */
function offsetIn(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  const sign = bytes[start];
  if (length === 1 && sign === LETTER_Z) return 0;
  const isWellFormed = length === 3 || length === 5 || (length === 6 && bytes[start + 3] === COLON);
  const minutes = length === 3 ? 0 : twoDigits(bytes, end - 2);
  if (!isWellFormed || minutes > 59 || (sign !== PLUS && sign !== MINUS)) return MINUTES_A_DAY;
  return (twoDigits(bytes, start + 1) * 60 + minutes) * (sign === MINUS ? -1 : 1);
}

/** The digits of a date. `day` may lie one outside its month, after a zone has moved it. */
function dateNumber(year: number, month: number, day: number): number {
  if (day < 1) return month > 1 ? dateNumber(year, month - 1, daysIn(month - 1, year)) : dateNumber(year - 1, 12, 31);
  if (day > daysIn(month, year)) return month < 12 ? dateNumber(year, month + 1, 1) : dateNumber(year + 1, 1, 1);
  return year * 10_000 + month * 100 + day;
}

/** Where `fieldsTouch`, as in `yyyyMMdd`, each needs all its digits. `zoneIsOptional` is for ISO 8601. */
function layoutReader(steps: Uint8Array, fieldsTouch: boolean, zoneIsOptional: boolean): OrderReader {
  const fields = new Int32Array(SECOND + 1);
  const hasDate = steps.includes(YEAR);
  return (bytes, start, end, numbers, nth) => {
    let at = start;
    let offset = 0;
    let fraction = 0;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index]!;
      if (step > ZONE) {
        if (at === end || bytes[at++] !== step) return UNSETTLED;
      } else if (step === ZONE) {
        if (at < end || !zoneIsOptional) offset = offsetIn(bytes, at, end);
        at = end;
      } else {
        const most = step === YEAR ? 4 : 2;
        const from = at;
        let value = 0;
        for (; at < end && at - from < most && (bytes[at]! - ZERO) >>> 0 <= 9; at++)
          value = value * 10 + bytes[at]! - ZERO;
        if (at - from < (fieldsTouch || step === YEAR || step >= MINUTE ? most : 1)) return UNSETTLED;
        fields[step] = value;
        if (step !== SECOND || at === end || (bytes[at] !== POINT && bytes[at] !== COMMA)) continue;
        const first = ++at;
        for (let unit = 0.1; at < end && (bytes[at]! - ZERO) >>> 0 <= 9; at++, unit /= 10)
          fraction += unit * (bytes[at]! - ZERO);
        if (at === first || at - first > MOST_FRACTION_DIGITS) return UNSETTLED;
      }
    }
    const year = fields[YEAR]!;
    const month = fields[MONTH]!;
    const day = fields[DAY]!;
    if (at < end || fields[HOUR]! > 23 || fields[MINUTE]! > 59 || fields[SECOND]! > 59) return UNSETTLED;
    if (Math.abs(offset) > MOST_OFFSET) return UNSETTLED;
    // A zone could move the first or the last year out of four digits.
    if (hasDate && (year < 1 || year > 9998 || month < 1 || month > 12 || day < 1 || day > daysIn(month, year)))
      return UNSETTLED;
    const minutes = fields[HOUR]! * 60 + fields[MINUTE]! - offset;
    const days = minutes < 0 ? -1 : minutes < MINUTES_A_DAY ? 0 : 1;
    const clock = minutes - days * MINUTES_A_DAY;
    const time = ((clock / 60) | 0) * 10_000 + (clock % 60) * 100 + fields[SECOND]!;
    numbers[nth] = (hasDate ? dateNumber(year, month, day + days) * 1e6 : 0) + time + fraction;
    return fraction === 0 ? EXACT : NEAR;
  };
}

/** Undefined for a pattern with names, short years or anything else that is left to its parser. */
function readerOf(pattern: string, { kind, plain }: Format): OrderReader | undefined {
  const tokens: string[] = pattern.match(STEP) ?? [];
  const letters = tokens.flatMap(([letter]) => (LETTERS.includes(letter!) ? letter! : []));
  if (tokens.join("") !== pattern || !FIELDS_OF[kind as keyof typeof FIELDS_OF].test(letters.sort().join("")))
    return undefined;
  const steps = Uint8Array.from(tokens, (token) =>
    LETTERS.includes(token[0]!) ? LETTERS.indexOf(token[0]!) : token.replaceAll("'", "").charCodeAt(0),
  );
  const fieldsTouch = steps.some((step, at) => step < ZONE && steps[at + 1]! < ZONE);
  return layoutReader(steps, fieldsTouch, plain);
}

/**
 * A cell has the value of the first format that it fits. So the list stops after a format whose reader may decline a
 * cell that fits it, which a later reader would misread: any format that is not plain, and the plain time, with its zones.
 */
export function momentReaders(formats: readonly Format[]): OrderReader[] {
  const last = formats.findIndex(({ plain, kind }) => !plain || kind === "time");
  return formats.slice(0, last < 0 ? undefined : last + 1).flatMap((format) => {
    const { id, kind, plain } = format;
    if (kind === "number" || kind === "boolean") return [];
    const patterns = plain ? PLAIN_PATTERNS[kind] : [id];
    return patterns.flatMap((pattern) => readerOf(pattern, format) ?? []);
  });
}

/** The value of a date or a time that has this exact order number. */
export function momentValue(number: number, hasDate: boolean): string {
  const date = Math.floor(number / 1e6);
  const time = number - date * 1e6;
  const clock = `${pad((time / 10_000) | 0)}:${pad(((time / 100) | 0) % 100)}:${pad(time % 100)}`;
  if (!hasDate) return clock;
  const day = `${pad((date / 10_000) | 0, 4)}-${pad(((date / 100) | 0) % 100)}-${pad(date % 100)}`;
  return time === 0 ? day : `${day}T${clock}`;
}
