// The syntax of JSON. One value becomes a list of tokens that point into its bytes, so no string or object is made.

/** The kinds of token. A key is a `STRING` or an `ESCAPED`. */
export const STRING = 0;
/** A string with a backslash in it. */
export const ESCAPED = 1;
export const INTEGER = 2;
export const NUMBER = 3;
export const BOOLEAN = 4;
/** Python's `NaN` and `Infinity`, and a number whose exponent is too long for any column type. */
export const WORD = 5;
export const NULL = 6;
export const LIST = 7;
export const OBJECT = 8;

/** A token is the index of its kind in `tokens`. These are the offsets of its other fields. */
export const START = 1;
export const END = 2;
/** The token that follows this value and everything inside it. */
export const NEXT = 3;
/** The offset from a list or an object to its first token, and from a key to its value. */
export const STEP = 4;

export const MAX_DEPTH = 200;
const LONGEST_EXPONENT = 4;

/** Why the bytes are not JSON. */
export type Problem = "value" | "key" | "colon" | "comma" | "control" | "escape" | "number" | "depth";

/** 1 for each byte that a string may hold and that needs no second look. */
const ORDINARY = Uint8Array.from({ length: 256 }, (_, byte) => Number(byte >= 32 && byte !== 34 && byte !== 92));
const DIGIT = Uint8Array.from({ length: 256 }, (_, byte) => Number(byte >= 48 && byte <= 57));
const WORDS = ["true", "false", "null", "NaN", "Infinity", "-Infinity"].map((word) => Buffer.from(word));

export class Tape {
  bytes: Buffer = Buffer.alloc(0);
  tokens: Int32Array = new Int32Array(256);
  /** How many lines ended inside the value, or before its problem. */
  lines = 0;
  problem: Problem = "value";
  /** Where the value ended, or where its problem is. */
  stop = 0;
  private readonly open = new Int32Array(MAX_DEPTH);
  private kind = STRING;

  /**
   * Reads the value at `from`, or with `isMember` a key and its value. The bytes must end in a zero, which no JSON
   * holds, so a value that is cut short has its problem there.
   */
  parse(from: number, isMember: boolean): boolean {
    const { bytes, open } = this;
    let { tokens } = this;
    let at = from;
    let count = 0;
    let depth = 0;
    let wantsKey = isMember;
    let inObject = false;
    this.lines = 0;
    for (;;) {
      if (count + 2 * STEP > tokens.length) tokens = this.grow();
      if (bytes[at]! <= 32) at = this.skipSpace(at);
      const byte = bytes[at]!;
      const token = count;
      count += STEP;
      tokens[token + START] = at;
      if (byte === 34) {
        tokens[token] = STRING;
        while (ORDINARY[bytes[++at]!] === 1);
        if (bytes[at] !== 34) {
          if ((at = this.restOfString(at)) < 0) return false;
          tokens[token] = ESCAPED;
        }
        at++;
      } else if (wantsKey) return this.fail("key", at);
      else if (byte === 123 || byte === 91) {
        if (depth === MAX_DEPTH) return this.fail("depth", at);
        tokens[token] = byte === 123 ? OBJECT : LIST;
        if (bytes[++at]! <= 32) at = this.skipSpace(at);
        if (bytes[at] !== byte + 2) {
          open[depth++] = token;
          wantsKey = inObject = byte === 123;
          continue;
        }
        at++;
      } else {
        at = DIGIT[byte] === 1 || (byte === 45 && bytes[at + 1] !== 73) ? this.number(at) : this.word(at);
        if (at < 0) return false;
        tokens[token] = this.kind;
      }
      tokens[token + END] = at;
      tokens[token + NEXT] = count;
      if (wantsKey) {
        if (bytes[at] !== 58 && bytes[(at = this.skipSpace(at))] !== 58) return this.fail("colon", at);
        at++;
        wantsKey = false;
        continue;
      }
      for (;;) {
        if (depth === 0) return ((this.stop = at), true);
        if (bytes[at]! <= 32) at = this.skipSpace(at);
        if (bytes[at] === 44) break;
        if (bytes[at] !== (inObject ? 125 : 93)) return this.fail("comma", at);
        const closed = open[--depth]!;
        tokens[closed + END] = ++at;
        tokens[closed + NEXT] = count;
        inObject = depth > 0 && tokens[open[depth - 1]!] === OBJECT;
      }
      at++;
      wantsKey = inObject;
    }
  }

