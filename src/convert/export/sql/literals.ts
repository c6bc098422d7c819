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
