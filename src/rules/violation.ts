import type { Contract } from "../contract/document.js";
import { CODES, type Code } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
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
