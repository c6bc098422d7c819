import type { SampleRecord, Trial } from "./sample.js";

/** The commonest item; the greatest of those that tie. */
export function commonest<Item extends string | number>(items: Item[]): Item | undefined {
  const counts = new Map<Item, number>();
  items.forEach((item) => counts.set(item, (counts.get(item) ?? 0) + 1));
  return [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? 1 : -1))[0]?.[0];
}

/** The fraction of `items` that pass; 0 when there are none. */
export function share<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  return items.filter(passes).length / Math.max(1, items.length);
}

/** The commonest width among the records that have several cells. */
export function usualWidth(records: SampleRecord[]): number {
  return commonest(records.map(({ cells }) => cells.length).filter((width) => width > 1)) ?? 1;
}

/** The share of records that have the commonest width. */
export function regularity({ records }: Trial): number {
  const width = commonest(records.map(({ cells }) => cells.length));
  return share(records, ({ cells }) => cells.length === width);
}

function isFilled(cell: string): boolean {
  return cell.trim() !== "";
}

export function filledCells({ cells }: SampleRecord): string[] {
  return cells.filter(isFilled);
}

/** The width of a record without the empty cells at its end. */
export function filledWidth(cells: string[]): number {
  return cells.findLastIndex(isFilled) + 1;
}
