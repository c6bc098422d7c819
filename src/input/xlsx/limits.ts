// What a workbook may hold. docs/reading.md states each of these.
const MIB = 1024 * 1024;

/** Excel's own grid, which ends at XFD1048576. */
export const MOST_ROWS: number = 1_048_576;
export const MOST_COLUMNS: number = 16_384;
/** Excel stops at 32,767, but other writers do not. */
export const MOST_CELL_CHARACTERS: number = MIB;
export const MOST_SHARED_STRING_BYTES: number = 1024 * MIB;
/** Of the styles, and of the lists of sheets and parts. */
export const MOST_INDEX_BYTES: number = 64 * MIB;
export const MOST_INDEX_ENTRIES: number = 200_000;
export const MOST_XML_DEPTH: number = 64;
/** The parser holds everything from one tag to the next. */
export const MOST_CHARACTERS_BETWEEN_TAGS: number = 2 * MIB;
/** A table may have this many empty cells, and `EMPTY_CELLS_PER_VALUE` more for each value. They cost time, but no bytes. */
export const FREE_EMPTY_CELLS: number = 50_000_000;
export const EMPTY_CELLS_PER_VALUE: number = 200;
/** Likewise for text, since a few bytes can stand for a long shared string. */
export const FREE_CHARACTERS: number = 1024 * MIB;
export const CHARACTERS_PER_VALUE: number = 1000;
