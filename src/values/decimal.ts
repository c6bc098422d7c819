/** The value `sign × 0.digits × 10^point`, with no zero at either end of `digits`. */
interface Decimal {
  sign: -1 | 0 | 1;
  digits: string;
  point: number;
}

const LONGEST_PADDING = 400;

function split(plain: string): Decimal {
  const [, sign, integer = "", fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(plain) ?? [];
  const all = integer + fraction;
  const start = all.search(/[1-9]/);
  if (start < 0) return { sign: 0, digits: "", point: 0 };
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return {
    sign: sign === "-" ? -1 : 1,
    digits: all.slice(start, end),
    point: integer.length - start + Number(exponent),
  };
}

/** One text for each value: `1.0`, `+1.00` and `10e-1` all give `1`. No digit is lost. */
export function canonicalDecimal(plain: string): string {
  if (/^-?[1-9]\d{0,99}$/.test(plain)) return plain;
  const { sign, digits, point } = split(plain);
  if (sign === 0) return "0";
  const minus = sign < 0 ? "-" : "";
  if (-point > LONGEST_PADDING || point - digits.length > LONGEST_PADDING) return `${minus}0.${digits}e${point}`;
  if (point <= 0) return `${minus}0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return minus + digits.padEnd(point, "0");
  return `${minus}${digits.slice(0, point)}.${digits.slice(point)}`;
}

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;
const LONGEST_QUICK = 32;

/** `canonicalDecimal` of a short number such as `-12.50`, with no regular expression. Undefined for any other text. */
export function quickDecimal(text: string, allowsFraction: boolean): string | undefined {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  let point = text.length;
  let end = text.length;
  if (end === start || end > LONGEST_QUICK) return undefined;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code === POINT && allowsFraction && point === end && at > start && at < end - 1) point = at;
    else if (code < ZERO || code > NINE) return undefined;
  }
  if (point < end) while (text.charCodeAt(end - 1) === ZERO) end--;
  if (end === point + 1) end = point;
  // Neither leading zeros nor a negative zero is canonical.
  if (text.charCodeAt(start) === ZERO && (point > start + 1 || (start === 1 && end === 2))) return undefined;
  return end === text.length ? text : text.slice(0, end);
}

/** Compares two numbers in the plain format exactly. Either may be `Infinity` or `-Infinity`. */
export function compareDecimals(a: string, b: string): number {
  // Rounding to doubles keeps order, so only a tie needs the digits.
  const x = Number(a);
  const y = Number(b);
  if (x !== y) return x < y ? -1 : 1;
  // A finite number can be too large for a double.
  if (a.endsWith("Infinity") || b.endsWith("Infinity"))
    return a === b ? 0 : a === "Infinity" || b === "-Infinity" ? 1 : -1;
  const [p, q] = [split(a), split(b)];
  if (p.sign !== q.sign) return p.sign - q.sign;
  return p.sign * (p.point - q.point || (p.digits < q.digits ? -1 : p.digits > q.digits ? 1 : 0));
}

/** A number with one digit before the point, as XML Schema writes a double: `1500` gives `1.5E3`. */
export function scientific(plain: string): string {
  const { sign, digits, point } = split(plain);
  const minus = plain.startsWith("-") ? "-" : "";
  return sign === 0 ? `${minus}0.0E0` : `${minus}${digits[0]}.${digits.slice(1) || "0"}E${point - 1}`;
}

/** Where the whole part of a canonical decimal ends. It is -1 if the text has an exponent or is not finite. */
function pointIn(canonical: string): number {
  let point = canonical.length;
  for (let at = 0; at < canonical.length; at++) {
    const code = canonical.charCodeAt(at);
    if (code > NINE) return -1;
    if (code === POINT) point = at;
  }
  return point;
}

/** Like `compareDecimals`, but faster, for two results of `canonicalDecimal`. */
export function compareCanonical(a: string, b: string): number {
  const pointA = pointIn(a);
  const pointB = pointIn(b);
  if (pointA < 0 || pointB < 0) return compareDecimals(a, b);
  const sign = a.charCodeAt(0) === MINUS ? -1 : 1;
  if ((b.charCodeAt(0) === MINUS ? -1 : 1) !== sign) return sign;
  return sign * (pointA - pointB || (a < b ? -1 : a === b ? 0 : 1));
}
