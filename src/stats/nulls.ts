export interface NullOptions {
  /** Whether an empty cell is null. Default: true. */
  nullEmpty?: boolean;
  /** Other texts that mean null, compared exactly. */
  nullTokens?: string[];
}

export interface NullPolicy {
  empty: boolean;
  tokens: readonly string[];
}

/** What is null in each column of one file. It is plain data. */
export interface FileNulls extends NullPolicy {
  /** By index in the file, the lists that replace `tokens`. */
  own?: readonly (readonly string[] | undefined)[];
}

export function nullsAt({ empty, tokens, own }: FileNulls, index: number): NullPolicy {
  return { empty, tokens: own?.[index] ?? tokens };
}

export function nullPolicy({ nullEmpty = true, nullTokens = [] }: NullOptions): NullPolicy {
  return { empty: nullEmpty, tokens: [...new Set(nullTokens)].sort() };
}

export function nullTest({ empty, tokens }: NullPolicy): (text: string) => boolean {
  const words = new Set(empty ? ["", ...tokens] : tokens);
  return tokens.length === 0 ? (text): boolean => empty && text === "" : (text): boolean => words.has(text);
}

/** A `nullTest` for each of a file's columns. */
export function nullTests(nulls: FileNulls, width: number): ((text: string) => boolean)[] {
  const usual = nullTest(nulls);
  return Array.from({ length: width }, (_, index) => (nulls.own?.[index] ? nullTest(nullsAt(nulls, index)) : usual));
}
