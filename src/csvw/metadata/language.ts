/** The grammar of RFC 5646, section 2.1. */
const LANGUAGE_TAG = new RegExp(
  [
    "^(?:(?:[a-z]{2,3}(?:-[a-z]{3}){0,3}|[a-z]{4,8})",
    "(?:-[a-z]{4})?",
    "(?:-(?:[a-z]{2}|\\d{3}))?",
    "(?:-(?:[a-z\\d]{5,8}|\\d[a-z\\d]{3}))*",
    "(?:-[a-wyz\\d](?:-[a-z\\d]{2,8})+)*",
    "(?:-x(?:-[a-z\\d]{1,8})+)?",
    "|x(?:-[a-z\\d]{1,8})+",
    "|en-gb-oed|sgn-(?:be-fr|be-nl|ch-de)",
    "|i-(?:ami|bnn|default|enochian|hak|klingon|lux|mingo|navajo|pwn|tao|tay|tsu))$",
  ].join(""),
  "i",
);

export const A_LANGUAGE: string = 'a BCP 47 language tag, such as "en" or "pt-BR"';

export function isLanguage(value: unknown): value is string {
  return typeof value === "string" && value.length < 256 && LANGUAGE_TAG.test(value);
}

/** `und` matches every language, and `en` matches `en-US`. */
export function languagesMatch(a: string, b: string): boolean {
  const [one, other] = [`${a.toLowerCase()}-`, `${b.toLowerCase()}-`];
  return one === "und-" || other === "und-" || one.startsWith(other) || other.startsWith(one);
}
