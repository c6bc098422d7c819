export interface NullPolicy {
  empty: boolean;
  tokens: readonly string[];
}

export function nullTest({ empty, tokens }: NullPolicy): (text: string) => boolean {
  const words = new Set(empty ? ["", ...tokens] : tokens);
  return tokens.length === 0 ? (text): boolean => empty && text === "" : (text): boolean => words.has(text);
}
