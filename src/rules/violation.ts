import { hasLines, type Contract } from "../contract/document.js";
import { CODES, type Code } from "../findings/codes.js";
import type { Finding, Location } from "../findings/finding.js";
import type { Tally } from "../findings/tally.js";

/** The error for data that breaks a contract. Its hint is the code's usual remedy, unless one is given. */
export function violation(
  { dataset }: Contract,
  code: Code,
  column: string | undefined,
  message: string,
  { count, locations }: Tally,
  hint: string = CODES[code].remedy,
): Finding {
  return { code, level: "error", dataset, column, message, hint, count, locations };
}

/** A row as a message names it: `line 7`, or `row 7` in a format that has no lines. */
export function rowName(contract: Contract, { file, line, row }: Location, withFile: boolean = false): string {
  if (hasLines(contract)) return withFile ? `${file}:${line}` : `line ${line}`;
  return `row ${contract.source.format === "json" ? row : line}${withFile ? ` of ${file}` : ""}`;
}
