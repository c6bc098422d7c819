// The words in the names of columns and tables.

/** `CountryCode`, `country_code` and `Country code` all give `country` and `code`. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

// prettier-ignore
const PLURAL_ENDINGS: [plural: string, singular: string][] = [
  ["s", ""], ["ses", "s"], ["xes", "x"], ["zes", "z"], ["zzes", "z"], ["hes", "h"], ["oes", "o"], ["ies", "y"],
  ["ves", "f"], ["ves", "fe"], ["ses", "sis"], ["ices", "ex"], ["ices", "ix"], ["people", "person"], ["children", "child"],
  ["men", "man"], ["mice", "mouse"], ["geese", "goose"], ["feet", "foot"], ["teeth", "tooth"], ["taxa", "taxon"],
  ["criteria", "criterion"], ["media", "medium"], ["genera", "genus"], ["alumni", "alumnus"], ["ae", "a"],
];

/** A noun, and each word of which it could be the English plural. Two nouns are the same when they share one. */
export function formsOf(noun: string): string[] {
  const singulars = PLURAL_ENDINGS.filter(([plural]) => noun.endsWith(plural)).map(
    ([plural, singular]) => noun.slice(0, -plural.length) + singular,
  );
  return [...new Set([noun, ...singulars])].filter((form) => form !== "");
}

export function isSameNoun(a: string, b: string): boolean {
  const forms = formsOf(b);
  return formsOf(a).some((form) => forms.includes(form));
}

/** Whether one of a name's words matches. */
export function hasWord(name: string | null, pattern: RegExp): boolean {
  return wordsOf(name ?? "").some((word) => pattern.test(word));
}
