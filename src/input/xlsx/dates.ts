// Dates and times, from a count of days or from the ISO 8601 of strict workbooks.
import type { TypedCell } from "../../values/cell.js";
import { pad } from "../../values/moment.js";
import { ISO } from "../../values/temporal.js";
import type { Shown } from "./number-formats.js";

const DAY = 86_400_000;
/** Day 0 of each system. The 1900 system has this one only from March 1900, since it counts a 29 February. */
const [START_1900, START_1904] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];
const FALSE_LEAP_DAY = 60;
const [EARLIEST, LATEST] = [Date.parse("0001-01-01T00:00:00Z"), Date.parse("9999-12-31T23:59:59.999Z")];

function clock(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const fraction = milliseconds % 1000 === 0 ? "" : `.${pad(milliseconds % 1000, 3)}`;
  return `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}${fraction}`;
}

/** No column type holds a duration, so one that is no time of day is text, such as `36:30:00`. */
function duration(milliseconds: number): TypedCell {
  if (milliseconds >= 0 && milliseconds < DAY) return { type: "time", text: clock(milliseconds) };
  return { type: "string", text: `${milliseconds < 0 ? "-" : ""}${clock(Math.abs(milliseconds))}` };
}

/** A time of day that the format hides is kept. */
function moment(instant: number, shown: Shown): TypedCell {
  const day = new Date(instant);
  const date = `${pad(day.getUTCFullYear(), 4)}-${pad(day.getUTCMonth() + 1)}-${pad(day.getUTCDate())}`;
  const time = instant - Math.floor(instant / DAY) * DAY;
  if (time === 0 && shown === "date") return { type: "date", text: date };
  return { type: "datetime", text: `${date}T${clock(time)}` };
}

/** The cell for a count of days. Undefined when it is outside the calendar, and so only a number. */
export function serialCell(serial: number, shown: Shown, from1904: boolean): TypedCell | undefined {
  // Excel keeps milliseconds. A double is finer than that, and would make 13:14:15 into 13:14:14.999.
  const milliseconds = Math.round(serial * DAY);
  const days = Math.floor(milliseconds / DAY);
  const instant = (from1904 ? START_1904 : START_1900) + milliseconds;
  if (instant < EARLIEST || instant > LATEST) return undefined;
  if (shown === "duration" || (shown === "time" && days <= FALSE_LEAP_DAY)) return duration(milliseconds);
  // Excel has no days below 0. Other programs write earlier dates so, and count no false leap day.
  if (from1904 || days < 0 || days > FALSE_LEAP_DAY) return moment(instant, shown);
  // What Excel shows for these two is no date, so it must not pass for one.
  if (days === FALSE_LEAP_DAY) return { type: "string", text: "1900-02-29" };
  if (milliseconds === 0 && shown === "date") return { type: "string", text: "1900-01-00" };
  return days === 0 ? duration(milliseconds) : moment(instant + DAY, shown);
}

const ISO_MOMENT = /^(\d{4}-\d\d-\d\d)?(?:(?:^|[T ])(\d\d):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?Z?$/;
const ISO_DURATION = /^(-)?P(?:(\d{1,7})D)?T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?$/;

function millisecondsIn(hours: string = "0", minutes: string = "0", seconds: string = "0"): number {
  return Math.round((Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000);
}

/** The cell for a value of the type `d`. One that is no date stays text. */
export function isoCell(text: string, shown: Shown): TypedCell {
  const period = ISO_DURATION.exec(text);
  if (period)
    return duration((period[1] ? -1 : 1) * (Number(period[2] ?? 0) * DAY + millisecondsIn(...period.slice(3))));
  const [, date, hours, minutes, seconds] = ISO_MOMENT.exec(text) ?? [];
  const time = millisecondsIn(hours, minutes, seconds);
  if (date === undefined && hours !== undefined) return duration(time);
  if (date === undefined || !ISO.date(date) || time > DAY)
    return { type: ISO.datetime(text) ? "datetime" : "string", text };
  const instant = Date.parse(date) + time;
  // A time alone is written on day 0, which is 30 or 31 December 1899.
  if ((shown === "time" || shown === "duration") && date.startsWith("1899-12-3")) return duration(time);
  if (shown === "duration") return duration(instant - START_1900 - (date < "1900-03" ? DAY : 0));
  return moment(instant, hours === undefined && shown !== "datetime" ? "date" : shown);
}
