// eslint-disable-next-line no-control-regex -- these are the characters that could move a cursor or hide text
const CONTROLS = /[\0-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2060\ufeff\u2028-\u202e\u2066-\u2069]/g;

export const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
const SHORT: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Text on one line, with every control character spelt out. */
export function visible(text: string): string {
  return text.replace(CONTROLS, (char) => SHORT[char] ?? escaped(char));
}
