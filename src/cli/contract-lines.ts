import { labelOf } from "../contract/document.js";
import { lineFinder } from "../contract/parse.js";
import type { Code } from "../findings/codes.js";
import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import type { FileTree } from "../input/file-tree.js";
import { parseContract } from "../rules/stored.js";

export type ContractLines = (finding: Finding) => number;

/** The contract key that each code is about. For any other code, it is the first key of the finding's `to`. */
const TERMS: Partial<Record<Code, string>> = {
  type_changed: "type",
  type_mismatch: "type",
  format_changed: "formats",
  nullable_changed: "nullable",
  null_not_allowed: "nullable",
  optional_changed: "optional",
  column_renamed: "name",
  length_violation: "length",
  pattern_violation: "pattern",
  enum_violation: "enum",
};
const SECTIONS: Partial<Record<Code, string>> = { dialect_changed: "source", null_policy_changed: "profile" };

function termOf({ code, to }: Finding): string {
  return TERMS[code] ?? (typeof to === "object" && to !== null ? Object.keys(to)[0] : undefined) ?? "";
}

/** Maps each finding to the line of its column or term in a contract file. Undefined when the file cannot be read. */
export function contractLines(path: string, tree: FileTree): ContractLines | undefined {
  let text: string;
  let labels: string[];
  try {
    text = tree.readText(path);
    labels = parseContract(text).columns.map(labelOf);
  } catch (error) {
    return error instanceof FileError ? (): number => error.line ?? 1 : undefined;
  }
  const lineOf = lineFinder(text);
  return (finding) => {
    const [term, section] = [termOf(finding), SECTIONS[finding.code]];
    if (section && finding.column === undefined) return lineOf([section, term]);
    if (finding.column === undefined || finding.code === "key_changed") return lineOf([term]);
    return lineOf(["columns", labels.indexOf(finding.column), term]);
  };
}
