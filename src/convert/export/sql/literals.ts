export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A text whose control characters are calls of `chr`, or whatever the engine names it. */
export function textWithCalls(text: string, chr: string): string {
  return text
    .split(/(\p{Cc})/u)
    .map((part, at) => (at % 2 === 1 ? `${chr}(${part.charCodeAt(0)})` : sqlText(part)))
    .join(" || ");
}

/** The nearest integer on the allowed side of a bound, so that no engine compares integers as doubles. */
export function wholeBound(value: string, operator: ">=" | "<="): string {
  const [, whole, fraction] = /^(-?\d+)(\.\d+)$/.exec(value) ?? [];
  if (whole === undefined || !fraction) return value;
  const negative = whole.startsWith("-");
  return String(BigInt(whole) + (operator === ">=" ? (negative ? 0n : 1n) : negative ? -1n : 0n));
}
