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
