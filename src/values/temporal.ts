import { emptyMoment, exists, type Moment } from "./moment.js";
import { escapeRegExp } from "./number.js";

export type MomentParser = (text: string) => Moment | undefined;

export interface TemporalPattern {
  type: "date" | "datetime" | "time";
  /** Set when another order of the same digits could be meant. */
  order: "dmy" | "mdy" | "ymd" | undefined;
  /** The letter of each field, once. A month's name is `N`. */
  letters: string;
  parse: MomentParser;
}

interface Field {
  expression: string;
  store(moment: Moment, text: string): void;
}

export const MONTHS: string =
  "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?";
export const WEEKDAYS: string = "(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?";
export const OFFSET: string = "Z|[+-]\\d{2}(?::?[0-5]\\d)?";
// Hours east of UTC. CST and BST have other meanings too; these are the commonest.
const ZONES: Record<string, number> = {
  ...{ UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, JST: 9, AEST: 10, AEDT: 11 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};
export const ZONE_NAMES: string = `(?:UTC|GMT)[+-]\\d{1,2}(?::?[0-5]\\d)?|${Object.keys(ZONES).join("|")}`;
const TOKENS = /'((?:[^']|'')*)'|([A-Za-z])\2*|[^]/g;
const FRACTION = /(?<=s)[.,]S+/;

export function offsetMinutes(text: string): number {
  const match = /([+-])(\d{1,2}?):?(\d{2})?$/.exec(text.replace(/([+-]\d{2})$/, "$1:00"));
  if (!match) return (ZONES[text.toUpperCase()] ?? 0) * 60;
  return (match[1] === "-" ? -1 : 1) * (Number(match[2]) * 60 + Number(match[3] ?? 0));
}

function field(letter: string, count: number, packed: boolean): Field | undefined {
  const digits = (name: "month" | "day" | "hour" | "minute" | "second", padded: boolean): Field => ({
    expression: padded ? "\\d{2}" : "\\d{1,2}",
    store: (moment, text) => (moment[name] = Number(text)),
  });
  switch (letter) {
    case "y":
    case "u":
      // As in POSIX, 69 is 1969 and 68 is 2068. A cut-off based on today's date would change results over time.
      return count === 2
        ? { expression: "\\d{2}", store: (moment, text) => (moment.year = Number(text) + (text < "69" ? 2000 : 1900)) }
        : { expression: "\\d{4}", store: (moment, text) => (moment.year = Number(text)) };
    case "M":
    case "L":
      if (count < 3) return digits("month", packed);
      return {
        expression: MONTHS,
        store: (moment, text) =>
          (moment.month = "janfebmaraprmayjunjulaugsepoctnovdec".indexOf(text.slice(0, 3).toLowerCase()) / 3 + 1),
      };
    case "d":
      return count < 3 ? digits("day", packed) : undefined;
    case "E":
      return { expression: WEEKDAYS, store: () => undefined };
    case "H":
      return digits("hour", packed);
    case "h":
      return { ...digits("hour", packed), expression: packed ? "0[1-9]|1[0-2]" : "1[0-2]|0?[1-9]" };
    case "m":
      return digits("minute", packed || count > 1);
    case "s":
      return {
        expression: `${packed || count > 1 ? "\\d{2}" : "\\d{1,2}"}(?:[.,]\\d{1,18})?`,
        store: (moment, text): void => {
          moment.second = parseInt(text, 10);
          moment.fraction = text.length > 2 ? text.split(/[.,]/)[1] : undefined;
        },
      };
    case "S":
      return { expression: "\\d{1,18}", store: (moment, text) => (moment.fraction = text) };
    case "a":
      return {
        expression: "[ap]m|[ap]\\.m\\.",
        store: (moment, text) => (moment.hour = ((moment.hour ?? 0) % 12) + (/^p/i.test(text) ? 12 : 0)),
      };
    case "X":
    case "x":
    case "Z":
    case "z":
      return {
        expression: letter === "z" ? ZONE_NAMES : OFFSET,
        store: (moment, text) => (moment.offset = offsetMinutes(text)),
      };
    default:
      return undefined;
  }
}

