// What `init` and `add` write in `cover`.
import { posix } from "node:path";
import { compareText } from "../../findings/words.js";
import { realFile } from "../../input/zip/names.js";
import { partName, uncoveredParts, type Reader } from "../../project/coverage/parts.js";
import { coverTest } from "../../project/coverage/strays.js";
import { uncoveredTables } from "../../project/coverage/uncovered.js";
import type { NewDataset } from "./datasets.js";
import { escapeGlob, exceptions } from "./grouping/globs.js";

/** This many folders of data side by side suggest that the next will be another. */
const FEWEST_SIBLINGS = 3;
const MOST_FOLDERS = 12;

function outermost(folders: readonly string[]): string[] {
  const all = new Set(folders);
  const isInner = (folder: string): boolean =>
    folder.includes("/") && (all.has(posix.dirname(folder)) || isInner(posix.dirname(folder)));
  return [...all].filter((folder) => !isInner(folder)).sort(compareText);
}

/** Puts a parent in the place of many folders below it. The root never stands in, since it holds much besides data. */
function fewFolders(given: readonly string[]): string[] {
  const folders = outermost(given);
  const parents = folders.map((folder) => (folder.includes("/") ? posix.dirname(folder) : folder));
  const siblings = new Map<string, number>();
  for (const parent of parents) siblings.set(parent, (siblings.get(parent) ?? 0) + 1);
  const fewest = folders.length > MOST_FOLDERS ? 1 : FEWEST_SIBLINGS;
  const lifted = folders.map((folder, at) => (siblings.get(parents[at]!)! >= fewest ? parents[at]! : folder));
  return lifted.every((folder, at) => folder === folders[at]) ? folders : fewFolders(lifted);
}

function globsFor(datasets: readonly NewDataset[]): string[] {
  const inside = datasets.filter(({ folder }) => !/^(\.\.(\/|$)|\/|\w:)/.test(folder));
  const atRoot = inside.filter(({ folder }) => folder === ".");
  // Folders that are named by date lie straight in the root.
  if (atRoot.some(({ files }) => files[0]!.includes("/"))) return ["**"];
  const folders = fewFolders(inside.flatMap(({ folder }) => (folder === "." ? [] : folder)));
  return [...(atRoot.length > 0 ? ["*"] : []), ...folders.map((folder) => `${escapeGlob(folder)}/**`)];
}

interface CoverRequest {
  /** All datasets, old and new. */
  all: readonly Reader[];
  unreadable: ReadonlySet<string>;
  /** The entries that `cover` has already. */
  existing?: readonly string[];
}

/**
 * The entries to add to `cover` for the folders of `datasets`, with `!` for the tables that cannot be read. A folder
 * that has other tables, which the user chose to leave out, gets none.
 */
export async function coverEntries(
  root: string,
  datasets: readonly NewDataset[],
  { all, unreadable, existing = [] }: CoverRequest,
): Promise<string[]> {
  const isCovered = await coverTest({ root, cover: existing.filter((entry) => !entry.startsWith("!")) });
  const exclusions = existing.filter((entry) => entry.startsWith("!"));
  const broken = new Set([...unreadable].map(realFile));
  const taken = new Set(all.flatMap(({ files }) => files));
  const [globs, leftOut, partsLeftOut]: [string[], string[], string[]] = [[], [], []];
  for (const glob of globsFor(datasets.filter(({ files }) => !files.every((file) => isCovered(file))))) {
    const project = { root, cover: [glob, ...exclusions] };
    const strays = (await uncoveredTables(project, taken)).map(({ file }) => file);
    const parts = await uncoveredParts(project, all);
    if (![...strays, ...parts.map(({ file }) => file)].every((file) => broken.has(file))) continue;
    globs.push(glob);
    leftOut.push(...strays);
    partsLeftOut.push(...parts.map((part) => `!${partName(part)}`));
  }
  return [...globs, ...exceptions(leftOut, [...taken]), ...partsLeftOut];
}
