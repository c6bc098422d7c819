// The globs that a person would write for some files.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import picomatch from "picomatch";
import { findInputs } from "../../../dataset/files.js";
import { compareText } from "../../../findings/words.js";
import { bucketsOf, pathParts, seriesKey, splitEnding } from "./series.js";
import { isDate, stampGlob, stampMask } from "./stamps.js";

export interface Pattern {
  /** The plainest first. */
  globs: string[];
  /** The path with `\0` for each part that varies. The dataset's name comes from it. */
  outline: string;
}

const SEPARATOR = /(?<=[-_. ])|(?=[-_. ])/;

/** Escapes part of a glob. Unlike tinyglobby's escapePath it always escapes `!` and `+`, since a `(` may follow. */
export function escapeGlob(text: string): string {
  return text.replace(/[\\*?[\]{}()!+@|]/g, "\\$&");
}

function endingGlob(files: readonly string[]): string {
  const endings = [...new Set(files.map((file) => splitEnding(file)[1]))].sort(compareText);
  if (endings.length === 1) return endings[0]!;
  const packing = [".gz", ".zst"].find((each) => endings.length === 2 && endings[1] === endings[0] + each);
  if (packing) return `${endings[0]}{,${packing}}`;
  return `.{${endings.map((ending) => ending.slice(1)).join(",")}}`;
}

/** For files whose paths differ only in their stamps. It has no glob when no stamp is likely to vary. */
export function seriesPattern(files: readonly string[]): Pattern {
  const split = files.map(pathParts);
  const parts = split[0]!;
  const stampsAt = (index: number): string[] => split.map((each): string => each[index]!);
  // A constant number before the first date or difference is part of the name (covid19, s3/). After it, it is a
  // month or a part number that has yet to change.
  const first = parts.findIndex((part, at) => at % 2 === 1 && (isDate(part) || new Set(stampsAt(at)).size > 1));
  const joined = (text: (part: string) => string, stamp: (stamps: string[]) => string): string =>
    parts.map((part, at) => (first !== -1 && at >= first && at % 2 === 1 ? stamp(stampsAt(at)) : text(part))).join("");
  const globs = [stampGlob, stampMask].map(
    (stamp) => joined(escapeGlob, stamp).replace(/\*+/g, "*") + endingGlob(files),
  );
  return { globs: first === -1 ? [] : globs, outline: joined(String, () => "\0") + splitEnding(files[0]!)[1] };
}

function commonStart(lists: readonly string[][]): string[] {
  // At least one word is left for the `*`.
  const most = lists.reduce((least, list) => Math.min(least, list.length - 1), Infinity);
  const end = lists[0]!.findIndex((word, at) => at >= most || lists.some((list) => list[at] !== word));
  return lists[0]!.slice(0, end);
}

/** For files in one folder: `*`, between the words that all their names start and end with. */
export function folderPattern(files: readonly string[]): Pattern {
  const names = files.map((file) => splitEnding(posix.basename(file))[0].split(SEPARATOR));
  const start = commonStart(names);
  const end = commonStart(names.map((words) => words.slice(start.length).reverse())).reverse();
  const before = files[0]!.slice(0, files[0]!.lastIndexOf("/") + 1) + start.join("");
  const glob = `${escapeGlob(before)}*${escapeGlob(end.join(""))}${endingGlob(files)}`;
  return { globs: [glob], outline: `${before}\0${end.join("")}${splitEnding(files[0]!)[1]}` };
}

/** A `path` entry that names a file is that file, so `!north.csv` cannot exclude `north.csv` while both exist. */
function unlikeAFile(root: string, entry: string): string {
  return existsSync(join(root, entry)) ? `!./${entry.slice(1)}` : entry;
}

/** `!` entries for `others`. A series among them gets a glob, so that its later files are left out too. */
export function exceptions(others: readonly string[], kept: readonly string[]): string[] {
  return bucketsOf(others, (file) => seriesKey(file)).flatMap((series): string[] => {
    const [glob] = series.length > 2 ? seriesPattern(series).globs : [];
    const matches = glob === undefined ? undefined : picomatch(glob);
    const fits = matches && series.every((file) => matches(file)) && !kept.some((file) => matches(file));
    return (fits ? [glob!] : series.map(escapeGlob)).map((entry) => `!${entry}`);
  });
}

/**
 * The first of `globs` that matches the files and no other, or else the plainest with its exceptions. Undefined when
 * there would be more than `mostExceptions`. It may also match `harmless` files.
 */
export async function pathFor(
  root: string,
  files: readonly string[],
  globs: readonly string[],
  { harmless, mostExceptions }: { harmless: ReadonlySet<string>; mostExceptions: number },
): Promise<string | string[] | undefined> {
  let withExceptions: string[] | undefined;
  for (const glob of new Set(globs)) {
    const matched = new Set((await findInputs(root, [glob], "")).inputs.map(({ name }) => name));
    if (!files.every((file) => matched.delete(file))) continue;
    const others = [...matched].filter((file) => !harmless.has(file));
    if (others.length === 0) return glob;
    withExceptions ??= [glob, ...exceptions(others, files).map((entry) => unlikeAFile(root, entry))];
  }
  return withExceptions && withExceptions.length - 1 <= mostExceptions ? withExceptions : undefined;
}
