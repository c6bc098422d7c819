import type { Declarations } from "../../contract/declarations.js";
import type { Contract } from "../../contract/document.js";
import type { RowDiff } from "../../findings/row-changes.js";
import { describeVersion, type ScannedFile } from "./describe.js";
import { diffRows } from "./diff.js";

interface Scanned {
  files: readonly ScannedFile[];
  declarations: Declarations;
}

/** Compares files whose contract was drafted from them with earlier ones, whose contract may be missing or stale. */
export function diffEarlier(
  before: Scanned & { contract: Contract | undefined },
  after: Scanned & { contract: Contract },
  examples: number,
): Promise<RowDiff> {
  const { contract, declarations, files } = after;
  const knowledge = { declarations: before.declarations, own: before.contract, other: contract };
  return diffRows(describeVersion(before.files, knowledge), { contract, options: declarations, files }, { examples });
}
