import { escaped } from "../findings/visible.js";

export { visible } from "../findings/visible.js";

/** A CI runner executes `::` at the start of a line and `##[` anywhere, so both are broken up with a backslash. */
export function escapeCiCommands(output: string): string {
  return output.replace(/^([^\S\n]*)::/gm, "$1\\::").replace(/##(?=(vso)?\[)/g, "#\\#");
}

/** JSON with control characters and CI commands written as `\uXXXX`. It parses to the same value. */
export function jsonText(value: unknown): string {
  const text = JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped);
  return `${text.replace(/#(?=(vso)?\[)/g, escaped)}\n`;
}
