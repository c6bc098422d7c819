/* Converts between the date patterns of a contract (UTS #35) and those of a Table Schema (strptime). */

const MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

// prettier-ignore
const DIRECTIVES: [directive: string, pattern: string, tokens: RegExp][] = [
  ["Y", "yyyy", /^([yu]|[yu]{3,})$/], ["y", "yy", /^[yu]{2}$/],
  ["m", "MM", /^[ML]{1,2}$/], ["b", "MMM", /^[ML]{3}$/], ["B", "MMMM", /^[ML]{4,}$/],
  ["d", "dd", /^d+$/], ["a", "EEE", /^E{1,3}$/], ["A", "EEEE", /^E{4,}$/],
  ["H", "HH", /^H+$/], ["I", "hh", /^h+$/], ["M", "mm", /^m+$/], ["S", "ss", /^s+$/], ["f", "SSSSSS", /^S+$/],
  ["p", "a", /^a+$/], ["z", "XXX", /^[XxZ]+$/], ["Z", "z", /^z+$/],
];
const SHORTHANDS: Record<string, string> = {
  F: "%Y-%m-%d",
  T: "%H:%M:%S",
  R: "%H:%M",
  D: "%m/%d/%y",
  e: "%d",
  h: "%b",
};

/** The strptime form of a valid pattern. */
export function toStrptime(pattern: string): string {
  return pattern.replace(/'((?:[^']|'')*)'|([A-Za-z])\2*|%/g, (token, literal: string | undefined) => {
    if (literal !== undefined) return literal.replaceAll("''", "'").replaceAll("%", "%%") || "'";
    return `%${DIRECTIVES.find(([, , tokens]) => tokens.test(token))?.[0] ?? "%"}`;
  });
}

/** Undefined when a directive has no counterpart. */
export function fromStrptime(format: string): string | undefined {
  const full = format.replace(/%[-_#]?(.)/g, (_, letter: string) => SHORTHANDS[letter] ?? `%${letter}`);
  const parts = [...full.matchAll(/%(.)|[A-Za-z][A-Za-z']*|[^]/g)].map(([token, letter]): string | undefined => {
    if (letter !== undefined)
      return letter === "%" ? letter : DIRECTIVES.find(([directive]) => directive === letter)?.[1];
    return token === "'" ? "''" : /^[A-Za-z]/.test(token) ? `'${token.replaceAll("'", "''")}'` : token;
  });
  return parts.includes(undefined) ? undefined : parts.join("");
}

/** Writes an ISO 8601 value of UTC in a strptime format. Undefined when the format cannot hold all of it. */
export function strftime(format: string, iso: string): string | undefined {
  const [, Y, m, d, H = "00", M = "00", S = "00", f = "0"] =
    /^(?:(\d{4})-(\d\d)-(\d\d))?T?(?:(\d\d):(\d\d):(\d\d)(?:\.(\d+))?)?$/.exec(iso) ?? [];
  const b = MONTH_NAMES[Number(m) - 1];
  const y = Y !== undefined && Y >= "1969" && Y <= "2068" ? Y.slice(2) : undefined;
  const fields: Record<string, string | undefined> = { Y, y, m, b, d, H, M, S, f, z: "+0000", "%": "%" };
  const letters = [...format.matchAll(/%(.)/g)].map(([, letter]) => letter!);
  const dropped = ["H", "M", "S", "f"].some((letter) => Number(fields[letter]) > 0 && !letters.includes(letter));
  if (dropped || letters.some((letter) => fields[letter] === undefined)) return undefined;
  return format.replace(/%(.)/g, (_, letter: string) => fields[letter]!);
}
