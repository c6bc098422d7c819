import { isAscii, isUtf8 } from "node:buffer";
import { readSync } from "node:fs";
import { compressionOf } from "../../compression.js";
import { withFile, type RandomAccess } from "../../input.js";
import type { SplitLimits, Syntax } from "../syntax.js";
import { closeLastLine, LONGEST_SCANNED, Scanner, SLACK, wholeLines, type Stop, type Taker } from "./scanner.js";

/** A stretch of a UTF-8 file. It owns the records that start in it, and reads on past its end to finish the last. */
export interface FileRange {
  path: string;
  start: number;
  end: number;
  /** Whether a record is known to start at `start`. Otherwise the first start at or after it is guessed. */
  exact: boolean;
  /** How many cells a usual record has, which guides that guess. */
  width: number;
  syntax: Syntax;
  limits: SplitLimits;
  bufferBytes: number;
}

export interface ScannedRange {
  /** The offsets of its first record, and of the first record after it. */
  start: number;
  end: number;
  lines: number;
  ascii: boolean;
}

/** Something faster than the scanner, for the records that it is sure of. */
export interface Shortcut {
  /** The buffer that the text must be read into, which holds the longest scanned record. */
  bytes: Buffer;
  /** Deals with records that start before `until`, as far as it can, and moves the scanner past them. */
  advance(scanner: Scanner, until: number, limit: number): void;
}

const GUESSES = 64;
const RECORDS_TRIED = 3;
const GUESS_BYTES = 256 * 1024;

/** The offset just past each line end of `bytes[0, length)`. */
function* lineStarts(bytes: Uint8Array, length: number): Generator<number> {
  for (let at = 0; at < length; at++) if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) yield at + 1;
}

/** Where a physical line starts in a file that is stored as plain text, if that is near its top. */
export function offsetOfLine(file: RandomAccess, line: number): number | undefined {
  for (const size of [GUESS_BYTES, 4 * LONGEST_SCANNED]) {
    const bytes = file.read(0, size);
    if (compressionOf(bytes)) return undefined;
    let left = line - 1;
    for (const start of lineStarts(bytes, wholeLines(bytes, bytes.length))) if (--left === 0) return start;
  }
  return undefined;
}

let spare: Buffer = Buffer.alloc(0);

/** One buffer serves every range that a thread reads. */
function bufferOf(size: number): Buffer {
  if (spare.length < size + SLACK + 1) spare = Buffer.allocUnsafeSlow(size + SLACK + 1);
  return spare;
}

/** A line may start inside a quoted cell, so this prefers one from which a few records have the usual width. */
function guessStart(descriptor: number, range: FileRange): number | undefined {
  const bytes = bufferOf(GUESS_BYTES);
  const limit = wholeLines(bytes, readSync(descriptor, bytes, 0, GUESS_BYTES, range.start - 1));
  const scanner = new Scanner(range.syntax, { ...range.limits, firstLine: 0 });
  let first: number | undefined;
  let tried = 0;
  for (const start of lineStarts(bytes, limit)) {
    first ??= start;
    let good = 0;
    scanner.load(bytes, start, limit);
    const stop = scanner.run(({ count }) => count === range.width && ++good < RECORDS_TRIED);
    if (good === RECORDS_TRIED || (good > 0 && stop === "more")) return range.start - 1 + start;
    if (++tried === GUESSES) break;
  }
  return first === undefined ? undefined : range.start - 1 + first;
}

/**
 * Scans a range, with lines counted from 0. Undefined when it has anything irregular: bytes that are not UTF-8,
 * or a record that the scanner does not cover. `otherwise` gets the records that `take` declines, and says
 * whether it could deal with them.
 */
export function scanRange(
  range: FileRange,
  take: Taker,
  otherwise: (scanner: Scanner) => boolean,
  shortcut?: Shortcut,
): ScannedRange | undefined {
  return withFile(range.path, (descriptor) => {
    const start = range.exact ? range.start : guessStart(descriptor, range);
    if (start === undefined) return undefined;
    const scanner = new Scanner(range.syntax, { ...range.limits, firstLine: 0 });
    let [offset, size, ascii] = [start, range.bufferBytes, true];
    while (offset < range.end) {
      const bytes = shortcut?.bytes ?? bufferOf(size);
      const length = readSync(descriptor, bytes, 0, size, offset);
      if (length === 0) break;
      const last = length < size;
      const limit = last ? closeLastLine(bytes, length) : wholeLines(bytes, length);
      if (!isAscii(bytes.subarray(0, limit))) {
        if (!isUtf8(bytes.subarray(0, limit))) return undefined;
        ascii = false;
      }
      scanner.load(bytes, 0, limit);
      const until = Math.min(limit, range.end - offset);
      let stop: Stop = "more";
      for (let from = -1; stop !== "uncovered" && scanner.at > from && scanner.at < until;) {
        shortcut?.advance(scanner, until, limit);
        from = scanner.at;
        stop = scanner.run(take, shortcut ? Math.min(until, from + 1) : until);
        if (stop === "record" && !otherwise(scanner)) return undefined;
      }
      if (stop === "uncovered" || (scanner.at === 0 && (last || size > LONGEST_SCANNED))) return undefined;
      size = scanner.at === 0 ? Math.min(2 * size, LONGEST_SCANNED + 1) : range.bufferBytes;
      offset += Math.min(scanner.at, length);
    }
    return { start, end: offset, lines: scanner.nextLine, ascii };
  });
}
