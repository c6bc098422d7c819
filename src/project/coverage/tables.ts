// Which files are tables. `init` and `cover` must agree on it, or a new project would fail its first check.
import { quietly } from "../../findings/file-errors.js";
import { isClearlyTabular } from "../../input/csv/clearly-tabular.js";
import type { ReadOptions, ReadRequest, Row, TableHead } from "../../input/format.js";
import { readTop } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import { textOf } from "../../values/cell.js";

const TABULAR = /\.(csv|tsv|tab|psv)(\.gz)?$/i;
const PERHAPS_TABULAR = /\.(txt|dat)(\.gz)?$/i;
/** Text files whose lines have separators in them without being tables. */
const WELL_KNOWN_TEXT = /(^|\/)(requirements|constraints|robots|licen[cs]e|readme|notice|cmakelists)[^/]*$/i;
/** Dependencies, the `._` metadata files of macOS, and the lock files of spreadsheets. */
const NEVER_DATA = /(^|\/)((node_modules|\.git|site-packages|__MACOSX)(\/|$)|\._|~\$)/;
const ROWS_READ = 100;
const BYTES_GLANCED = 8192;

export type TableTop = TableHead & { rows: Row[] };

/** A file that may be data. */
export interface Candidate {
  /** Relative to the folder of the config, with `/` between names. */
  file: string;
  /** Whether its extension or the user says that it is a table. If not, its content decides. */
  vouched: boolean;
}

export function isNeverData(path: string): boolean {
  return NEVER_DATA.test(path);
}

export function hasDataExtension(file: string): boolean {
  return TABULAR.test(file) || PERHAPS_TABULAR.test(file);
}

export function candidateOf(file: string): Candidate {
  return { file, vouched: TABULAR.test(file) };
}

/** Rules out most prose from its first two lines, which is far quicker than detecting a dialect. */
function mayBeTable({ randomAccess }: Input): boolean {
  const text = quietly(() => randomAccess && Buffer.from(randomAccess.read(0, BYTES_GLANCED)).toString("latin1"));
  // Gzip and UTF-16 have NUL bytes, and cannot be judged here.
  if (text === undefined || text.includes("\0")) return true;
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

/** Files that follow each other are mostly written alike, and are then read much faster. */
let lastHead: ReadRequest["sibling"];

/** The first rows of a file, or undefined for one that never claimed to be a table and is not one. It may throw a `FileError`. */
export async function tableTop(
  input: Input,
  vouched: boolean,
  options: ReadOptions = {},
): Promise<TableTop | undefined> {
  if (!vouched && (WELL_KNOWN_TEXT.test(input.name) || !mayBeTable(input))) return undefined;
  const table = await readTop(input, { options, sibling: lastHead }, ROWS_READ);
  lastHead = { header: table.header, width: table.width, source: table.source };
  if (vouched) return table;
  const rows = table.rows.map(({ cells, line }) => ({ cells: cells.map(textOf), line }));
  return isClearlyTabular(table, rows) ? table : undefined;
}
