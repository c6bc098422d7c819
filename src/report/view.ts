import type { Finding, Location } from "../findings/finding.js";
import { quoted } from "../findings/words.js";
import type { Command } from "./verdict.js";

/** What a report for CI needs besides the findings. */
export interface View {
  command: Command;
  /** Replaces the default verdict. */
  verdict?: string;
  /** Says that no gate ran, where readers would assume that one did. */
  noGate?: string;
  /** Converts a file in a finding about `dataset` to a path relative to the repository's root. */
  pathOf(file: string, dataset?: string): string;
  /** The line to annotate: the finding's first data line, or else its line in the contract. Paths are as above. */
  anchorOf(finding: Finding): Location | undefined;
  /** Whether the finding is a reason for exit code 1. */
  fails(finding: Finding): boolean;
}

export function placeOf({ file, line, row, cell }: Location): string {
  if (line !== undefined) return `${file}:${line}`;
  return cell !== undefined ? `${file}, ${cell}` : row !== undefined ? `${file}, row ${row}` : file;
}

/** The locations worth listing. A finding with no count points only at a header or a file, which its message names. */
export function examplesOf({ count, locations = [] }: Finding): Location[] {
  return count === undefined ? [] : locations;
}

/** The lines that follow a finding's message in plain text: why, where, and what to do. */
export function explanationOf(finding: Finding, view: View): string[] {
  const examples = examplesOf(finding).map(({ file, value, ...where }) => {
    const place = placeOf({ file: view.pathOf(file, finding.dataset), ...where });
    return value === undefined ? place : `${place}  ${quoted(value)}`;
  });
  const { detail, accepted, hint } = finding;
  return [detail, ...examples, accepted && `Accepted: ${accepted.reason}`, hint].flatMap((line) => line || []);
}

/** A finding's message with its dataset and impact, for a format that shows it alone. */
export function headlineOf({ dataset, message, impact, base, guard }: Finding): string {
  const tags = [impact, guard, base && `since ${base}`].filter(Boolean).join(", ");
  return `${dataset ? `${dataset}: ` : ""}${message}${tags && ` (${tags})`}`;
}