  /** A token as it is written. */
  source(token: number): string {
    return this.bytes.toString("utf8", this.tokens[token + START], this.tokens[token + END]);
  }

  /** The text of a string or a key. */
  text(token: number): string {
    const { bytes, tokens } = this;
    if (tokens[token] === ESCAPED) return JSON.parse(this.source(token)) as string;
    return bytes.toString("utf8", tokens[token + START]! + 1, tokens[token + END]! - 1);
  }

  /** The tokens of a list's items, or of an object's keys. */
  inside(token: number): number[] {
    const { tokens } = this;
    const [found, toValue] = [[] as number[], tokens[token] === OBJECT ? STEP : 0];
    for (let at = token + STEP; at < tokens[token + NEXT]!; at = tokens[at + toValue + NEXT]!) found.push(at);
    return found;
  }

  private grow(): Int32Array {
    const tokens = new Int32Array(2 * this.tokens.length);
    tokens.set(this.tokens);
    return (this.tokens = tokens);
  }

  private fail(problem: Problem, at: number): false {
    [this.problem, this.stop] = [problem, at];
    return false;
  }

  private skipSpace(from: number): number {
    const { bytes } = this;
    for (let at = from; ; at++) {
      const byte = bytes[at];
      if (byte === 32 || byte === 9) continue;
      if (byte !== 10 && byte !== 13) return at;
      if (byte === 10 || bytes[at + 1] !== 10) this.lines++;
    }
  }

  /** The offset of the closing quote, or -1. */
  private restOfString(from: number): number {
    const { bytes } = this;
    for (let at = from; ; at++) {
      while (ORDINARY[bytes[at]!] === 1) at++;
      if (bytes[at] === 34) return at;
      if (bytes[at] !== 92) return (this.fail("control", at), -1);
      const letter = String.fromCharCode(bytes[++at]!);
      if (letter !== "u" && !'"\\/bfnrt'.includes(letter)) return (this.fail("escape", at), -1);
      for (let left = letter === "u" ? 4 : 0; left > 0; left--) {
        const lower = bytes[++at]! | 32;
        if (DIGIT[bytes[at]!] === 0 && (lower < 97 || lower > 102)) return (this.fail("escape", at), -1);
      }
    }
  }

  /** The offset after a number, or -1. */
  private number(from: number): number {
    const { bytes } = this;
    let at = bytes[from] === 45 ? from + 1 : from;
    let digits = at;
    while (DIGIT[bytes[at]!] === 1) at++;
    if (at === digits || (bytes[digits] === 48 && at > digits + 1)) return (this.fail("number", at), -1);
    this.kind = INTEGER;
    if (bytes[at] === 46) {
      for (digits = ++at; DIGIT[bytes[at]!] === 1;) at++;
      if (at === digits) return (this.fail("number", at), -1);
      this.kind = NUMBER;
    }
    if ((bytes[at]! | 32) !== 101) return at;
    if (bytes[++at] === 43 || bytes[at] === 45) at++;
    for (digits = at; DIGIT[bytes[at]!] === 1;) at++;
    if (at === digits) return (this.fail("number", at), -1);
    this.kind = at - digits > LONGEST_EXPONENT ? WORD : NUMBER;
    return at;
  }

  /** The offset after `true`, `null` or the like, or -1. */
  private word(from: number): number {
    const { bytes } = this;
    for (let nth = 0; nth < WORDS.length; nth++) {
      const word = WORDS[nth]!;
      if (word[0] !== bytes[from]) continue;
      for (let at = 1; at < word.length; at++)
        if (word[at] !== bytes[from + at]) return (this.fail("value", from + at), -1);
      this.kind = nth < 2 ? BOOLEAN : nth === 2 ? NULL : WORD;
      return from + word.length;
    }
    return (this.fail("value", from), -1);
  }
}