/** A field that must have the width that its pattern gives. `fraction` is what follows the seconds, such as `.SSS`. */
function strictField(letter: string, count: number, packed: boolean, fraction: string): Field | undefined {
  const found = field(letter, count, packed || count > 1);
  if (!found) return undefined;
  if (letter === "S") return { ...found, expression: `\\d{1,${count}}` };
  if (letter === "s") {
    const whole = packed || count > 1 ? "\\d{2}" : "\\d{1,2}";
    return { ...found, expression: whole + (fraction && `(?:[${fraction[0]}]\\d{1,${fraction.length - 1}})?`) };
  }
  if (letter !== "X" && letter !== "x") return found;
  // A single `X` accepts +05:30 too, since publishers use it that way.
  const minutes = ["(?::?[0-5]\\d)?", "[0-5]\\d", ":[0-5]\\d"][count - 1];
  return minutes ? { ...found, expression: `${letter === "X" ? "Z|" : ""}[+-]\\d{2}${minutes}` } : undefined;
}

function fieldOrder(pattern: string, letters: string): TemporalPattern["order"] {
  if (letters.includes("dMy")) return "dmy";
  if (letters.includes("Mdy")) return "mdy";
  return /^yy\W+M{1,2}\W/.test(pattern) ? "ymd" : undefined;
}

/**
 * Compiles a UTS #35 date pattern. It accepts any padding, any number of fraction digits, and short or long names,
 * but adjacent numeric fields need two digits each. With `strict`, as CSVW requires, widths and spaces must match,
 * and `T` needs no quotes.
 */
export function temporalPattern(pattern: string, strict: boolean = false): TemporalPattern | undefined {
  const fraction = FRACTION.exec(pattern)?.[0] ?? "";
  const tokens = [...pattern.replace(FRACTION, "").matchAll(TOKENS)];
  const isDigits = (token: RegExpMatchArray | undefined): boolean => /^(?:[yudHhmsS]+|MM?)$/.test(token?.[0] ?? "");
  const fields: (Field & { letter: string; group: number })[] = [];
  let source = "";
  for (const [at, token] of tokens.entries()) {
    const letter = token[2];
    if (letter === undefined || (strict && letter === "T")) {
      const literal = token[1] === undefined ? token[0] : token[1].replaceAll("''", "'") || "'";
      source += strict ? escapeRegExp(literal) : escapeRegExp(literal).replaceAll(" ", "[ \\u00a0\\u202f] ?");
      continue;
    }
    const packed = isDigits(tokens[at - 1]) || isDigits(tokens[at + 1]);
    const found = (strict ? strictField : field)(letter, token[0].length, packed, fraction);
    if (!found) return undefined;
    fields.push({ ...found, letter: /^[ML]{3}/.test(token[0]) ? "N" : letter, group: fields.length + 1 });
    source += `(${found.expression})`;
  }
  const letters = fields.map((found) => found.letter).join("");
  const [hasDate, hasTime] = [/[yuMLNd]/.test(letters), /[Hh]/.test(letters)];
  if ((!hasDate && !hasTime) || (!hasTime && /[msS]/.test(letters)) || /(.).*\1/.test(letters)) return undefined;
  // AM and PM adjust the hour, wherever they stand.
  fields.sort((a, b) => Number(a.letter === "a") - Number(b.letter === "a"));
  const expression = new RegExp(`^${source}$`, strict && !/[NEaz]/.test(letters) ? "" : "i");
  return {
    type: hasDate ? (hasTime ? "datetime" : "date") : "time",
    order: fieldOrder(pattern, letters),
    letters,
    parse: (text): Moment | undefined => {
      const match = expression.exec(text);
      if (!match) return undefined;
      const moment = emptyMoment();
      for (const { store, group } of fields) store(moment, match[group]!);
      return exists(moment) ? moment : undefined;
    },
  };
}

const ISO_DATE = "(\\d{4})-(\\d{1,2})-(\\d{1,2})";
const ISO_TIME = `(\\d{1,2}):(\\d{2})(?::(\\d{2})(?:[.,](\\d{1,18}))?)?(${OFFSET})?`;

function isoParser(source: string): MomentParser {
  const expression = new RegExp(`^${source}$`);
  const number = (text: string | undefined): number | undefined => (text ? Number(text) : undefined);
  return (text) => {
    const match = expression.exec(text);
    if (!match) return undefined;
    const moment: Moment = {
      year: number(match[1]),
      month: number(match[2]),
      day: number(match[3]),
      hour: number(match[4]),
      minute: number(match[5]),
      second: number(match[6]),
      fraction: match[7],
      offset: match[8] === undefined ? undefined : match[8] === "Z" ? 0 : offsetMinutes(match[8]),
    };
    return exists(moment) ? moment : undefined;
  };
}

/** The plain formats: ISO 8601, with seconds, fraction and zone each optional. */
export const ISO: Record<TemporalPattern["type"], MomentParser> = {
  date: isoParser(ISO_DATE),
  datetime: isoParser(`${ISO_DATE}T${ISO_TIME}`),
  time: isoParser(`()()()${ISO_TIME}`),
};
