/*
 * AssemblyScript. Counts the cell classes of ordinary rows, sixteen bytes at a time.
 *
 * It is only an optimisation. It stops before any row that it is unsure of, with nothing of that row counted, and
 * src/input/csv/fast/scanner.ts reads that row. To classify an unusual cell it calls the host (the JavaScript side).
 * src/input/csv/fast/kernel.ts sets the globals and fills the tables. A "kind" is the number of a cell class or null.
 */

export { follow, STATES, TRANSITIONS } from "./automaton";
export { fillTables, NUMBERS, readNumbers, VALUE_ENDS } from "./numbers";

/** Asks the host for the kind of a cell. -1 leaves the row to the scanner. */
declare function kindAt(column: i32, start: i32, end: i32): i32;

/* eslint-disable prefer-const -- the host assigns these */
export let width: i32 = 0;
export let delimiter: i32 = 0;
export let quote: i32 = 0;
/** The quote in strict mode, where it ends an unquoted cell too; else the delimiter again. */
export let stray: i32 = 0;
export let trailing: i32 = 0;
export let longest: i32 = 0;
/** A row of several lines with this many delimiters may be rows that stray quotes have fused. */
export let fusedDelimiters: i32 = 0;
/** A row that ends in this byte is left to the scanner. -1 for none. */
export let lastByte: i32 = 0;
/** The length and first four bytes of the header's first cell. */
export let headerLength: i32 = 0;
export let headerStart: i32 = 0;
/** Kinds. `doubledText` is -1 where a doubled quote does not make a cell text. */
export let empty: i32 = 0;
export let text: i32 = 0;
export let doubledText: i32 = 0;
export let integer: i32 = 0;
export let zeros: i32 = 0;
export let decimal: i32 = 0;
export let decimalOrGrouped: i32 = 0;
export let date: i32 = 0;
export let datetime: i32 = 0;
export let spacedDatetime: i32 = 0;
/** How many rows the table at BATCH holds, or 0 when no visitor wants to know where cells are. */
export let capacity: i32 = 0;
/* eslint-enable prefer-const */

/** How many rows and lines the last call of `skim` consumed. */
export let rows: i32 = 0;
export let lines: i32 = 0;

/** The memory layout, in byte offsets. The text starts at 0, and the tables follow it. */
export const TEXT_BYTES: i32 = 0x210000;
/**
 * For each first byte of a cell: 1 if a null token starts with it, 2 if a row that does is left to the scanner, and 4 if
 * such a cell may be null in only some columns, so that its kind cannot be cached.
 */
export const FIRSTS: i32 = 0x210000;
export const WORD_LENGTHS: i32 = 0x210100;
export const NAMES: i32 = 0x211000;
/** A cache of 1,024 short cells: eight bytes of text and length, then the kind. */
export const WORDS: i32 = 0x219000;
/** For each column: 0 if it has no formats of its own, or else one of the three below. */
export const OWN: i32 = 0x220000;
/** The column's formats leave nothing as it is, or plain integers, or ISO dates and timestamps. */
export const KEEPS_NOTHING: i32 = 1;
export const KEEPS_INTEGERS: i32 = 2;
export const KEEPS_MOMENTS: i32 = 3;
export const MOST_COLUMNS: i32 = 0x8000;
const ROW_SLOTS: i32 = 0x228000;
/** Indexed by kind, then column. Zero while the host still needs examples; after that, the count plus one. */
export const COUNTS: i32 = 0x250000;
export const SLOTS: i32 = 0x100000;
/** For each column: the offset in BATCH of the list of its cells' starts, or 0 if it is not watched. */
export const WATCHED: i32 = 0x650000;
/** Where the rows and their watched cells are. src/input/csv/fast/kernel-batch.ts describes the table. */
export const BATCH: i32 = 0x670000;
export const BATCH_NUMBERS: i32 = 0x40000;
// The tables of numbers.ts and automaton.ts come after it.

const LF: i32 = 10;
const CR: i32 = 13;
const EQUALS: i32 = 61;
const SCRAMBLE: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

function byteAt(at: i32): i32 {
  return <i32>load<u8>(at);
}

function nonDigits(at: i32): i32 {
  return i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(48)), i8x16.splat(9)));
}

function twoDigits(at: i32): i32 {
  return byteAt(at) * 10 + byteAt(at + 1) - 11 * 48;
}

