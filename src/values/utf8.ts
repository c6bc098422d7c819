// Texts as UTF-8. JSON can hold half of a surrogate pair, which UTF-8 cannot. It is written here as three bytes, like its
// neighbours, since replacing it would make different texts equal.
const LONE_SURROGATE = /(\p{Cs})/u;
const SURROGATE_START = 0xed;
const LEAST_SURROGATE_SECOND = 0xa0;

/** One buffer for turning short-lived texts into bytes, since making a new one for each is slow. */
let scratch: Buffer = Buffer.allocUnsafeSlow(1024);

/** @internal Writes a text at `start`, where there must be room for three bytes a character. Returns its length. */
export function writeText(bytes: Buffer, start: number, text: string): number {
  let length = 0;
  while (length < text.length && text.charCodeAt(length) < 0x80) bytes[start + length] = text.charCodeAt(length++);
  if (length === text.length) return length;
  if (!LONE_SURROGATE.test(text)) return bytes.write(text, start);
  let end = start;
  for (const [nth, piece] of text.split(LONE_SURROGATE).entries()) {
    const unit = piece.charCodeAt(0);
    if (nth % 2 === 1) bytes.set([SURROGATE_START, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)], end);
    end += nth % 2 === 1 ? 3 : bytes.write(piece, end);
  }
  return end - start;
}

/** @internal The text that `writeText` wrote. */
export function readText(bytes: Buffer, start: number, end: number): string {
  const decoded = bytes.toString("utf8", start, end);
  if (!decoded.includes("\ufffd")) return decoded;
  let [text, from] = ["", start];
  for (let at = start; at + 2 < end; at++) {
    if (bytes[at] !== SURROGATE_START || bytes[at + 1]! < LEAST_SURROGATE_SECOND) continue;
    const unit = 0xd000 | ((bytes[at + 1]! & 0x3f) << 6) | (bytes[at + 2]! & 0x3f);
    text += bytes.toString("utf8", from, at) + String.fromCharCode(unit);
    from = at + 3;
  }
  return text + bytes.toString("utf8", from, end);
}

/** Writes a text at the start of `encoded()`, where it stays until the next call. Returns its length. */
export function encodeText(text: string): number {
  if (scratch.length < 3 * text.length) scratch = Buffer.allocUnsafeSlow(3 * text.length);
  return writeText(scratch, 0, text);
}

export function encoded(): Uint8Array {
  return scratch;
}
