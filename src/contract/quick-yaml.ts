/*
 * Reads the small part of YAML that `toYaml` writes: block maps and lists, indented by two, one scalar a line,
 * and the one-line maps of the compact style.
 * It is many times faster than the full parser, which matters for a history of hundreds of versions.
 * At anything else it gives up, and the full parser takes over.
 */

const UNKNOWN: unique symbol = Symbol();
const LINE = /^( *)(- )?(?:([a-z][a-z_]*):(?: (.+))?|(.+))$/;
const KEYWORDS = new Map<string, unknown>([
  ["null", null],
  ["true", true],
  ["false", false],
]);
// Starts with a letter or with digits and a word, and has nothing that would start a comment or a map.
const BARE =
  /^(?!(?:null|true|false)$)(?:[\p{L}_/(;]|\d+ \p{L}|\d+\.\d+\.\d)(?:[^:#\s\p{C}]|:(?=[^\s\p{C}])| (?!#|$)|(?<! )#)*$/iu;

function scalar(text: string): unknown {
  if (KEYWORDS.has(text)) return KEYWORDS.get(text);
  if (/^(?:0|-?[1-9]\d{0,14})$/.test(text)) return Number(text);
  if (/^\d+(?:\.\d+)?%$/.test(text)) return text;
  if (text === "[]") return [];
  if (text === "{}") return {};
  if (/^'[^'\p{C}]*'$/u.test(text)) return text.slice(1, -1);
  if (/^"(?:[^"\\\p{C}]|\\["\\nrt])*"$/u.test(text)) return JSON.parse(text);
  return BARE.test(text) ? text : UNKNOWN;
}

/** A map on one line, whose keys are words, and whose values are words, counts, or maps and lists of those. */
function flowMap(text: string): unknown {
  if (!/^[a-z_\d{}[\]:, ]+$/i.test(text) || /:(?! )|\b(null|true|false)\b|\d{16}/i.test(text)) return UNKNOWN;
  try {
    // With its words in quotes it is JSON. Printing it again shows that no key is repeated.
    const json = text.replace(/\b[a-z]\w*/gi, '"$&"');
    const value: unknown = JSON.parse(json);
    return JSON.stringify(value) === json.replaceAll(" ", "") ? value : UNKNOWN;
  } catch {
    return UNKNOWN;
  }
}

type Holder = Record<string, unknown> | unknown[];

/** The value of the text, or undefined when the full parser is needed. */
export function quickYaml(text: string): unknown {
  const open: Holder[] = [{}];
  /** A key whose map or list starts on the next line. */
  let awaited: string | undefined;
  for (const line of text.split(/\r?\n/)) {
    if (line === "") continue;
    const match = line.length < 10_000 ? LINE.exec(line) : null;
    if (!match) return undefined;
    const [, indent, dash, key, value = match[5]] = match;
    const depth = indent!.length / 2;
    if (awaited !== undefined) {
      if (depth !== open.length) return undefined;
      open.push(((open.at(-1) as Record<string, unknown>)[awaited] = dash ? [] : {}));
      awaited = undefined;
    }
    let holder = open[depth];
    const parsed = value === undefined ? undefined : value.startsWith("{ ") ? flowMap(value) : scalar(value);
    if (!holder || Array.isArray(holder) !== !!dash || parsed === UNKNOWN || (!dash && !key)) return undefined;
    open.length = depth + 1;
    if (Array.isArray(holder)) {
      if (key === undefined) {
        holder.push(parsed);
        continue;
      }
      const item = {};
      holder.push(item);
      open.push((holder = item));
    }
    if (key! in holder || KEYWORDS.has(key!)) return undefined;
    if (value === undefined) awaited = key;
    else (holder as Record<string, unknown>)[key!] = parsed;
  }
  return awaited === undefined ? open[0] : undefined;
}
