// Formats as code for the readers in helpers.ts. A property test checks that they read what src/values reads.
import type { Format } from "../../../values/format.js";
import { englishPattern } from "../../../values/intl-months.js";
import { escapeRegExp, shiftOf, type NumberStyle } from "../../../values/number.js";
import { MONTHS, OFFSET, WEEKDAYS, ZONE_NAMES } from "../../../values/temporal.js";

const SPACE = "[ \\u00a0\\u202f]";

/** The groups are the sign, a sign after the prefix, the whole part, the fraction and the exponent. */
function numberFormat(style: NumberStyle): string {
  const { group, lakh, decimal, prefix, suffix, trueMinus, padded } = style;
  const padding = padded ? "[ \\t]*" : "";
  const mark = group === " " ? SPACE : group === "'" ? "['\\u2019]" : escapeRegExp(group ?? "");
  const minus = trueMinus ? "\\u2212-" : "-";
  const [before, after] = [prefix, suffix].map((affix) => escapeRegExp(affix.trim()));
  const thousands = lakh ? `\\d?(?:${mark}\\d{2})*${mark}\\d{3}` : `\\d{0,2}(?:${mark}\\d{3})+`;
  const parts = [
    `([+${minus}]?)`,
    prefix ? `${before}${SPACE}?([${minus}]?)` : "()",
    group === null ? "(\\d*)" : `([1-9]${thousands}|\\d*)`,
    decimal === "." ? "(?:\\.(\\d*))?" : "(?:,(\\d+))?",
    `(?:[eE]([+${minus}]?\\d{1,4}))?`,
    suffix ? `${SPACE}?${after}` : "",
  ];
  return `[${new RegExp(`^${padding}${parts.join("")}${padding}$`)}, ${shiftOf(style)}]`;
}

/** The letter by which `readMoment` knows a field, and the field's expression. */
function momentField(run: string, packed: boolean): [string, string] {
  const digits = (padded: boolean): string => (padded ? "\\d{2}" : "\\d{1,2}");
  const letter = run[0]!;
  if (/[yu]/.test(letter)) return run.length === 2 ? ["Y", "\\d{2}"] : ["y", "\\d{4}"];
  if (/[ML]/.test(letter)) return run.length > 2 ? ["N", MONTHS] : ["M", digits(packed)];
  if (/[dH]/.test(letter)) return [letter, digits(packed)];
  if (letter === "h") return ["H", `1[0-2]|0${packed ? "" : "?"}[1-9]`];
  if (letter === "m") return ["m", digits(packed || run.length > 1)];
  if (letter === "s") return ["s", `${digits(packed || run.length > 1)}(?:[.,]\\d{1,18})?`];
  if (letter === "S") return ["S", "\\d{1,18}"];
  if (letter === "E") return ["E", WEEKDAYS];
  if (letter === "a") return ["a", "[ap]m|[ap]\\.m\\."];
  return letter === "z" ? ["z", ZONE_NAMES] : ["X", OFFSET];
}

function momentFormat(pattern: string): string {
  const tokens: string[] = pattern.replace(/(?<=s)[.,]S+/, "").match(/'(?:[^']|'')*'|([A-Za-z])\1*|[^]/g) ?? [];
  let [source, letters] = ["", ""];
  for (const [at, token] of tokens.entries()) {
    if (/^[A-Za-z]/.test(token)) {
      const packed = [tokens[at - 1], tokens[at + 1]].some((next) => /^(?:[yudHhmsS]+|MM?)$/.test(next ?? ""));
      const [letter, expression] = momentField(token, packed);
      source += `(${expression})`;
      letters += letter;
    } else {
      const text = token.length > 1 ? token.slice(1, -1).replaceAll("''", "'") || "'" : token;
      source += escapeRegExp(text).replaceAll(" ", `${SPACE} ?`);
    }
  }
  return `[${new RegExp(`^${source}$`, "i")}, "${letters}"]`;
}

const DATE = "(\\d{4})-(\\d{1,2})-(\\d{1,2})";
const TIME = `(\\d{1,2}):(\\d{2})(?::(\\d{2}(?:[.,]\\d{1,18})?))?(${OFFSET})?`;
const ISO_FORMATS: Record<string, string> = {
  date: `[/^${DATE}$/, "yMd"]`,
  datetime: `[/^${DATE}T${TIME}$/, "yMdHmsX"]`,
  time: `[/^${TIME}$/, "HmsX"]`,
};

/** A format of numbers, dates or times, as the tuple that its reader takes. */
export function formatTuple(format: Format): string {
  if (format.style) return numberFormat(format.style);
  return format.plain ? ISO_FORMATS[format.kind]! : momentFormat(englishPattern(format.id));
}
