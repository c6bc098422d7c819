import type { Finding, Location } from "../findings/finding.js";
import type { Command } from "./verdict.js";

/** What a report for CI needs besides the findings. */
export interface View {
  command: Command;
  /** A file of a finding, as a path from the repository's root. */
  pathOf(file: string): string;
  /** Where to pin a finding: its first data line, or else its line in the contract. The file is from the root. */
  anchorOf(finding: Finding): Location | undefined;
}
