// A place in a stream of JSON text. It holds only the bytes of the value that is being read.
import type { FileError } from "../../findings/errors.js";
import { recordTooLong } from "../csv/record-errors.js";
import { isConflictMarker, mergeConflict } from "../not-a-table.js";
import { badSyntax, cutShort } from "./errors.js";
import { INTEGER, NUMBER, STEP, Tape, WORD, type Problem } from "./tape.js";

export interface CursorOptions {
  file: string;
  maxRecordBytes: number;
  /** Whether the text is JSON Lines. A fault is then put on the line where its record starts. */
  isLines: boolean;
}

/** What `peek` gives when it has no byte. */
export const NO_BYTE = -1;
/** Past this size, the end of a value is found before it is parsed, so one that is too long is refused cheaply. */
const LARGE_VALUE = 1024 * 1024;
const [LF, CR, QUOTE, BACKSLASH] = [10, 13, 34, 92];
/** RFC 7464 puts this before each record. */
const RECORD_SEPARATOR = 30;

/** Follows brackets and quotes through chunks. It says of each chunk whether the value that they start has ended. */
function endFinder(): (chunk: Uint8Array) => boolean {
  const state = { depth: 0, inString: false, escaped: false };
  return (chunk) => {
    let { depth, inString, escaped } = state;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]!;
      if (escaped) escaped = false;
      else if (byte === QUOTE) inString = !inString;
      else if (inString) {
        if (byte < 32) return true;
        escaped = byte === BACKSLASH;
      } else if ((byte | 32) === 123) depth++;
      else if ((byte | 32) === 125 ? --depth <= 0 : byte === 44 && depth === 0) return true;
    }
    Object.assign(state, { depth, inString, escaped });
    return false;
  };
}

export class Cursor {
  readonly tape: Tape = new Tape();
  line = 1;
  /** The line on which the value on the tape starts. */
  valueLine = 1;
  private at = 0;
  private end = 0;
  /** How many bytes of the text came before those that are held. */
  private dropped = 0;
  private ended = false;
  private readonly chunks: AsyncIterator<Buffer>;

  constructor(
    chunks: AsyncIterable<Buffer>,
    readonly options: CursorOptions,
  ) {
    this.chunks = chunks[Symbol.asyncIterator]();
    this.tape.bytes = Buffer.alloc(1);
  }

  /** How far into the text it is. */
  get offset(): number {
    return this.dropped + this.at;
  }

  /** Skips white space, and gives the next byte among those that are held. */
  peek(): number {
    const { bytes } = this.tape;
    for (; this.at < this.end; this.at++) {
      const byte = bytes[this.at]!;
      if (byte > 32) return byte;
      if (byte === CR && this.at + 1 === this.end && !this.ended) break;
      if (byte === LF || (byte === CR && bytes[this.at + 1] !== LF)) this.line++;
      else if (byte !== 32 && byte !== 9 && byte !== CR && !(byte === RECORD_SEPARATOR && this.options.isLines))
        return byte;
    }
    return NO_BYTE;
  }

  /** Like `peek`, but reads on. `NO_BYTE` is then the end of the text. */
  async nextByte(): Promise<number> {
    while (this.peek() === NO_BYTE && (await this.more()));
    return this.peek();
  }

  /** Passes the byte that `peek` gave. */
  step(): void {
    this.at++;
  }

  /** Puts the value that `peek` found on the tape, and passes it. False when it needs `more`. */
  parse(isMember: boolean = false, limit: number = this.options.maxRecordBytes): boolean {
    const { tape, at, end } = this;
    const isValid = tape.parse(at, isMember);
    if (tape.stop - at > limit) throw this.tooLong();
    if (tape.stop >= end && !this.ended) {
      const kind = tape.tokens[isMember ? STEP : 0];
      if (!isValid || kind === INTEGER || kind === NUMBER || kind === WORD) return false;
    }
    if (!isValid) throw this.fault(tape.problem, tape.stop, this.line + tape.lines);
    this.valueLine = this.line;
    this.line += tape.lines;
    this.at = tape.stop;
    return true;
  }

  /** Like `parse`, for a value that is no record, and so has no limit. */
  pass(isMember: boolean): boolean {
    return this.parse(isMember, Infinity);
  }

  /** Puts a key or a single value from outside the records on the tape. */
  async value(): Promise<void> {
    await this.nextByte();
    while (!this.parse(false, Math.max(LARGE_VALUE, this.options.maxRecordBytes))) await this.more();
  }

  /** Reads on, and keeps the bytes that have not been passed. False at the end of the text. */
  async more(): Promise<boolean> {
    if (this.ended) return false;
    const held = this.tape.bytes.subarray(this.at, this.end);
    const hasEnd = held.length > LARGE_VALUE ? endFinder() : undefined;
    const waitsForEnd = hasEnd?.(held) === false;
    const parts = [held];
    let length = held.length;
    // Each try at a value starts from its top, so each gets at least twice the bytes of the last.
    for (let enough = false; !enough;) {
      const next = await this.chunks.next();
      if ((this.ended = next.done === true)) break;
      parts.push(next.value);
      length += next.value.length;
      enough = waitsForEnd ? hasEnd!(next.value) : length >= 2 * held.length;
      if (!enough && waitsForEnd && length > this.options.maxRecordBytes) throw this.tooLong();
    }
    // One byte more, which is the zero that the tape stops at.
    this.tape.bytes = Buffer.concat(parts, length + 1);
    [this.dropped, this.at, this.end] = [this.offset, 0, length];
    return true;
  }

  /** The error for the byte that `peek` gave, or for a problem further on. */
  fault(problem: Problem, at: number = this.at, line: number = this.line): FileError {
    const { file, isLines } = this.options;
    const { bytes } = this.tape;
    if (at >= this.end) return cutShort(file, isLines ? this.line : line);
    if (isConflictMarker(bytes.toString("latin1", at, Math.min(at + 9, this.end)))) return mergeConflict(file, line);
    if (isLines && line > this.line) return badSyntax(file, problem, this.line, `found on line ${line}`);
    const lineEnd = at === 0 ? -1 : Math.max(bytes.lastIndexOf(LF, at - 1), bytes.lastIndexOf(CR, at - 1));
    // The start of a long line is no longer held.
    const isOnLine = isLines || line > this.line;
    const column = bytes.toString("utf8", Math.max(lineEnd + 1, isLines ? this.at : 0), at).length + 1;
    return badSyntax(file, problem, line, isOnLine ? `character ${column}` : `byte ${this.dropped + at + 1}`);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private tooLong(): FileError {
    return recordTooLong(this.options, this.line, false);
  }
}
