import { editDistance } from "../findings/nearest.js";
import { headerKeys } from "../stats/headers.js";
import { widest } from "../values/types.js";
import type { Column } from "./document.js";

type Matchable = Pick<Column, "name" | "header" | "type" | "provisional">;

interface MatchOptions {
  /** Whether both sides have headers. */
  headers: boolean;
  /** Whether what is left over pairs up by index. */
  byPosition: boolean;
}

// Comparing every pair of names is quadratic; past this many pairs only names with the same letters and digits are renames.
const MOST_PAIRS = 40_000;
const LONGEST_WORD = 40;

function wordsOf(name: string): string[] {
  const spaced = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  // By way of upper case, so that ß folds to ss.
  const folded = spaced.toUpperCase().toLowerCase();
  return folded.match(/\p{L}+|\p{N}+/gu) ?? [];
}

/** `lat` and `latitude`, `incidence` and `incident`; never `2023` and `2024`, or `min` and `max`. */
function nearWords(a: string, b: string): boolean {
  if (a === b) return true;
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  if (/\p{N}/u.test(a) || short.length < 3 || long.length > LONGEST_WORD || a[0] !== b[0]) return false;
  return long.startsWith(short) || (long.length >= 5 && editDistance(a, b) <= long.length / 4);
}

/** `qty` and `quantity`. */
function abbreviates(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  let at = 0;
  for (const letter of long) if (letter === short[at]) at++;
  return short.length >= 3 && at === short.length && a[0] === b[0] && a.at(-1) === b.at(-1) && !/\p{N}/u.test(a);
}

/** How sure a rename is, from 0 (not at all). The less alike the names, the more else must agree. */
function likeness(a: string[], b: string[], sameKind: boolean, samePlace: boolean): number {
  if (!sameKind || a.length === 0 || b.length === 0) return 0;
  const pairwise = (alike: (x: string, y: string) => boolean): boolean =>
    a.length === b.length && a.every((word, at) => alike(word, b[at]!));
  const [few, many] = a.length < b.length ? [a, b] : [b, a];
  const contained = few.every((word) => many.includes(word));
  if (pairwise(nearWords) || (contained && a.length === b.length)) return samePlace ? 4 : 3;
  if (!samePlace) return 0;
  if (pairwise((x, y) => nearWords(x, y) || abbreviates(x, y))) return 2;
  return contained ? 1 + few.length / many.length / 2 : 0;
}

/** For each column, the nearest paired column before it, as an index into the old list. */
function anchors(partners: readonly number[], own: boolean): number[] {
  let last = -1;
  return partners.map((partner, at) => (partner >= 0 ? (last = own ? at : partner) : last));
}

/** For each new column, the index of the old column that it continues, or -1. */
export function matchColumns(from: readonly Matchable[], to: readonly Matchable[], options: MatchOptions): number[] {
  const oldOf = to.map(() => -1);
  const newOf = from.map(() => -1);
  const pair = (old: number, now: number): void => {
    [oldOf[now], newOf[old]] = [old, now];
  };
  const unpaired = (partners: number[]): number[] => partners.flatMap((partner, at) => (partner < 0 ? [at] : []));
  const pairByKey = (keysOf: (columns: readonly Matchable[]) => (string | null)[]): void => {
    const unique = (keys: (string | null)[], partners: number[]): Map<string | null, number> => {
      const places = new Map<string | null, number>();
      for (const at of unpaired(partners)) places.set(keys[at]!, places.has(keys[at]!) ? -1 : at);
      return places;
    };
    const olds = unique(keysOf(from), newOf);
    for (const [key, now] of unique(keysOf(to), oldOf)) {
      const old = olds.get(key) ?? -1;
      if (key && old >= 0 && now >= 0) pair(old, now);
    }
  };
  const headerOf = (column: Matchable): string => column.header ?? column.name ?? "";

  pairByKey((columns) => columns.map((column) => column.name));
  if (options.headers && oldOf.includes(-1) && newOf.includes(-1)) {
    pairByKey((columns) => headerKeys(columns.map(headerOf)));
    pairByKey((columns) => columns.map((column) => wordsOf(headerOf(column)).join("")));
    const [olds, news] = [unpaired(newOf), unpaired(oldOf)];
    if (olds.length * news.length <= MOST_PAIRS) {
      const [oldPlace, newPlace] = [anchors(newOf, true), anchors(oldOf, false)];
      const newWords = news.map((now) => wordsOf(headerOf(to[now]!)));
      const scores = olds.map((old) => {
        const [a, words] = [from[old]!, wordsOf(headerOf(from[old]!))];
        return news.map((now, at) => {
          const b = to[now]!;
          const sameKind =
            a.type === b.type || widest(a.type, b.type) !== "string" || !!a.provisional || !!b.provisional;
          return likeness(words, newWords[at]!, sameKind, oldPlace[old] === newPlace[now]);
        });
      });
      // A rename must be the one best choice for both columns.
      for (const [row, line] of scores.entries()) {
        const best = Math.max(0, ...line);
        const at = line.indexOf(best);
        const sole = line.lastIndexOf(best) === at && scores.every((other, each) => each === row || other[at]! < best);
        if (best > 0 && sole) pair(olds[row]!, news[at]!);
      }
    }
  }
  if (options.byPosition) for (const now of unpaired(oldOf)) if (newOf[now] === -1) pair(now, now);
  return oldOf;
}
