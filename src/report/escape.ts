import { escaped } from "../findings/visible.js";

export { visible } from "../findings/visible.js";

/** Output that a CI runner cannot take for a command: it reads `::` at the start of a line, and `##[` anywhere. */
export function inert(output: string): string {
  return output.replace(/^([^\S\n]*)::/gm, "$1\\::").replace(/##(?=(vso)?\[)/g, "#\\#");
}

/** JSON that is as safe to print as text is, and parses to the same value. */
export function jsonText(value: unknown): string {
  const text = JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped);
  return `${text.replace(/#(?=(vso)?\[)/g, escaped)}\n`;
}
