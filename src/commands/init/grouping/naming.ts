import { foldName, nameProblem } from "../../../config/names.js";

/** In code points. At four bytes each, a file name of 255 bytes still has room for a suffix. */
const LONGEST_NAME = 48;
const GENERIC_WORD = /^(part|chunk|batch|shard|data|file|year|month|week|day|date|dt|hour|[a-z])$/i;
const SAYS_ONLY_WHEN = /^(latest|current|newest)$/i;

/** The words of one folder or file name that can go into a dataset's name. `\0` marks a stamp. */
function wordsOf(segment: string): string {
  const name = segment
    .normalize("NFC")
    .replace(/[-_. ]*\0(?:[-_. ]*[a-z]?\0)*/gi, "\0")
    .replace(/\0[-_. ]*/g, "_")
    .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "_")
    .replace(/^[-_]+|[-_]+$/g, "");
  return segment.includes("\0") && GENERIC_WORD.test(name) ? "" : name;
}

/** Names for a path, shortest first: `daily`, `data_daily`, and at last `data_daily_csv`. */
function candidateNames(outline: string): string[] {
  const [, stem = "", extension = ""] = /^(.*?)(\.[^./\0]*(?:\.gz|\.zst)?)?$/is.exec(outline)!;
  const words = stem.split("/").map(wordsOf).filter(Boolean);
  const names = words.map((_, at): string => words.slice(-at - 1).join("_"));
  if (names.length > 1 && SAYS_ONLY_WHEN.test(names[0]!)) names.shift();
  const [shortest = "data"] = names;
  const lastResorts = [wordsOf(extension) || "file", ...(outline.includes("\0") ? ["files"] : [])];
  return [shortest, ...names.slice(1), ...lastResorts.map((word) => `${shortest}_${word}`)].map((name): string => {
    const cut = [...name].slice(0, LONGEST_NAME).join("");
    return nameProblem(cut) ? `${cut}_data` : cut;
  });
}

/** A safe name for each outline: the shortest that tells it from the others, and from the names in use. */
export function datasetNames(outlines: string[], inUse: readonly string[] = []): string[] {
  const options = outlines.map(candidateNames);
  const uses = new Map(inUse.map((name) => [foldName(name), 1]));
  for (const names of options) {
    for (const name of new Set(names.map(foldName))) uses.set(name, (uses.get(name) ?? 0) + 1);
  }
  const taken = new Set(inUse.map(foldName));
  return options.map((names): string => {
    const base = names.find((name): boolean => uses.get(foldName(name)) === 1) ?? names[0]!;
    let name = base;
    for (let count = 2; taken.has(foldName(name)); count++) name = `${base}_${count}`;
    taken.add(foldName(name));
    return name;
  });
}
