const LONGEST_COMPARED = 200;

/** The number of insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let above: number[] = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 1; i <= a.length; i++) {
    const row: number[] = [i];
    for (let j = 1; j <= b.length; j++) {
      let cost = Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) cost = Math.min(cost, older[j - 2]! + 1);
      row.push(cost);
    }
    older = above;
    above = row;
  }
  return above[b.length]!;
}

/** The candidate that `wanted` is most likely a misspelling of, if any is close. */
export function nearest(wanted: string, candidates: Iterable<string>): string | undefined {
  const fold = (text: string): string =>
    text
      .slice(0, LONGEST_COMPARED)
      .toLowerCase()
      .replace(/[\s_-]/g, "");
  const target = fold(wanted);
  let best: string | undefined;
  let least = Math.max(1, Math.ceil(target.length * 0.4)) + 1;
  for (const candidate of candidates) {
    const folded = fold(candidate);
    const overlaps =
      Math.min(folded.length, target.length) >= 3 && (folded.includes(target) || target.includes(folded));
    const distance = Math.min(editDistance(target, folded), overlaps ? 2 : Infinity);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}
