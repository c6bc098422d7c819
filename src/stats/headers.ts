/** A header as the reader gives it: text from the config must be treated alike before the two are compared. */
export function normalHeader(text: string): string {
  return text.replaceAll("\ufeff", "").replace(/\r\n?/g, "\n").normalize("NFC");
}

/** The index of a header, or -1. A contract may spell a line break in it as CRLF, and its files then do too. */
export function indexOfHeader(headers: readonly (string | null)[], text: string): number {
  const wanted = normalHeader(text);
  return headers.findIndex(
    (header) => header === wanted || (header?.includes("\r") && normalHeader(header) === wanted),
  );
}

/** A distinct key for each header: the second `x` of one file is the second `x` of another. */
export function headerKeys(headers: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return headers.map((header) => {
    const earlier = seen.get(header) ?? 0;
    seen.set(header, earlier + 1);
    return `${earlier}:${header}`;
  });
}

export interface Layout {
  /** The header texts in NFC and without U+FEFF, blanks and duplicates as they are; `null` when there is none. */
  header: string[] | null;
  /** The header's width, or else the first row's. */
  width: number;
}

export function sameLayout(a: Layout, b: Layout): boolean {
  if (a.width !== b.width || a.header?.length !== b.header?.length) return false;
  return a.header === b.header || a.header!.every((text, at) => text === b.header![at]);
}

/** For each known column, its index in a file, or -1. By position, a column's header is free to differ. */
export function locateColumns(known: Layout, found: Layout, byPosition: boolean): number[] {
  if (!known.header || !found.header)
    return Array.from({ length: known.width }, (_, at) => (at < found.width ? at : -1));
  if (sameLayout(known, found)) return known.header.map((_, at) => at);
  const places = new Map(headerKeys(found.header).map((key, at) => [key, at]));
  const located = headerKeys(known.header).map((key) => places.get(key) ?? -1);
  if (!byPosition) return located;
  const taken = new Set(located);
  return located.map((place, at) => (place < 0 && at < found.width && !taken.has(at) ? at : place));
}

/** Whether the columns that were located kept their order. */
export function inOrder(located: readonly number[]): boolean {
  return located.filter((place) => place >= 0).every((place, at, all) => at === 0 || all[at - 1]! < place);
}
