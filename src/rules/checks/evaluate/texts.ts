// Text functions. They count Unicode code points, as SQL does, and not UTF-16 units.

const SURROGATE = /[\ud800-\udfff]/;

function pointsOf(text: string): string | string[] {
  return SURROGATE.test(text) ? Array.from(text) : text;
}

/** Orders by code point, which is the order of UTF-8 bytes. */
export function compareCodePoints(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** What `trim` removes, as in DuckDB: Unicode's spaces, but no tab or line break. */
export const SPACES =
  " \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000";

export function trimSpaces(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && SPACES.includes(text[start]!)) start++;
  while (start < end && SPACES.includes(text[end - 1]!)) end--;
  return text.slice(start, end);
}

const NOT_ASCII = /[\u0080-\uffff]/;

/** The one letter that stands for a letter which JavaScript turns into several. Most have none, and stay as they are. */
function singleCapital(letter: string): string {
  if (letter === "ß") return "ẞ";
  // Greek letters with an iota below.
  if (/[\u1f80-\u1f87\u1f90-\u1f97\u1fa0-\u1fa7]/.test(letter)) return String.fromCharCode(letter.charCodeAt(0) + 8);
  return /[\u1fb3\u1fc3\u1ff3]/.test(letter) ? String.fromCharCode(letter.charCodeAt(0) + 9) : letter;
}

/** As in DuckDB, `upper` and `lower` change each letter by itself, into one letter. */
export function upperCase(text: string): string {
  const upper = text.toUpperCase();
  if (upper.length === text.length) return upper;
  return Array.from(text, (letter) =>
    letter.toUpperCase().length === letter.length ? letter.toUpperCase() : singleCapital(letter),
  ).join("");
}

export function lowerCase(text: string): string {
  // JavaScript gives İ a combining dot, and Σ another form at the end of a word.
  return (NOT_ASCII.test(text) ? text.replaceAll("İ", "i").replaceAll("Σ", "σ") : text).toLowerCase();
}

/**
 * As in DuckDB and SQLite: `from` counts from 1, or back from the end, and a negative `length` takes what comes before.
 * Places outside the text count, and hold nothing.
 */
export function substring(text: string, from: number, length: number = Infinity): string {
  const points = pointsOf(text);
  const start = from < 0 ? points.length + from : from - 1;
  const end = length === Infinity ? length : start + length;
  const part = points.slice(Math.max(0, Math.min(start, end)), Math.max(0, start, end));
  return typeof part === "string" ? part : part.join("");
}

/** `%` is any text and `_` any one character. It backs up only to the last `%`, so it never takes exponential time. */
export function isLike(text: string, pattern: string): boolean {
  const [points, wanted] = [pointsOf(text), pointsOf(pattern)];
  let [at, next, wildcard, resume] = [0, 0, -1, 0];
  while (at < points.length) {
    if (wanted[next] === "%") [wildcard, resume] = [next++, at];
    else if (wanted[next] === "_" || wanted[next] === points[at]) [at, next] = [at + 1, next + 1];
    else if (wildcard < 0) return false;
    else [at, next] = [++resume, wildcard + 1];
  }
  while (wanted[next] === "%") next++;
  return next === wanted.length;
}
