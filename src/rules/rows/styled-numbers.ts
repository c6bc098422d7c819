// Order numbers for the numbers that the kernel does not read: long ones, those with an exponent, and those of a format.
// A cell that does not fit its column may get one too. No rule is harmed by that, since all of them pass such a cell.
import type { Format } from "../../values/format.js";
import { isNegative, PLAIN_NUMBER, shiftOf, type NumberStyle } from "../../values/number.js";
import { WHOLE_FLOAT } from "../../values/named-formats.js";
import { EXACT, MOST_DIGITS, NEAR, UNSETTLED, type OrderReader } from "./order.js";

const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LETTER_E = 101;
/** With more digits, the rounding adds up to more than `marginOf` allows. */
const MOST_ROUNDED = 24;
const MOST_POWER = 200;
/** A double holds the powers up to this one exactly. */
const MOST_EXACT_POWER = 22;
const POWERS = Float64Array.from({ length: MOST_POWER + 1 }, (_, power) => Number(`1e${power}`));

/** Where `affix` ends if it stands at `from`, or else -1. */
function after(affix: Uint8Array, bytes: Uint8Array, from: number, end: number): number {
  if (from + affix.length > end) return -1;
  for (let nth = 0; nth < affix.length; nth++) if (bytes[from + nth] !== affix[nth]) return -1;
  return from + affix.length;
}

function readerOf(style: NumberStyle): OrderReader {
  const [prefix, suffix] = [Buffer.from(style.prefix.trim()), Buffer.from(style.suffix.trim())];
  const [group, decimal, shift] = [style.group?.charCodeAt(0) ?? -1, style.decimal.charCodeAt(0), shiftOf(style)];
  return (bytes, start, end, numbers, nth) => {
    const hasMinus = bytes[start] === MINUS;
    let at = after(prefix, bytes, hasMinus ? start + 1 : start, end);
    if (at < 0) return UNSETTLED;
    if (prefix.length > 0 && bytes[at] === SPACE) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = bytes[at]! - ZERO;
      if (digit >>> 0 <= 9) {
        whole = whole * 10 + digit;
        digits++;
      } else if (digits === 0 || point >= 0) break;
      else if (bytes[at] === decimal) point = digits;
      else if (bytes[at] !== group) break;
    }
    let power = (point < 0 ? 0 : point - digits) - shift;
    const sign = bytes[at + 1];
    const exponentAt = at + (sign === MINUS || sign === PLUS ? 2 : 1);
    if (exponentAt < end && (bytes[at]! | 32) === LETTER_E && (bytes[exponentAt]! - ZERO) >>> 0 <= 9) {
      let exponent = 0;
      at = exponentAt;
      for (; at < end && (bytes[at]! - ZERO) >>> 0 <= 9; at++) exponent = exponent * 10 + bytes[at]! - ZERO;
      power += sign === MINUS ? -exponent : exponent;
    }
    if (suffix.length > 0 && bytes[at] === SPACE) at++;
    if (after(suffix, bytes, at, end) !== end || digits === 0) return UNSETTLED;
    if (digits > MOST_ROUNDED || Math.abs(power) > MOST_POWER) return UNSETTLED;
    const size = power < 0 ? whole / POWERS[-power]! : whole * POWERS[power]!;
    numbers[nth] = hasMinus ? -size : size;
    return digits <= MOST_DIGITS && Math.abs(power) <= MOST_EXACT_POWER ? EXACT : NEAR;
  };
}

/** None if two of the formats could give one text different values. */
export function numberReaders(formats: readonly Format[]): OrderReader[] {
  const styles = formats.flatMap((format) => format.style ?? (format === WHOLE_FLOAT ? PLAIN_NUMBER : []));
  const hasOddDigits = formats.some(({ id, style }) => /\d/.test(style ? style.prefix + style.suffix : id));
  if (hasOddDigits || new Set(styles.map(({ decimal }) => decimal)).size > 1) return [];
  const isPlainAffix = (affix: string): boolean => !/[-+.,]/.test(affix);
  return styles.filter((style) => !isNegative(style) && [style.prefix, style.suffix].every(isPlainAffix)).map(readerOf);
}
