import type { Finding, Location } from "../findings/finding.js";
import { quoted } from "../findings/words.js";
import { examplesOf, placeOf } from "./text.js";
import type { Command } from "./verdict.js";

/** What a report for CI needs besides the findings. */
export interface View {
  command: Command;
  /** In place of the usual one. */
  verdict?: string;
  /** A file of a finding about `dataset`, as a path from the repository's root. */
  pathOf(file: string, dataset?: string): string;
  /** Where to pin a finding: its first data line, or else its line in the contract. The file is from the root. */
  anchorOf(finding: Finding): Location | undefined;
  /** Whether the finding is a reason for exit code 1. */
  fails(finding: Finding): boolean;
}

/** What follows a finding's message in a format of plain text: why, where, and what to do. */
export function explanationOf(finding: Finding, view: View): string[] {
  const examples = examplesOf(finding).map(({ file, line, value }) => {
    const place = placeOf({ file: view.pathOf(file, finding.dataset), line });
    return value === undefined ? place : `${place}  ${quoted(value)}`;
  });
  const { detail, accepted, hint } = finding;
  return [detail, ...examples, accepted && `Accepted: ${accepted.reason}`, hint].flatMap((line) => line || []);
}

/** A finding's message with its dataset and impact, for a format that shows it alone. */
export function headlineOf({ dataset, message, impact, base }: Finding): string {
  const tags = [impact, base && `since ${base}`].filter(Boolean).join(", ");
  return `${dataset ? `${dataset}: ` : ""}${message}${tags && ` (${tags})`}`;
}
