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

export function nullPolicy({ nullEmpty = true, nullTokens = [] }: NullOptions): NullPolicy {
  return { empty: nullEmpty, tokens: [...new Set(nullTokens)].sort() };
}

export function nullTest({ empty, tokens }: NullPolicy): (text: string) => boolean {
  const words = new Set(empty ? ["", ...tokens] : tokens);
  return tokens.length === 0 ? (text): boolean => empty && text === "" : (text): boolean => words.has(text);
}
