// Dates are canonical moments (values/moment.ts), which sort in time order as text.
import { UsageError } from "../../../findings/errors.js";
import { quoted } from "../../../findings/words.js";
import { DAYS_IN_400_YEARS, pad, yearOf, yearText } from "../../../values/moment.js";

const DAY_MS = 86_400_000;
/** `Date` ends at 100 million days from 1970. */
const MOST_DAYS = 99_000_000;

export function partsOf(moment: string): { year: number; month: number; day: number; time: string } {
  const end = moment.indexOf("-", 1);
  const year = yearOf(moment.slice(0, end));
  const [month, day] = [Number(moment.slice(end + 1, end + 3)), Number(moment.slice(end + 4, end + 6))];
  return { year, month, day, time: moment.slice(end + 6) };
}

/** Days since 1970-01-01. */
export function dayNumber(moment: string): number {
  const { year, month, day } = partsOf(moment);
  const cycles = Math.floor(year / 400);
  return new Date(0).setUTCFullYear(year - 400 * cycles, month - 1, day) / DAY_MS + cycles * DAYS_IN_400_YEARS;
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
