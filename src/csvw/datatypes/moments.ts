import { compareDecimals } from "../../values/decimal.js";
import { canonicalMoment, emptyMoment, exists, pad, type Moment } from "../../values/moment.js";
import { offsetMinutes, temporalPattern, type MomentParser } from "../../values/temporal.js";
import type { Reader, ValueSpace } from "./value-space.js";

/** Each datatype's lexical form before its zone: `y`, `M` and `d` are fields, and `H` is the whole time. */
const LAYOUTS: Record<string, string> = {
  date: "y-M-d",
  dateTime: "y-M-dTH",
  dateTimeStamp: "y-M-dTH",
  time: "H",
  gYear: "y",
  gYearMonth: "y-M",
  gMonth: "--M",
  gMonthDay: "--M-d",
  gDay: "---d",
};
const FIELDS: Record<string, string> = {
  y: "(-?(?:[1-9]\\d{4,14}|\\d{4}))",
  M: "(\\d\\d)",
  d: "(\\d\\d)",
  H: "(\\d\\d):(\\d\\d):(\\d\\d)(?:\\.(\\d+))?",
};
const DAY = 86_400;
const WIDEST_OFFSET = 14 * 3600;

/** Seconds since 2000 began. The calendar repeats every 400 years, which keeps any year within reach of `Date`. */
export function secondsOf({ year = 2000, month = 1, day = 1, ...time }: Partial<Moment>): number {
  const cycles = Math.floor(year / 400);
  const minute = (time.minute ?? 0) - (time.offset ?? 0);
  const inCycle = Date.UTC(2000 + year - 400 * cycles, month - 1, day, time.hour ?? 0, minute, time.second ?? 0);
  return (inCycle - Date.UTC(2000, 0)) / 1000 + (cycles - 5) * 146_097 * DAY;
}

/** `24:00:00` is the first moment of the next day. */
function endOfDay(moment: Moment): Moment | undefined {
  const midnight = { ...moment, hour: 0 };
  if (moment.minute || moment.second || Number(moment.fraction ?? 0) || !exists(midnight)) return undefined;
  const { year = 0, month = 0, day } = moment;
  if (day === undefined) return midnight;
  const next = [{ day: day + 1 }, { day: 1, month: month + 1 }, { day: 1, month: 1, year: year + 1 }];
  return next.map((change) => ({ ...midnight, ...change })).find(exists);
}

/** Parses the lexical forms of a date or time datatype. */
export function momentParser(base: string): MomentParser {
  const layout = LAYOUTS[base]!;
  const zone = `(Z|[+-]\\d\\d:[0-5]\\d)${base === "dateTimeStamp" ? "" : "?"}`;
  const expression = new RegExp(`^${layout.replace(/[yMdH]/g, (letter) => FIELDS[letter]!)}${zone}$`);
  const [hasYear, hasMonth, hasDay, hasTime] = [..."yMdH"].map((letter) => layout.includes(letter));
  return (text) => {
    const match = expression.exec(text);
    if (!match) return undefined;
    const moment = emptyMoment();
    let at = 1;
    if (hasYear) moment.year = Number(match[at++]);
    if (hasMonth) moment.month = Number(match[at++]);
    if (hasDay) moment.day = Number(match[at++]);
    if (hasTime) {
      moment.hour = Number(match[at++]);
      moment.minute = Number(match[at++]);
      moment.second = Number(match[at++]);
      moment.fraction = match[at++];
    }
    if (match[at]) moment.offset = match[at] === "Z" ? 0 : offsetMinutes(match[at]!);
    if (moment.hour === 24) return endOfDay(moment);
    return exists(moment) ? moment : undefined;
  };
}

export function offsetText(offset: number): string {
  return `${offset < 0 ? "-" : "+"}${pad(Math.trunc(Math.abs(offset) / 60))}:${pad(Math.abs(offset) % 60)}`;
}

function written(layout: string, moment: Moment): string {
  const { year = 0, hour = 0, minute = 0, second = 0, fraction, offset } = moment;
  let text = "";
  for (const letter of layout) {
    if (letter === "y") text += (year < 0 ? "-" : "") + pad(Math.abs(year), 4);
    else if (letter === "M") text += pad(moment.month!);
    else if (letter === "d") text += pad(moment.day!);
    else if (letter === "H") text += `${pad(hour)}:${pad(minute)}:${pad(second)}${fraction ? `.${fraction}` : ""}`;
    else text += letter;
  }
  return offset === undefined ? text : text + (offset === 0 ? "Z" : offsetText(offset));
}

function patternReader(base: string, format: string): Reader | undefined {
  const layout = LAYOUTS[base]!;
  const pattern = temporalPattern(format, true);
  if (!pattern) return undefined;
  const letters = pattern.letters.replace("u", "y").replace(/[LN]/, "M").replace("h", "H");
  // A timestamp may be written as its date alone.
  const suits = (letter: string): boolean =>
    layout.includes(letter) === letters.includes(letter) || (letter === "H" && layout.includes("T"));
  if (![..."yMdH"].every(suits)) return undefined;
  return (text) => {
    const moment = pattern.parse(text);
    return moment && (base !== "dateTimeStamp" || moment.offset !== undefined) ? written(layout, moment) : undefined;
  };
}

/** XML Schema's partial order: a moment with no zone has no order against a zoned one within 14 hours of it. */
function compareMoments(a: Moment, b: Moment): number {
  const apart = secondsOf(a) - secondsOf(b);
  if ((a.offset === undefined) !== (b.offset === undefined)) return Math.abs(apart) > WIDEST_OFFSET ? apart : NaN;
  return apart || compareDecimals(`0.${a.fraction ?? 0}`, `0.${b.fraction ?? 0}`);
}

export function momentSpace(base: string): ValueSpace {
  const parse = momentParser(base);
  const canonical = (moment: Moment): string =>
    written(LAYOUTS[base]!, { ...moment, fraction: moment.fraction && canonicalFraction(moment.fraction) });
  return {
    read: (text) => (parse(text) ? text : undefined),
    formatted: (format) => patternReader(base, format),
    canonical: (text) => canonical(parse(text)!),
    key: (text): string => {
      const moment = parse(text)!;
      return moment.offset === undefined ? canonical(moment) : `${canonicalMoment(moment)}Z`;
    },
    compareWith: (bound) => {
      const limit = parse(bound)!;
      return (text) => compareMoments(parse(text)!, limit);
    },
  };
}

/** The digits of a fraction without its trailing zeros. */
export function canonicalFraction(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}
