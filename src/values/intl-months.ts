// Month names in other languages are put into English, so that one parser reads every date.
import { MONTH_NAMES } from "./month-names.js";

/** Ends a date pattern whose month name may be in any language of `MONTH_NAMES`. */
export const INTL: string = "@intl";
export const ENGLISH_MONTHS: readonly string[] = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
/** A word, and the point after it unless that point separates it from a number. */
export const MONTH_WORD: RegExp = /(\p{L}{3,})(?:\.(?!\d))?/gu;
/** The French `1er`. */
export const ORDINAL: RegExp = /(?<=\d)er(?= )/;

const ENGLISH = new Map(
  MONTH_NAMES.flatMap((names, at) => names.split(" ").map((name) => [name, ENGLISH_MONTHS[at]!] as const)),
);

/** `1er févr. 2024` gives `1 Feb 2024`. */
export function inEnglish(text: string): string {
  return text.replace(ORDINAL, "").replace(MONTH_WORD, (all, word: string) => ENGLISH.get(word.toLowerCase()) ?? all);
}

/** The pattern that reads what `inEnglish` gives. A pattern that does not end in `INTL` stays as it is. */
export function englishPattern(pattern: string): string {
  return pattern.endsWith(INTL) ? pattern.slice(0, -INTL.length).replace(/(?<=[ML]{3})\.(?![yud])/, "") : pattern;
}
