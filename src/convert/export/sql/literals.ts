export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A string literal in which each control character is a call of the engine's function `chr`. */
export function textWithCalls(text: string, chr: string): string {
  return text
    .split(/(\p{Cc})/u)
    .map((part, at) => (at % 2 === 1 ? `${chr}(${part.charCodeAt(0)})` : sqlText(part)))
    .join(" || ");
}
