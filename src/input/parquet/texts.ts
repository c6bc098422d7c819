// Stored numbers, as texts in the plain formats. None of them loses a digit.
import { DAYS_IN_400_YEARS, pad } from "../../values/moment.js";

const SECONDS_A_DAY = 86_400;
const JULIAN_DAY_OF_1970 = 2_440_588n;

/** A whole number keeps its `.0`, as it does when written as text, so that `type: "integer"` can be declared for it. */
export function doubleText(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
}

/** The fewest digits that give the same 32 bits: 0.1, and not 0.10000000149011612. */
export function floatText(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return doubleText(value);
  // Every decimal of six digits survives, and `Number` drops the zeros at its end.
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return doubleText(short);
  }
}

export function float16Text(bits: number): string {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return doubleText(fraction ? NaN : sign * Infinity);
  return floatText(sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25)));
}

export function decimalText(unscaled: number | bigint, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Big-endian two's complement, of any length. */
export function signedInteger(bytes: Buffer): bigint {
  return bytes.length === 0 ? 0n : BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString("hex")}`));
}

/** From days since 1970. As in ISO 8601, a year outside 0000 to 9999 has a sign. */
export function dateText(days: number): string {
  const cycles = Math.floor(days / DAYS_IN_400_YEARS);
  const date = new Date((days - cycles * DAYS_IN_400_YEARS) * SECONDS_A_DAY * 1000);
  const year = date.getUTCFullYear() + 400 * cycles;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${pad(Math.abs(year), 4)}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`;
}

function fractionText(ticks: number, digits: number): string {
  if (ticks === 0) return "";
  for (; ticks % 10 === 0; digits--) ticks /= 10;
  return `.${pad(ticks, digits)}`;
}

/** From ticks since midnight. A second has ten to the power of `digits` of them. */
export function timeText(ticks: number, digits: number): string {
  if (ticks < 0) return `-${timeText(-ticks, digits)}`;
  const seconds = Math.floor(ticks / 10 ** digits);
  const clock = `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}`;
  return clock + fractionText(ticks % 10 ** digits, digits);
}

/** From ticks since 1970. */
export function timestampText(ticks: bigint, digits: number): string {
  const ticksADay = BigInt(SECONDS_A_DAY * 10 ** digits);
  const [days, rest] = [Number(ticks / ticksADay), Number(ticks % ticksADay)];
  return rest < 0
    ? `${dateText(days - 1)}T${timeText(rest + Number(ticksADay), digits)}`
    : `${dateText(days)}T${timeText(rest, digits)}`;
}

/** The timestamp of Impala, Hive and Spark: nanoseconds of the day, and then a Julian day. */
export function int96Text(bytes: Buffer): string {
  const days = BigInt(bytes.readInt32LE(8)) - JULIAN_DAY_OF_1970;
  return timestampText(days * BigInt(SECONDS_A_DAY * 1e9) + bytes.readBigInt64LE(0), 9);
}

/** An ISO 8601 duration, from months, days and milliseconds. */
export function intervalText(bytes: Buffer): string {
  const [months, days, milliseconds] = [bytes.readUInt32LE(0), bytes.readUInt32LE(4), bytes.readUInt32LE(8)];
  return `P${months}M${days}DT${Math.floor(milliseconds / 1000)}${fractionText(milliseconds % 1000, 3)}S`;
}

export function uuidText(bytes: Buffer): string {
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
