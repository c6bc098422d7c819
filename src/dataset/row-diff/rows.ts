// The three forms in which a row waits for its partner. Its payload always ends with its cells as they are written.
//
//   form       identity               payload
//   written    reading, shared cells  own cells
//   typed      values                 shared cells, own cells
//   keyed      the key's values       values, shared cells, own cells
//
// Each part is JSON, and tabs separate the parts.
import type { Candidate } from "./matcher.js";

export type Texts = (string | null)[];

/** A row's cells as they are written. `shared` ends with those that a long row has beyond the last column. */
export interface Cells {
  shared: Texts;
  own: Texts;
}

const parse = (json: string): Texts => JSON.parse(json) as Texts;

/** Equal cells are equal values only if they are read alike, so `reading` stands for how their file is read. */
export function writtenRow({ shared, own }: Cells, reading: number, file: number, line: number): Candidate {
  const payload = own.length > 0 ? JSON.stringify(own) : "[]";
  return { identity: `${reading}\t${JSON.stringify(shared)}`, payload, file, line };
}

export function typedRow({ identity, payload, file, line }: Candidate, read: (shared: Texts) => Texts): Candidate {
  const shared = identity.slice(identity.indexOf("\t") + 1);
  return { identity: JSON.stringify(read(parse(shared))), payload: `${shared}\t${payload}`, file, line };
}

/** Undefined when part of the key is null: as in SQL, such a key matches no other. */
export function keyedRow({ identity, payload, file, line }: Candidate, key: readonly number[]): Candidate | undefined {
  const values = parse(identity);
  const parts = key.map((at) => values[at]);
  if (parts.length === 0 || parts.includes(null)) return undefined;
  return { identity: JSON.stringify(parts), payload: `${identity}\t${payload}`, file, line };
}

/** Of a keyed row. */
export function valuesOf({ payload }: Candidate): Texts {
  return parse(payload.slice(0, payload.indexOf("\t")));
}

/** Of a row in any form. */
export function cellsOf({ identity, payload }: Candidate): Cells {
  const [shared, own] = `${identity}\t${payload}`.split("\t").slice(-2).map(parse);
  return { shared: shared!, own: own! };
}
