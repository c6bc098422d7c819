import { MISPLACED, type Script } from "./letters.js";

/** How plausible a decoded text is: about 1 for real text, 0 or less for a wrong code page. */
export type Scorer = (text: string) => number;

const LETTER = /\p{L}/u;
const ASCII_LETTER = /[a-z]/i;
const COMMON_SIGN = /[€£¥°©®™±µ²³¼½¾×§•·…–—‘’“”„«»¡¿ºª№\u00a0]/;
const APOSTROPHE = /(?<=(?:^|\P{L})(?:\p{L}|qu))[’´](?=[aeiouyhéèêî\p{Lu}])|[’´](?=(?:[stdm]|ll|re|ve)(?!\p{L}))/uy;

/** Rates one character. `undefined` leaves it to `rateSign`. */
type Rater = (character: string, before: string, after: string, at: number) => number | undefined;

function rateSign(text: string, at: number, before: string, after: string): number {
  const sign = text[at]!;
  if (/[\uFFFD\x80-\x9f]/.test(sign)) return -3;
  APOSTROPHE.lastIndex = at;
  if (APOSTROPHE.test(text)) return 1.05;
  if (!COMMON_SIGN.test(sign)) return LETTER.test(before) || LETTER.test(after) ? -0.5 : 0.2;
  if (LETTER.test(before) && LETTER.test(after)) return /[’–—·\u00a0]/.test(sign) ? 0.6 : -0.5;
  if (LETTER.test(after)) return /[“‘„«¡¿°µ•–—\u00a0]/.test(sign) ? 1.02 : 0.3;
  if (LETTER.test(before)) return /[”’“»®™²³°ºª…€–—\u00a0]/.test(sign) ? 0.98 : 0.3;
  return before === " " && after === " " ? 1 : 0.6;
}

/** The mean rating of the characters that are not ASCII, with a penalty for each match of `wrong`. */
function meanRating(text: string, rate: Rater, wrong?: RegExp): number {
  let [sum, count] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const [before = " ", character = " ", after = " "] = [text[at - 1], text[at], text[at + 1]];
    if (character < "\x80") continue;
    const caseFlips = /\p{Ll}\p{Lu}/u.test(before + character) || /\p{Lu}{2}\p{Ll}/u.test(before + character + after);
    sum += (rate(character, before, after, at) ?? rateSign(text, at, before, after)) - (caseFlips ? 1.2 : 0);
    count++;
  }
  const mistakes = wrong ? (text.toLowerCase().match(wrong)?.length ?? 0) : 0;
  return (sum - 0.6 * mistakes) / Math.max(1, count);
}

/** The largest share of the accented letters in `text` that one language has. */
function shareInOneLanguage(text: string, languages: readonly string[]): number {
  const accented = text.match(/(?![a-zµºª])\p{L}/giu) ?? [];
  if (accented.length === 0) return 1;
  const count = (language: string): number =>
    accented.filter((letter) => language.includes(letter) || language.includes(letter.toLowerCase())).length;
  return Math.max(...languages.map(count)) / accented.length;
}

/** Latin writing has a few accented letters among plain ones, and each word keeps to one language. */
export function latin(languages: readonly string[]): Scorer {
  const alphabet = languages.join("");
  return (text) => {
    const rate: Rater = (character, before, after, at) => {
      if (!LETTER.test(character) || COMMON_SIGN.test(character)) return undefined;
      if (!alphabet.includes(character) && !alphabet.includes(character.toLowerCase())) return 0.5;
      if (!LETTER.test(before) && !LETTER.test(after)) return /[àéèå]/.test(character) ? 0.9 : 0.5;
      if (!ASCII_LETTER.test(text.slice(Math.max(0, at - 2), at + 3))) return 0.1;
      // A capital before a capital and then small letters is a misread sign, such as an opening quote.
      return /^\P{L}\p{L}\p{Lu}\p{Ll}/u.test(before + text.slice(at, at + 3)) ? 0.3 : 1;
    };
    const words = text.split(" ");
    const mixed = words.filter((word) => shareInOneLanguage(word, languages) < 1).length / words.length;
    return meanRating(text, rate, MISPLACED) - 0.3 * mixed - 0.15 * (1 - shareInOneLanguage(text, languages));
  };
}

/** Other alphabets fill whole words, mostly with their frequent letters, and mostly in lower case. */
export function alphabetic(script: Script): Scorer {
  const rate: Rater = (character, before, after) => {
    const small = character.toLowerCase();
    if (!script.letter.test(small)) return undefined;
    if (ASCII_LETTER.test(before + after)) return -0.5;
    if (before + after === "  ") return 0.4;
    return (script.frequent.test(small) ? 1.05 : 0.65) - (small !== character && LETTER.test(before) ? 0.15 : 0);
  };
  return (text) => meanRating(text, rate, script.impossible);
}

/** A wrong double-byte code page gives rare characters, often alone between Latin letters. */
export function ideographic(script: Script, isCommon: (character: string) => boolean): Scorer {
  const rate: Rater = (character, before, after) => {
    const isolated = ASCII_LETTER.test(before + after) && before < "\x80" && after < "\x80";
    if (script.frequent.test(character)) return isolated ? 0.6 : 1.2;
    if (script.letter.test(character)) return (isCommon(character) ? 0.9 : 0.3) - (isolated ? 0.5 : 0);
    if (/[\u3000-\u301f\uff01-\uff5e・]/.test(character)) return 0.9;
    return /[\uff61-\uff9f]/.test(character) ? 0.6 : undefined;
  };
  return (text) => meanRating(text, rate);
}