function asked(column: i32, start: i32, end: i32): i32 {
  const length = end - start;
  if (length > 7 || load<u8>(byteAt(start), FIRSTS) & 4) return kindAt(column, start, end);
  const word = (load<u64>(start) & ((u64(1) << u64(8 * length)) - 1)) | (u64(length) << 56);
  const slot = WORDS + (i32((word * SCRAMBLE) >> 54) << 4);
  if (load<u64>(slot) !== word) {
    store<i32>(slot, kindAt(column, start, end), 8);
    store<u64>(slot, word);
  }
  return load<i32>(slot, 8);
}

/** `others` has a bit for each byte that is not a digit. The 29th of February is left to the host. */
function isoKind(start: i32, length: i32, others: i32): i32 {
  if ((others & 0x3ff) !== 0x90 || byteAt(start + 4) !== 45 || byteAt(start + 7) !== 45) return -1;
  const month = twoDigits(start + 5);
  const day = twoDigits(start + 8);
  // Two bits a month, for its days past 28.
  if (<u32>(month - 1) > 11 || <u32>(day - 1) >= <u32>(28 + ((0x3bbeecc >> (2 * month)) & 3))) return -1;
  if (length === 10) return date;
  const joint = byteAt(start + 10);
  if (length !== 19 && (length !== 20 || byteAt(start + 19) !== 90 || joint !== 84)) return -1;
  if ((others & 0x7fc00) !== 0x12400 || (joint !== 84 && joint !== 32)) return -1;
  if (byteAt(start + 13) !== 58 || byteAt(start + 16) !== 58) return -1;
  if (twoDigits(start + 11) >= 24 || byteAt(start + 14) >= 54 || byteAt(start + 17) >= 54) return -1;
  return joint === 84 ? datetime : spacedDatetime;
}

/** Up to 14 digits with no leading zero, after a minus or none. The host tells null tokens apart. */
function isPlainInteger(start: i32, length: i32): bool {
  const first = byteAt(start);
  const minus = i32(first === 45);
  if (length > 14 || length === minus || load<u8>(first, FIRSTS) & 1) return false;
  if (byteAt(start + minus) === 48 && length - minus > 1) return false;
  return (nonDigits(start) & ((1 << length) - 1) & ~minus) === 0;
}

/** For a column that has formats of its own. `own` is its entry in OWN. */
function ownKind(own: i32, column: i32, start: i32, end: i32): i32 {
  const length = end - start;
  if (own === KEEPS_INTEGERS && isPlainInteger(start, length)) return integer;
  const mayBeIso = own === KEEPS_MOMENTS && length >= 10 && length <= 20 && !(load<u8>(byteAt(start), FIRSTS) & 1);
  const iso = mayBeIso ? isoKind(start, length, nonDigits(start) | (nonDigits(start + 16) << 16)) : -1;
  return iso >= 0 ? iso : kindAt(column, start, end);
}

function kindOf(column: i32, start: i32, end: i32): i32 {
  const length = end - start;
  if (length === 0) return empty;
  const own = load<u8>(column, OWN);
  if (own) return ownKind(own, column, start, end);
  const head = load<i32>(start);
  const first = head & 0xff;
  if (load<u8>(first, FIRSTS) & 1) return asked(column, start, end);
  if (first > 57) {
    const letters = ((head & 31) << 10) | ((head >> 3) & 0x3e0) | ((head >> 16) & 31);
    const word = i32(length < 16) & (((<i32>load<u16>((letters >> 5) << 1, WORD_LENGTHS)) | 2) >> length);
    const named = i32(length > 7) & (<i32>load<u8>(letters, NAMES));
    return word | named | i32(first === 0xe2) | i32(byteAt(end - 1) <= 32) ? asked(column, start, end) : text;
  }
  if (length > 31) return kindAt(column, start, end);
  const minus = i32(first === 45);
  const others = (nonDigits(start) | (nonDigits(start + 16) << 16)) & ((1 << length) - 1) & ~minus;
  const zero = i32(byteAt(start + minus) === 48);
  if (others === 0) {
    const padded = zero & i32(length - minus > 1);
    if ((minus & (padded | i32(length === 1))) | i32(length > 15)) return asked(column, start, end);
    return select<i32>(zeros, integer, padded);
  }
  const mark = ctz(others);
  const digits = mark - minus;
  if (others === 1 << mark && byteAt(start + mark) === 46 && digits > 0 && mark < length - 1) {
    if (zero & i32(digits > 1)) return asked(column, start, end);
    return select<i32>(decimalOrGrouped, decimal, i32(length - mark === 4) & i32(digits <= 3) & (zero ^ 1));
  }
  const iso = length >= 10 && !minus ? isoKind(start, length, others) : -1;
  return iso >= 0 ? iso : asked(column, start, end);
}

