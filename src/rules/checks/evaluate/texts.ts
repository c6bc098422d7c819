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

export function trimSpaces(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] === " ") start++;
  while (start < end && text[end - 1] === " ") end--;
  return text.slice(start, end);
}

/** As in DuckDB: `from` counts from 1, or back from the end, and a negative `length` takes what comes before. */
export function substring(text: string, from: number, length: number = Infinity): string {
  const points = pointsOf(text);
  if (from === 0 && length <= 1) return "";
  const start = from > 0 ? Math.min(points.length, from - 1) : from < 0 ? Math.max(points.length + from, 0) : 0;
  const end = start + (from === 0 ? length - 1 : length);
  const part = end < start ? points.slice(Math.max(0, end), start) : points.slice(start, end);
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
