import { FORMAT_TERMS } from "../input/options.js";
import { formatsOf, isPortable } from "../values/format.js";
import type { Contract } from "./document.js";
import { isStrict } from "./tolerances.js";

/** The newest format of a contract that this release reads and writes. */
export const NEWEST_SCHEMA_VERSION = 2;

/** Each test finds something that a reader of format 1 would refuse, or would read with another meaning. */
const NEW_IN_FORMAT_2: ((contract: Contract) => boolean)[] = [
  ({ checks, guards }): boolean => checks !== undefined || guards !== undefined,
  ({ columns }): boolean => columns.some(({ tolerances }) => tolerances !== undefined),
  ({ columns }): boolean => columns.some(({ null_tokens }) => null_tokens !== undefined),
  ({ expect_columns }): boolean => expect_columns !== undefined,
  ({ foreign_keys = [] }): boolean => !foreign_keys.every(isStrict),
  ({ source }): boolean => Object.values(FORMAT_TERMS).some((term) => source[term] !== undefined),
  ({ columns }): boolean => columns.some(({ native }) => native !== undefined),
  ({ source }): boolean => source.row_names !== undefined,
  ({ source }): boolean => source.invalid_bytes !== undefined,
  ({ columns }): boolean => columns.some(({ type, formats }) => formats && !formatsOf(type, formats).every(isPortable)),
];

/** The oldest format that can hold a contract, so that one with nothing new keeps its bytes and its older readers. */
export function schemaVersionOf(contract: Contract): Contract["schema_version"] {
  return NEW_IN_FORMAT_2.some((has) => has(contract)) ? 2 : 1;
}
