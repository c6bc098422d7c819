// The functions that a zod export carries with it. They are text, since a bundler would rewrite real ones.
import { ENGLISH_MONTHS, MONTH_WORD, ORDINAL } from "../../../values/intl-months.js";
import { MONTH_NAMES } from "../../../values/month-names.js";
import { offsetMinutes, ZONE_NAMES } from "../../../values/temporal.js";

export type Helper = "readBoolean" | "readNumber" | "readMoment" | "zoneNames" | "inEnglish" | "instant";

const READ_BOOLEAN = `function readBoolean(text: string, yes: string, no: string): string | undefined {
  return text === yes ? "1" : text === no ? "0" : undefined;
}`;

const READ_NUMBER = String.raw`/** The plain spelling of a number, with every digit kept. A percent sign shifts the point by 2. */
function readNumber(text: string, [expression, shift]: readonly [RegExp, number], whole = false): string | undefined {
  const [, sign, innerSign, integer, fraction, exponent] = expression.exec(text) ?? [];
  if ((!integer && !fraction) || (sign && innerSign)) return undefined;
  const digits = (innerSign || (sign && sign !== "+") ? "-" : "") + (integer?.replace(/\D/g, "") || "0");
  if (whole) return fraction === undefined && exponent === undefined && shift === 0 ? digits : undefined;
  return digits + "." + (fraction || "0") + "e" + (Number(exponent?.replace("\u2212", "-") ?? 0) - shift);
}`;

const ZONES: string = ZONE_NAMES.split("|")
  .filter((name) => /^[A-Z]+$/.test(name))
  .map((name) => `  ${name}: ${offsetMinutes(name)},\n`)
  .join("");

function readMoment(zoneNames: boolean): string {
  return String.raw`/** The ISO 8601 spelling of a real date or time. The letters name the expression's groups. */
function readMoment(
  text: string,
  [expression, letters]: readonly [RegExp, string],
  type: "date" | "datetime" | "time",
): string | undefined {
  const match = expression.exec(text);
  if (!match) return undefined;
  const field = (letter: string) => (letters.includes(letter) ? match[letters.indexOf(letter) + 1] : undefined);
  const pad = (value: number, width = 2) => String(value).padStart(width, "0");
  const [shortYear, name, half, zone] = [field("Y"), field("N"), field("a"), field("X") ?? field("z")];
  const year = shortYear ? Number(shortYear) + (shortYear < "69" ? 2000 : 1900) : Number(field("y") ?? 2000);
  const months = "janfebmaraprmayjunjulaugsepoctnovdec";
  const month = name ? months.indexOf(name.slice(0, 3).toLowerCase()) / 3 + 1 : Number(field("M") ?? 1);
  const [day, clock, minute] = [Number(field("d") ?? 1), Number(field("H") ?? 0), Number(field("m") ?? 0)];
  const hour = half ? (clock % 12) + (/^p/i.test(half) ? 12 : 0) : clock;
  const [second, decimals] = (field("s") ?? "0").split(/[.,]/);
  const fraction = field("S") ?? decimals;
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d??):?(\d\d)?$/.exec(zone ?? "") ?? [];
  const offset = ${zoneNames ? `ZONES[zone?.toUpperCase() ?? ""] ?? ` : ""}(sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const distance = Math.abs(offset);

  // The calendar repeats every 400 years, and Date misreads years below 100.
  const lastDay = new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate();
  if (month < 1 || month > 12 || day < 1 || day > lastDay) return undefined;
  if (hour > 23 || minute > 59 || Number(second) > 59 || distance > 14 * 60) return undefined;

  const date = [pad(year, 4), pad(month), pad(day)].join("-");
  const shift = offset ? (offset < 0 ? "-" : "+") + pad(Math.floor(distance / 60)) + ":" + pad(distance % 60) : "Z";
  const whole = [pad(hour), pad(minute), pad(Number(second))].join(":");
  const time = whole + (fraction ? "." + fraction : "") + (zone ? shift : "");
  return type === "date" ? date : type === "time" ? time : date + "T" + time;
}`;
}

const IN_ENGLISH = `const MONTH_NAMES: Record<string, string> = {
${ENGLISH_MONTHS.map((month, at) => `  ${month}: " ${MONTH_NAMES[at]} ",\n`).join("")}};

/** A date with the name of its month in English. */
function inEnglish(text: string): string {
  const english = (all: string, word: string) =>
    Object.keys(MONTH_NAMES).find((month) => MONTH_NAMES[month]?.includes(" " + word.toLowerCase() + " ")) ?? all;
  return text.replace(${ORDINAL}, "").replace(new RegExp(${JSON.stringify(MONTH_WORD.source)}, "gu"), english);
}`;

const INSTANT = String.raw`/** A time in UTC, as text that sorts in time order. One with no zone counts as UTC. */
function instant(iso: string): string {
  const [, date, time, fraction = "", zone] = /^(.*T)?(.{8})(\.\d+)?(.*)$/.exec(iso) ?? [];
  const utc = new Date((date ?? "2000-01-01T") + time + (zone || "Z")).toISOString();
  return utc.slice(date ? 0 : 11, -5) + fraction.replace(/\.?0*$/, "");
}`;

export function helperSources(needed: ReadonlySet<Helper>): string[] {
  const sources: [Helper, string][] = [
    ["readBoolean", READ_BOOLEAN],
    ["readNumber", READ_NUMBER],
    ["zoneNames", `/** Minutes east of UTC. */\nconst ZONES: Record<string, number> = {\n${ZONES}};`],
    ["readMoment", readMoment(needed.has("zoneNames"))],
    ["inEnglish", IN_ENGLISH],
    ["instant", INSTANT],
  ];
  return sources.filter(([helper]) => needed.has(helper)).map(([, source]) => source);
}
