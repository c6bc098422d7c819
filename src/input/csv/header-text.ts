import { normalHeader } from "../../stats/headers.js";

/** A header as it is compared: in NFC, and without the byte-order marks that joining files leaves behind. */
export function headerText(cell: string): string {
  if (!/[^ -~]/.test(cell)) return cell;
  // A mark before the opening quote hides that quote from the parser.
  return normalHeader(cell.replace(/^\uFEFF+"([^]*)"$/, "$1"));
}
