/* Translates the regular expressions of XML Schema, which a Table Schema uses, to RE2 syntax. */
import type { Lose } from "./imported.js";

const TOKENS = /\\u[\da-fA-F]{4}|\\[pP]\{[^}]*\}|\\[^]|-\[|[^]/gu;

/** What goes between the brackets of a class. RE2's own `\w` is ASCII, and it has no `\i` or `\c`. */
const CLASSES: Record<string, string> = {
  w: "\\p{L}\\p{M}\\p{N}\\p{S}_",
  i: "\\p{L}_:",
  c: "\\p{L}\\p{M}\\p{Nd}._:\\-",
};
const NOT_WORD = "\\p{P}\\p{Z}\\p{C}";
const BLOCKS: Record<string, string> = {
  IsBasicLatin: "\\x00-\\x7F",
  "IsLatin-1Supplement": "\\x80-\\xFF",
};

const NOTES: Record<string, string> = {
  w: "\\w in the pattern also takes _, as validators do and XML Schema does not",
  d: "\\d in the pattern is 0 to 9, where XML Schema also takes the digits of other scripts",
  i: "\\i in the pattern is any letter, _ or :, which is only close to XML's list",
  c: "\\c in the pattern is any letter, mark, digit or one of ._:-, which is only close to XML's list",
};

/** Undefined, with a note, when RE2 would read the pattern otherwise. `^` and `$` stay anchors, as publishers mean them. */
export function fromXsdPattern(pattern: string, lose: Lose): string | undefined {
  const notes = new Set<string>();
  let [source, inClass] = ["", false];
  for (const [token] of pattern.matchAll(TOKENS)) {
    const letter = token.startsWith("\\") ? (token[1] ?? "") : "";
    const members = CLASSES[letter.toLowerCase()] ?? (/p/i.test(letter) ? BLOCKS[token.slice(3, -1)] : undefined);
    const negated = letter !== letter.toLowerCase();
    const note = NOTES[letter.toLowerCase()];
    if (note) notes.add(note);
    if (inClass && token === "-[")
      return void lose("the pattern is left out: RE2 cannot subtract one class from another");
    if (members && inClass && negated && letter !== "W")
      return void lose(`the pattern is left out: RE2 has no ${token} inside a class`);
    if (members) source += inClass ? (negated ? NOT_WORD : members) : `[${negated ? "^" : ""}${members}]`;
    else source += letter === "u" && token.length > 2 ? `\\x{${token.slice(2)}}` : token;
    if (token === "[" || token === "-[" || token === "]") inClass = token !== "]";
  }
  for (const note of notes) lose(note);
  return source;
}
