import { quietly } from "../../findings/file-errors.js";
import { compressionOf } from "../compression.js";
import type { TextRow, TableHead } from "../format.js";
import type { Input } from "../input.js";

const FEWEST_CONVINCING_ROWS = 2;
const LONGEST_CONVINCING_HEADER_WORDS = 4;
const BYTES_GLANCED = 8192;

/** Rules out most prose from its first two lines, which is far quicker than detecting a dialect. */
export function mayBeTable({ randomAccess }: Input): boolean {
  const bytes = quietly(() => randomAccess && Buffer.from(randomAccess.read(0, BYTES_GLANCED)));
  // Compressed bytes cannot be judged here, nor can UTF-16, which has NUL bytes.
  if (bytes === undefined || compressionOf(bytes) || bytes.includes(0)) return true;
  const text = bytes.toString("latin1");
  const lines = text
    .replace(/"[^"]*"/g, "")
    .split(/[\r\n]+/)
    .filter(Boolean);
  // Comments, or lines too long to see the end of, need the full reader.
  if (lines[0]?.startsWith("#") || (lines.length < 3 && text.length === BYTES_GLANCED)) return true;
  const [first = "", second = ""] = lines;
  const count = (line: string, mark: string): number => line.split(mark).length - 1;
  return [...",;|\t:"].some((mark) => first.includes(mark) && (!second || count(first, mark) === count(second, mark)));
}

/** Whether a file of an unknown kind is surely a table. Prose, logs and lists split too, but not into even rows under short, distinct names. */
export function isClearlyTabular({ source, header, width }: TableHead, rows: TextRow[]): boolean {
  if (width < 2 || source.skip_rows > 0 || !/^([,;|\t]|\|\||::)$/.test(source.delimiter)) return false;
  if (rows.some(({ cells }): boolean => cells.length !== width)) return false;
  if (header === null) return width > 2 && rows.length >= FEWEST_CONVINCING_ROWS;
  const areDistinct = new Set(header).size === width;
  // Names such as `agency_id` convince by themselves, however few the rows.
  if (
    areDistinct &&
    header.every((name) => /^[a-z]\w*$/i.test(name)) &&
    header.some((name) => /_|[a-z][A-Z]/.test(name))
  )
    return true;
  // A space after the separator is how sentences use commas.
  if (/[,;]/.test(source.delimiter) && source.trim) return false;
  const isName = (text: string): boolean =>
    /^\S(.*[^.!?])?$/.test(text) && text.split(" ").length <= LONGEST_CONVINCING_HEADER_WORDS;
  const hasNames = areDistinct && header.every(isName);
  if (rows.length < FEWEST_CONVINCING_ROWS) return hasNames && rows.length > 0 && width > 2;
  // A table of text with no header has its first row taken for one. Even rows of several cells are then the evidence.
  return hasNames || (width > 2 && rows.length > FEWEST_CONVINCING_ROWS);
}
