import { basename, isAbsolute, posix, sep } from "node:path";
import { quoted } from "../../findings/words.js";
import { withoutExtension } from "../../input/file-names.js";
import { warning, type Note } from "../document.js";

export interface Named {
  name: string | null;
  note?: Note;
}

/** A distinct name for each header. Generated names do not use the index, so inserting a column keeps them. */
export function nameColumns(headers: readonly (string | null)[]): Named[] {
  const taken = new Set(headers);
  const counts = new Map<string, number>();
  const seen = new Set<string>();
  const free = (stem: string): string => {
    let count = counts.get(stem) ?? 1;
    const name = (): string => (count === 1 ? stem : `${stem}_${count}`);
    while (taken.has(name())) count++;
    counts.set(stem, count);
    taken.add(name());
    return name();
  };
  const advice = "Name it with an override by columnIndex and set: { name }.";
  return headers.map((header) => {
    if (header === null) return { name: null };
    if (header.trim() === "") {
      const name = free("unnamed");
      const message = `The header is blank, so the column is called ${quoted(name)}. ${advice}`;
      return { name, note: warning("blank_header", message) };
    }
    if (!seen.has(header)) return seen.add(header) && { name: header };
    const name = free(header);
    const message = `The header ${quoted(header)} is repeated, so this column is called ${quoted(name)}. ${advice}`;
    return { name, note: warning("duplicate_header", message, { header }) };
  });
}

/** A path that says nothing of this machine: as given when it is relative, else its last part. */
export function portablePath(path: string): string {
  return isAbsolute(path) ? basename(path) : posix.normalize(path.replaceAll(sep, "/") || ".");
}

/** `data/orders.csv.gz` → `orders`. */
export function datasetName(path: string): string {
  const stem = withoutExtension(basename(path));
  return stem === "" || stem === "-" ? "data" : stem;
}
