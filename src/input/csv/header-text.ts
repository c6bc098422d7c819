import { normalHeader } from "../../stats/headers.js";

/** A header as it is compared: in NFC, with LF for a line break, and without the byte-order marks that joining files leaves behind. */
export function headerText(cell: string): string {
  if (!/[^ -~]/.test(cell)) return cell;
  // A mark before the opening quote hides that quote from the parser.
  return normalHeader(cell.replace(/^\uFEFF+"([^]*)"$/, "$1"));
}

/** Git's `autocrlf` changes a line break in a header. Where a contract has the header with CRLF, that spelling stays. */
export function spelledAsRecorded(header: string[] | null, recorded: readonly string[] = []): string[] | null {
  const spellings = new Map(recorded.filter((text) => text.includes("\r")).map((text) => [normalHeader(text), text]));
  return header && spellings.size > 0 ? header.map((text) => spellings.get(text) ?? text) : header;
}
