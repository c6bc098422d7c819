import { inEnglish, INTL } from "./intl-months.js";
import { MONTHS, OFFSET, WEEKDAYS, ZONE_NAMES } from "./temporal.js";

/** A pattern that a text may be in. The caller confirms it by parsing the text. */
interface Guess {
  pattern: string;
  /** The text could also be a code, such as `1.2.10`, so it counts only if the column has clearer dates. */
  weak: boolean;
}

type DateRule = [RegExp, (match: RegExpExecArray) => string[]];

const start = (source: string): RegExp => new RegExp(`^${source}(?!\\d)`, "i");
const year = (text: string | undefined): string => (text?.length === 2 ? "yy" : "yyyy");
const month = (text: string | undefined): string => (text && text.length > 3 && !/^sept$/i.test(text) ? "MMMM" : "MMM");

const DATES: DateRule[] = [
  [start("\\d{4}([-/.])\\d{1,2}\\1\\d{1,2}"), ([, by]): string[] => [`yyyy${by}MM${by}dd`]],
  [
    start("\\d{1,2}([-/]|\\. ?)\\d{1,2}\\1(\\d{4}|\\d{2})"),
    ([, by, y]): string[] => [
      `M${by}d${by}${year(y)}`,
      `d${by}M${by}${year(y)}`,
      ...(y?.length === 2 ? [`yy${by}MM${by}dd`] : []),
    ],
  ],
  [
    start(`\\d{1,2}(\\. |[-/. ]?)(${MONTHS})([.,] |[-/. ]?)(\\d{4}|\\d{2})`),
    ([, a, name, b, y]): string[] => [`d${a}${month(name)}${b}${year(y)}`],
  ],
  [
    start(`(${MONTHS})(\\. |[-/. ])\\d{1,2}(, ?|[-/. ])(\\d{4}|\\d{2})`),
    ([, name, a, b, y]): string[] => [`${month(name)}${a}d${b}${year(y)}`],
  ],
  [start(`\\d{4}([-/. ])(${MONTHS})\\1\\d{1,2}`), ([, by, name]): string[] => [`yyyy${by}${month(name)}${by}d`]],
  [start("\\d{4}年\\d{1,2}月\\d{1,2}日"), (): string[] => ["yyyy年M月d日"]],
];
/** Further forms, for a date whose month name has been put into English. */
const INTL_DATES: DateRule[] = [
  [start(`\\d{1,2} de (?:${MONTHS}) (de )?\\d{4}`), ([, of]): string[] => [`d 'de' MMM ${of ? "'de' " : ""}yyyy`]],
  [start(`\\d{1,2} (?:${MONTHS}) \\d{4}\\s([гр])\\.`), ([, word]): string[] => [`d MMM yyyy ${word}.`]],
  [start(`\\d{4}\\. (?:${MONTHS}) \\d{1,2}\\.`), (): string[] => ["yyyy. MMM d."]],
  ...DATES,
];
const WEEKDAY = new RegExp(`^(${WEEKDAYS})(,? )`, "i");
const TIME = new RegExp(
  `^\\d{1,2}([:.])\\d{2}(\\1\\d{2}(?:[.,]\\d+)?)?(?:(\\s?)([ap]m|[ap]\\.m\\.))?(?:( ?)(?:(${OFFSET})|(${ZONE_NAMES})))?$`,
  "i",
);
/** What C, Java and Git print: `Jan 5 10:00:00 UTC 2024`, after a weekday. */
const YEAR_LAST = new RegExp(`^(?:${MONTHS}) \\d{1,2} (\\d.*) \\d{4}( [+-]\\d{4})?$`, "i");
const DATE_TIME_SEPARATOR = /^(?:T|, | at | - |[ _:])/;
const INTL_SEPARATOR = /^(?:,? (?:at|à|às|um|om|a las|alle(?: ore)?|kl\.?|klo|o|v|в|о) |T|, | - |[ _:])/;
const LIKE_A_CODE = /^(?:\d[-.]\d{1,2}|\d{1,2}[-.]\d)[-.]\d{2}$/;
const TEMPORAL_START = new RegExp(`^(?:\\d|(?:${MONTHS}|${WEEKDAYS})[-/., ])`, "i");
const LONGEST = 80;

function timePattern(text: string, padded: boolean): string | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, by, seconds, space, meridiem, gap, offset, zone] = match;
  if (by === "." && !seconds) return undefined;
  const clock = `${meridiem ? "h" : padded ? "HH" : "H"}${by}mm${seconds ? `${by}ss` : ""}${meridiem ? (space ? " a" : "a") : ""}`;
  return clock + (offset ? `${gap}XXX` : zone ? `${gap}z` : "");
}

/** The date and time patterns that `cell` may be in. */
export function guessTemporal(cell: string): Guess[] {
  if (cell.length < 4 || cell.length > LONGEST || !TEMPORAL_START.test(cell)) return [];
  const text = cell.replaceAll("  ", " ");
  // With no date in front, `1.10.20` is not a time.
  const timeOnly = text.includes(":") && timePattern(text, false);
  if (timeOnly) return [{ pattern: timeOnly, weak: false }];
  const weekday = WEEKDAY.exec(text);
  const lead = weekday ? `${weekday[1]!.length > 5 ? "EEEE" : "EEE"}${weekday[2]}` : "";
  const body = text.slice(weekday?.[0].length ?? 0);
  const yearLast = YEAR_LAST.exec(body);
  const clock = yearLast && timePattern(yearLast[1]!, true);
  if (clock) return [{ pattern: `${lead}MMM d ${clock} yyyy${yearLast[2] ? " XXX" : ""}`, weak: false }];
  const guesses = guessDate(body, lead, DATES, DATE_TIME_SEPARATOR);
  return guesses.length > 0 ? guesses.map((pattern) => ({ pattern, weak: LIKE_A_CODE.test(text) })) : guessIntl(text);
}

/** Only a date that starts with a digit is tried, so that the fast readers can tell ordinary words on sight. */
function guessIntl(text: string): Guess[] {
  if (!/^\d{1,4}\D.*\p{L}{3}.*\d|^\d{1,2}\p{L}{3,}\W*\d/u.test(text)) return [];
  const patterns = guessDate(inEnglish(text), "", INTL_DATES, INTL_SEPARATOR);
  return patterns.filter((each) => /(?<!M)MMM(?!M)/.test(each)).map((each) => ({ pattern: each + INTL, weak: false }));
}

/** The patterns of a date, and of a time after it. */
function guessDate(body: string, lead: string, rules: readonly DateRule[], separators: RegExp): string[] {
  for (const [expression, patterns] of rules) {
    const match = expression.exec(body);
    if (!match) continue;
    const rest = body.slice(match[0].length);
    const separator = separators.exec(rest)?.[0];
    const time = separator && timePattern(rest.slice(separator.length), /^\d{4}/.test(body));
    if (rest && !time) return [];
    const tail = time ? separator.replace(/[a-z]+/gi, "'$&'") + time : "";
    // `May` is both a short and a full name, so it gets both patterns.
    const dates = patterns(match).flatMap((date) => (/may/i.test(match[0]) ? [date, date.replace("M", "MM")] : date));
    return dates.map((date) => lead + date + tail);
  }
  return [];
}
