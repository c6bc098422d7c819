// Dates are canonical moments (values/moment.ts), which sort in time order as text.
import { UsageError } from "../../../findings/errors.js";
import { quoted } from "../../../findings/words.js";
import { pad } from "../../../values/moment.js";

const DAY_MS = 86_400_000;
/** `Date` ends at 100 million days from 1970. */
const MOST_DAYS = 99_000_000;
const YEAR_SHIFT = 1_000_000;

/** A year that arithmetic has taken outside 0 to 9999 gets a first character that sorts outside the digits. */
function yearText(year: number): string {
  return year >= 0 && year <= 9999 ? pad(year, 4) : `${year < 0 ? "+" : ">"}${pad(year + YEAR_SHIFT, 7)}`;
}

export function partsOf(moment: string): { year: number; month: number; day: number; time: string } {
  const end = moment.indexOf("-", 1);
  const year = end > 5 ? Number(moment.slice(1, end)) - YEAR_SHIFT : Number(moment.slice(0, end));
  const [month, day] = [Number(moment.slice(end + 1, end + 3)), Number(moment.slice(end + 4, end + 6))];
  return { year, month, day, time: moment.slice(end + 6) };
}

/** Days since 1970-01-01. */
export function dayNumber(moment: string): number {
  const { year, month, day } = partsOf(moment);
  return new Date(0).setUTCFullYear(year, month - 1, day) / DAY_MS;
}

export function dateAt(milliseconds: number): string {
  const date = new Date(milliseconds);
  return `${yearText(date.getUTCFullYear())}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`;
}

export function addDays(moment: string, days: number): string {
  const day = Math.max(-MOST_DAYS, Math.min(MOST_DAYS, dayNumber(moment) + days));
  return dateAt(day * DAY_MS) + partsOf(moment).time;
}

/** Today in UTC, or the day of `SOURCE_DATE_EPOCH`, which makes a run repeatable. */
export function currentDate(): string {
  const given = process.env.SOURCE_DATE_EPOCH;
  if (!given) return dateAt(Date.now());
  if (/^\d{1,11}$/.test(given)) return dateAt(Number(given) * 1000);
  throw new UsageError(`SOURCE_DATE_EPOCH is ${quoted(given)}.`, "Set it to whole seconds since 1970, or unset it.");
}
