// The three forms in which a row waits for its partner. Each ends with the row's cells as they are written.
//
//   form       identity               payload
//   written    reading, shared cells  own cells
//   typed      values                 shared cells, own cells
//   keyed      the key's values       values, shared cells, own cells
//
// Control characters separate the parts and the cells, since parsing JSON would take a fifth of the whole time.
import type { Candidate } from "./matcher.js";
import type { FilledCell } from "../../values/cell.js";
import { COLUMN_TYPES } from "../../values/types.js";

export type Texts = (string | null)[];
export type Written = (FilledCell | null)[];

/** A row's cells as they are written. `shared` ends with those that a long row has beyond the last column. */
export interface Cells {
  shared: Written;
  own: Written;
}

const PART = "\x1e";
/** Goes before each cell, so that a list of one empty cell is not an empty list. */
const CELL = "\x1f";
/** Alone, it is a null. Before a digit, it is a cell of that type. Before JSON, the cell holds a reserved character. */
const ESCAPE = "\x1c";
// eslint-disable-next-line no-control-regex -- the three above, and the one that ends a candidate's identity
const RESERVED = /[\x1c-\x1f]/;

function packedCell(cell: Written[number]): string {
  if (cell === null) return ESCAPE;
  if (typeof cell === "string") return RESERVED.test(cell) ? ESCAPE + JSON.stringify(cell) : cell;
  return ESCAPE + (RESERVED.test(cell.text) ? JSON.stringify(cell) : COLUMN_TYPES.indexOf(cell.type) + cell.text);
}

function unpackedCell(text: string): Written[number] {
  if (text[0] !== ESCAPE) return text;
  if (text === ESCAPE) return null;
  const type = COLUMN_TYPES[Number(text[1])];
  return type ? { type, text: text.slice(2) } : (JSON.parse(text.slice(1)) as FilledCell);
}

function packed(cells: Written): string {
  let text = "";
  for (const cell of cells) text += CELL + packedCell(cell);
  return text;
}

function unpacked(text: string): Written {
  const cells = text.split(CELL).slice(1);
  return text.includes(ESCAPE) ? cells.map(unpackedCell) : cells;
}

/** Equal cells are equal values only if they are read alike, so `reading` stands for how their file is read. */
export function writtenRow({ shared, own }: Cells, reading: number, file: number, line: number): Candidate {
  return { identity: reading + PART + packed(shared), payload: packed(own), file, line };
}

export function typedRow({ identity, payload, file, line }: Candidate, read: (shared: Written) => Texts): Candidate {
  const shared = identity.slice(identity.indexOf(PART) + 1);
  return { identity: packed(read(unpacked(shared))), payload: shared + PART + payload, file, line };
}

/** Undefined when there is no key, or part of it is null: as in SQL, such a key matches no other. */
export function keyedRow({ identity, payload, file, line }: Candidate, key: readonly number[]): Candidate | undefined {
  if (key.length === 0) return undefined;
  const values = unpacked(identity);
  const parts = key.map((at) => values[at] ?? null);
  return parts.includes(null) ? undefined : { identity: packed(parts), payload: identity + PART + payload, file, line };
}

/** Of a keyed row. */
export function valuesOf({ payload }: Candidate): Texts {
  return unpacked(payload.slice(0, payload.indexOf(PART))) as Texts;
}

/** Of a row in any form. */
export function cellsOf({ identity, payload }: Candidate): Cells {
  const [shared, own] = (identity + PART + payload).split(PART).slice(-2).map(unpacked);
  return { shared: shared!, own: own! };
}
