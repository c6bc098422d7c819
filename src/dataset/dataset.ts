import type { Declarations } from "../contract/declarations.js";
import type { Contract } from "../contract/document.js";
import type { Input } from "../input/input.js";
import type { Wording } from "../rules/structure.js";

/** What is needed to read one dataset and draft its contract. */
export interface Dataset extends Wording {
  declarations: Declarations;
  /** Sorted by name. */
  inputs: readonly Input[];
  /** The contract to continue from. */
  previous: Contract | undefined;
  /** Its column lists that foreign keys refer to. */
  referenced?: readonly string[][];
  /** Columns that keep nothing from `previous`. */
  reset?: readonly string[];
  /** Whether to narrow the terms that are wider than the data needs, or the columns for which to do so. */
  tighten?: boolean | readonly string[];
}

/** The datasets that foreign keys refer to. */
export function parentsOf(datasets: readonly Declarations[]): string[] {
  return datasets.flatMap(({ foreignKeys = [] }) => foreignKeys.map((key) => key.references.dataset));
}
