/** The fields that a date, a time or both can have. A field that the text lacks is undefined. */
export interface Moment {
  year: number | undefined;
  month: number | undefined;
  day: number | undefined;
  hour: number | undefined;
  minute: number | undefined;
  second: number | undefined;
  /** The digits after the point, as written. */
  fraction: string | undefined;
  /** Minutes east of UTC. */
  offset: number | undefined;
}

export function emptyMoment(): Moment {
  return {
    year: undefined,
    month: undefined,
    day: undefined,
    hour: undefined,
    minute: undefined,
    second: undefined,
    fraction: undefined,
    offset: undefined,
  };
}

export function daysIn(month: number, year: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Whether the calendar and the clock have such a moment. */
export function exists(moment: Moment): boolean {
  const { year = 2000, month = 1, day = 1, hour = 0, minute = 0, second = 0, offset = 0 } = moment;
  const onCalendar = month >= 1 && month <= 12 && day >= 1 && day <= daysIn(month, year);
  return onCalendar && hour < 24 && minute < 60 && second < 60 && Math.abs(offset) <= 14 * 60;
}

/** The number in a stretch of digits, or NaN. */
function digitsAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    number = digit >= 0 && digit <= 9 ? number * 10 + digit : NaN;
  }
  return number;
}

/** Whether a text is a date such as `2024-01-31`, which is its own `canonicalMoment`. */
export function isCanonicalDate(text: string): boolean {
  if (text.length !== 10 || text[4] !== "-" || text[7] !== "-") return false;
  const year = digitsAt(text, 0, 4);
  const month = digitsAt(text, 5, 7);
  const day = digitsAt(text, 8, 10);
  return year >= 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysIn(month, year);
}

export function pad(value: number, width: number = 2): string {
  return String(value).padStart(width, "0");
}

/**
 * One text for each instant, which sorts in time order. A zone is converted to UTC, a moment with no zone
 * counts as UTC, and a date equals its midnight.
 */
export function canonicalMoment(moment: Moment): string {
  let { year = 2000, month = 1, day = 1, hour = 0, minute = 0 } = moment;
  if (moment.offset) {
    const utc = new Date(0);
    utc.setUTCFullYear(year, month - 1, day);
    utc.setUTCHours(hour, minute - moment.offset);
    [year, month, day] = [utc.getUTCFullYear(), utc.getUTCMonth() + 1, utc.getUTCDate()];
    [hour, minute] = [utc.getUTCHours(), utc.getUTCMinutes()];
  }
  const fraction = moment.fraction?.replace(/0+$/, "");
  const time = `${pad(hour)}:${pad(minute)}:${pad(moment.second ?? 0)}${fraction ? `.${fraction}` : ""}`;
  if (moment.year === undefined && moment.month === undefined) return time;
  const date = `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
  return time === "00:00:00" ? date : `${date}T${time}`;
}

/** The calendar repeats after them. */
export const DAYS_IN_400_YEARS: number = 146_097;
/** More years than a Parquet timestamp can lie from the year 0. */
const YEAR_SHIFT = 1e9;

/** The year of a canonical moment. One outside 0 to 9999 gets a first character that sorts outside the digits. */
export function yearText(year: number): string {
  return year >= 0 && year <= 9999 ? pad(year, 4) : `${year < 0 ? "+" : ">"}${pad(year + YEAR_SHIFT, 10)}`;
}

export function yearOf(text: string): number {
  return text.length > 5 ? Number(text.slice(1)) - YEAR_SHIFT : Number(text);
}

/** The canonical moment of a typed cell whose year has a sign, such as `+55000-01-01T12:00:00Z`. */
export function distantMoment(text: string): string | undefined {
  const [, year, rest] = /^([+-]\d{4,})(-\d\d-\d\d.*?)(?:T00:00:00)?Z?$/.exec(text) ?? [];
  return year && yearText(Number(year)) + rest!;
}

/** A canonical moment as ISO 8601 writes it. They differ only outside the years 0 to 9999. */
export function shownMoment(moment: string): string {
  return moment.replace(/^[+>]\d{10}/, (text) => (text[0] === "+" ? "-" : "+") + pad(Math.abs(yearOf(text)), 4));
}

function zoneText(offset: number | undefined): string {
  if (!offset) return offset === 0 ? "Z" : "";
  const minutes = Math.abs(offset);
  return `${offset < 0 ? "-" : "+"}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

/** A moment in ISO 8601. Unlike `canonicalMoment`, it keeps the zone and every digit of the fraction. */
export function isoText(moment: Moment, type: "date" | "datetime" | "time"): string {
  const { year = 2000, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction, offset } = moment;
  const date = `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
  if (type === "date") return date;
  const time = `${pad(hour)}:${pad(minute)}:${pad(second)}${fraction ? `.${fraction}` : ""}${zoneText(offset)}`;
  return type === "time" ? time : `${date}T${time}`;
}
