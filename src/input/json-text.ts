/** One token of JSON, with Python's `NaN` and `Infinity`. A string may be cut off by the end of the text. */
const TOKEN =
  /\s*([[\]{},:]|"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*(?:"|\\?$)|-?(?:\d[\d.eE+-]*|Infinity)|true|false|null|NaN)/y;
const OPENS_OBJECT = /^(?:\[\s*)*\{\s*"[^"\r\n]*"\s*:/;
/** The longest text that a cut can leave of a token other than a string. */
const LONGEST_STUB = "-Infinity".length;

/** Where the array or object that opens `text` ends, or else where the text stops being JSON. */
function firstValue(text: string): { end: number; closed: boolean } {
  let [end, depth] = [0, 0];
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(text); token; token = TOKEN.exec(text)) {
    end = TOKEN.lastIndex;
    if (token[1] === "[" || token[1] === "{") depth++;
    else if ((token[1] === "]" || token[1] === "}") && --depth === 0) return { end, closed: true };
  }
  return { end, closed: false };
}

/**
 * What kind of JSON the top of a file is, if any. It cannot be parsed, since it may be only the start of a document.
 * A row whose first cell is JSON, as in `{"a":1},5`, does not count.
 */
export function jsonKind(top: string): "document" | "lines" | undefined {
  // eslint-disable-next-line no-control-regex -- RFC 7464 puts this before each record
  const text = top.replace(/^[\s\x1e]+/, "");
  if (!/^[[{]/.test(text)) return undefined;
  const { end, closed } = firstValue(text);
  const rest = text.slice(end);
  if (!closed) {
    const cutShort = end > LONGEST_STUB && rest.trim().length <= LONGEST_STUB;
    return cutShort || OPENS_OBJECT.test(text) ? "document" : undefined;
  }
  if (rest.trim() === "") return "document";
  // `[1]` or `[2024]` alone on a line could be a title.
  const isRecord = /[,:]/.test(text.slice(0, end)) || /^\s*[[{]/.test(rest);
  return isRecord && /^(?:,? *[\r\n]| *\{)/.test(rest) ? "lines" : undefined;
}
