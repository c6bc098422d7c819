import type { Contract } from "./document.js";
import { toCompactYaml, toYaml } from "./text.js";

/** How a YAML contract is laid out. Both styles hold the same data. */
export type SchemaStyle = "expanded" | "compact";

export function styledYaml(contract: Contract, style: SchemaStyle): string {
  return style === "compact" ? toCompactYaml(contract) : toYaml(contract);
}

/**
 * Whether a contract's text was written in the style that is not `wanted`. A layout that a person or a formatter
 * chose is neither style, and is left alone.
 */
export function hasOtherStyle(text: string, contract: Contract, wanted: SchemaStyle): boolean {
  if (wanted === "compact") return /^ +provenance:\r?\n +basis:/m.test(text);
  return text.includes("provenance: {") && text.replaceAll("\r\n", "\n") === toCompactYaml(contract);
}
