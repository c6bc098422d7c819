/*
 * AssemblyScript. Reads a list of cells as plain numbers, each in one step of sixteen bytes, since a loop over digits
 * of unknown number costs several times as much. The host gives any other cell to the parser of its format.
 */

/** Decimals of up to 15 digits that differ are different doubles. */
const MOST_DIGITS: i32 = 15;
/** The memory layout, in byte offsets. */
const POWERS: i32 = 0x770000;
export const NUMBERS: i32 = 0x770100;
export const VALUE_ENDS: i32 = 0x774000;
/** By a text's length and the place of its point: the order of its digits. */
const SHUFFLES: i32 = 0x778000;

const MINUS: i32 = 45;
const POINT: i32 = 46;
const ZERO: i32 = 48;

/** The whole number that sixteen digits spell. */
function wholeNumber(ones: v128): i64 {
  const twos = i16x8.shr_u(i16x8.mul(ones, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x10000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x10000 + 10000));
  return <i64>i32x4.extract_lane(eights, 0) * 100000000 + <i64>i32x4.extract_lane(eights, 1);
}

/** Moves the digits of a text to the end, without the byte at `point`. */
function withoutPoint(digits: v128, length: i32, point: i32): v128 {
  return i8x16.swizzle(digits, v128.load(((length << 4) + point) << 4, SHUFFLES));
}

/** The number in `[start, end)`, which has no sign, or NaN. It may move the end of the `nth` value. */
function unsignedNumber(nth: i32, start: i32, end: i32, allowsFraction: i32): f64 {
  const length = end - start;
  if (<u32>(length - 1) > <u32>MOST_DIGITS) return NaN;
  const digits = i8x16.sub(v128.load(start), i8x16.splat(<i8>ZERO));
  const within = (1 << length) - 1;
  const others = ~i8x16.bitmask(i8x16.le_u(digits, i8x16.splat(9))) & within;
  const hasLeadingZero = <i32>load<u8>(start) === ZERO;
  if (others === 0) {
    if (length > MOST_DIGITS || (hasLeadingZero && length > 1)) return NaN;
    return <f64>inline.always(wholeNumber(inline.always(withoutPoint(digits, length, 0))));
  }
  const point = ctz(others);
  const places = length - point - 1;
  if (!allowsFraction || others !== 1 << point || <i32>load<u8>(start + point) !== POINT) return NaN;
  if (point === 0 || places === 0 || (hasLeadingZero && point > 1)) return NaN;
  // The last byte that is not a zero may be the point itself.
  const kept = 32 - clz(~i8x16.bitmask(i8x16.eq(digits, i8x16.splat(0))) & within);
  store<i32>(nth << 2, start + select<i32>(kept, point, kept > point + 1), VALUE_ENDS);
  return (
    <f64>inline.always(wholeNumber(inline.always(withoutPoint(digits, length, point)))) / load<f64>(places << 3, POWERS)
  );
}

/** Call it once, before `readNumbers`. */
export function fillTables(): void {
  for (let places = 0, power: f64 = 1; places <= MOST_DIGITS; places++, power *= 10)
    store<f64>(places << 3, power, POWERS);
  for (let length = 1; length <= 16; length++)
    for (let point = 0; point < 16; point++)
      for (let lane = 0; lane < 16; lane++) {
        // A point of 0 stands for none, and a negative index gives a zero digit.
        const index = lane + length - 16;
        store<i8>((((length << 4) + point) << 4) + lane, index - i32(point > 0 && index <= point), SHUFFLES);
      }
}

/** Fills NUMBERS and VALUE_ENDS, as `CellBatch.readNumbers` describes. `starts` and `ends` are offsets of lists. */
export function readNumbers(starts: i32, ends: i32, count: i32, allowsFraction: i32): void {
  memory.copy(VALUE_ENDS, ends, count << 2);
  for (let nth = 0; nth < count; nth++) {
    const start = load<i32>(starts + (nth << 2));
    let number: f64 = NaN;
    if (start >= 0) {
      const minus = i32(<i32>load<u8>(start) === MINUS);
      number = inline.always(unsignedNumber(nth, start + minus, load<i32>(ends + (nth << 2)), allowsFraction));
      if (minus) number = number === 0 ? NaN : -number;
    }
    store<f64>(nth << 3, number, NUMBERS);
  }
}
