/** RE2 keeps these classes to ASCII, and PostgreSQL's follow the locale. */
const CLASSES: Record<string, string> = {
  "\\d": "0-9",
  "\\w": "0-9A-Za-z_",
  "\\s": "\\t\\n\\f\\r ",
  "[:digit:]": "0-9",
  "[:alpha:]": "A-Za-z",
  "[:alnum:]": "0-9A-Za-z",
  "[:upper:]": "A-Z",
  "[:lower:]": "a-z",
  "[:xdigit:]": "0-9A-Fa-f",
};
const MOST_REPEATS = 255;

const CHARACTER = String.raw`\\x\{[\da-fA-F]+\}|\\x[\da-fA-F]{2}|\\[^]|[^]`;
const NAMED = String.raw`\[:\^?[a-z]+:\]`;
const TOKENS = new RegExp(
  String.raw`\[\^?\]?(?:${NAMED}|\\[^]|[^\]\\])*\]|\(\?(?::|P?<\w+>)?|\{(?:0|[1-9]\d*)(?:,(?:0|[1-9]\d*)?)?\}|${CHARACTER}`,
  "gu",
);
const MEMBERS = new RegExp(String.raw`(${NAMED}|\\[dws])|(${CHARACTER})(?:-(${CHARACTER}))?`, "gu");

function joined(parts: (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : parts.join("");
}

function character(token: string): string | undefined {
  if (token.startsWith("\\x"))
    return `\\U${parseInt(token.slice(2).replace("{", ""), 16).toString(16).padStart(8, "0")}`;
  if (token.startsWith("\\")) return /^\\[\W_afnrtv]$/.test(token) ? token : undefined;
  return token === "\0" ? undefined : token.replace(/[[\]{}^-]/, "\\$&");
}

function bracket(token: string): string | undefined {
  const opening = token.startsWith("[^") ? "[^" : "[";
  const members = [...token.slice(opening.length, -1).matchAll(MEMBERS)].map(([, named, low, high]) =>
    named ? CLASSES[named] : joined(high ? [character(low!), "-", character(high)] : [character(low!)]),
  );
  return joined([opening, ...members, "]"]);
}

function translate(token: string, next: string = ""): string | undefined {
  if (token.startsWith("[")) return bracket(token);
  if (token.startsWith("(?")) return token === "(?" ? undefined : "(?:";
  if (/^\{\d/.test(token)) return token.match(/\d+/g)!.some((count) => +count > MOST_REPEATS) ? undefined : token;
  if (/^\\[dws]$/i.test(token)) return `[${/[DWS]/.test(token) ? "^" : ""}${CLASSES[token.toLowerCase()]}]`;
  if (/^(\^|\\A|\$|\\z)$/.test(token)) return /^[*+?{]/.test(next) ? undefined : /[A^]/.test(token) ? "^" : "$";
  return token === "." ? "[^\\n]" : token === "-" ? token : character(token);
}

/**
 * Translates a valid RE2 pattern to one of PostgreSQL's that matches the same whole values. Undefined for syntax with
 * no exact equivalent: flags, Unicode classes, word boundaries, or a count over 255.
 */
export function postgresPattern(pattern: string): string | undefined {
  const tokens = pattern.match(TOKENS) ?? [];
  return joined(["^(?:", ...tokens.map((token, at) => translate(token, tokens[at + 1])), ")$"]);
}