/** The offset of the next byte that is `mark`, `other` or a line end. The text ends in a line end. */
function find(from: i32, mark: v128, other: v128): i32 {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const ends = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
    const found = i8x16.bitmask(v128.or(ends, v128.or(i8x16.eq(bytes, mark), i8x16.eq(bytes, other))));
    if (found) return at + ctz(found);
    at += 16;
  }
}

function countOf(mark: v128, from: i32, to: i32): i32 {
  let count = 0;
  for (let at = from; at < to; at += 16)
    count += popcnt(i8x16.bitmask(i8x16.eq(v128.load(at), mark)) & ((1 << min(16, to - at)) - 1));
  return count;
}

function isHeaderStart(start: i32, length: i32): bool {
  return length === headerLength && (load<i32>(start) & (length < 4 ? (1 << (8 * length)) - 1 : -1)) === headerStart;
}

/** Counts the rows that start in `[from, until)`, in text that ends at `limit`, and returns where it stopped. */
export function skim(from: i32, until: i32, limit: i32): i32 {
  const delimiters = i8x16.splat(<i8>delimiter);
  const strays = i8x16.splat(<i8>stray);
  const quotes = i8x16.splat(<i8>quote);
  const columns = width;
  let row = from;
  const listBytes = capacity << 2;
  const mostRows = capacity > 0 ? capacity : i32.MAX_VALUE;
  rows = lines = 0;
  while (row < until && rows < mostRows) {
    let at = row;
    let column = 0;
    let breaks = 0;
    let filled = 0;
    let byte = delimiter;
    let end = row;
    for (; column < columns && byte === delimiter; column++) {
      let start = at;
      let kind = 0;
      if (byteAt(at) === quote) {
        let doubled = false;
        start = ++at;
        while (at < limit) {
          at = inline.always(find(at, quotes, quotes));
          byte = byteAt(at++);
          if (byte !== quote) breaks += i32(byte === LF || byteAt(at) !== LF);
          else if (byteAt(at) !== quote) break;
          else {
            doubled = true;
            at++;
          }
        }
        if (at >= limit) break;
        end = at - 1;
        if (doubled)
          kind =
            load<u8>(column, OWN) || doubledText < 0 || byteAt(start) === EQUALS || byteAt(start) === quote ? -1 : 1;
      } else end = at = inline.always(find(at, delimiters, strays));
      if (listBytes) {
        const list = load<i32>(column << 2, WATCHED);
        if (list) {
          store<i32>(list + (rows << 2), kind === 0 ? start : ~start, BATCH);
          store<i32>(list + listBytes + (rows << 2), end, BATCH);
        }
      }
      kind = kind === 0 ? inline.always(kindOf(column, start, end)) : kind > 0 ? doubledText : -1;
      const first = byteAt(start);
      if (column === 0 && (load<u8>(first, FIRSTS) & 2 || isHeaderStart(start, end - start))) break;
      // Any of these first bytes shows that the row is not blank.
      filled |=
        i32(end > start) &
        (i32(<u32>(first - 33) < 94) | i32(<u32>(first - 0xc3) < 30) | i32(<u32>(first - 0xe4) < 11));
      const slot = kind * columns + column;
      if (<u32>kind >= 0x8000 || slot >= SLOTS) break;
      const count = load<i32>(slot << 2, COUNTS);
      if (count === 0) break;
      store<i32>(slot << 2, count + 1, COUNTS);
      store<i32>(column << 2, slot << 2, ROW_SLOTS);
      byte = byteAt(at++);
    }
    if (column === columns && byte === delimiter && trailing) byte = byteAt(at++);
    const inDoubt =
      (end > 0 && byteAt(end - 1) === lastByte) || (breaks > 0 && countOf(delimiters, row, at) >= fusedDelimiters);
    if (column < columns || inDoubt || (byte !== LF && byte !== CR) || !filled || at - row > longest) {
      while (column-- > 0) {
        const slot = load<i32>(column << 2, ROW_SLOTS);
        store<i32>(slot, load<i32>(slot, COUNTS) - 1, COUNTS);
      }
      break;
    }
    if (listBytes) {
      store<i32>(rows << 2, lines, BATCH);
      store<i32>(listBytes + (rows << 2), row, BATCH);
    }
    row = at + i32(byte === CR && at < limit && byteAt(at) === LF);
    rows++;
    lines += breaks + 1;
  }
  return row;
}
