// The pass that reads files just as a contract describes them. It gives their stats, and the keys that rows refer to.
import type { ForeignKey } from "../contract/declarations.js";
import type { Contract } from "../contract/document.js";
import type { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import type { FileStats } from "../input/format.js";
import type { Input } from "../input/input.js";
import { keyLabel } from "../rules/keys/key-index.js";
import { targetLabel } from "../rules/keys/references.js";
import type { RowChecker } from "../rules/row-checker.js";
import type { ParentKeys } from "../rules/rule.js";
import { withoutRowsThatBreak, type Rereading } from "./broken-rows.js";
import { sortOutcomes } from "./empty-parts.js";
import { scanFile } from "./scan-file.js";
import { scanFiles, type ScanContext } from "./scan.js";
import { encodingProblem, type Limits } from "./source-check.js";

export interface FirstPassRequest extends ScanContext {
  contract: Contract;
  /** Together they are the dataset: keys must be unique across them. */
  inputs: readonly Input[];
  limits: Limits;
  /** How many locations a finding lists. */
  examples: number;
  /** The keys of other datasets. Without it, references to them are reported as unchecked. */
  parents?: ParentKeys;
}

interface FirstPass {
  files: FileStats[];
  errors: FileError[];
  /** The empty files that were skipped. */
  skipped: string[];
  /** Whether every file was read to its end. */
  isWhole: boolean;
  /** The keys of other datasets, and those of this one for as long as the checker is open. */
  parents: ParentKeys;
}

function isOwn({ dataset }: Contract, key: ForeignKey): boolean {
  return key.references.dataset === dataset;
}

/** The lists of a dataset's columns that its own foreign keys refer to. */
export function ownReferences(contract: Contract): string[][] {
  return (contract.foreign_keys ?? []).filter((key) => isOwn(contract, key)).map((key) => key.references.columns);
}

/** A note for each foreign key to another dataset. */
export function uncheckedKeys(contract: Contract): Finding[] {
  const { dataset, foreign_keys: keys = [] } = contract;
  return keys
    .filter((key) => !isOwn(contract, key))
    .map((key) => {
      const message = `The foreign key to ${targetLabel(key)} was not checked: a contract alone does not hold that dataset`;
      const hint = `Use --dataset ${dataset} in the project to check it.`;
      return { code: "foreign_key_unchecked", level: "info", dataset, column: keyLabel(key.columns), message, hint };
    });
}

/** `checker` sees every row. It must keep the values of `ownReferences`. */
export async function firstPass(request: FirstPassRequest, checker: RowChecker): Promise<FirstPass> {
  const { contract, inputs, limits, examples, pool, progress } = request;
  const basis = { contract, limits, examples };
  const read = sortOutcomes(await scanFiles(basis, inputs, { pool, progress, checker }));
  const rescan: Rereading["rescan"] = ({ file }, leaveOut) =>
    scanFile(
      basis,
      inputs.find(({ name }) => name === file)!,
      { leaveOut },
    );
  const files = await withoutRowsThatBreak(contract, { files: read.files, examples, rescan });
  const errors = [...read.errors, ...files.flatMap((file) => encodingProblem(contract, file) ?? [])];
  const isWhole = read.errors.length === 0;
  const ownKeys: ParentKeys = (key) => (isWhole ? checker.valuesOf(key.references.columns) : undefined);
  const parents: ParentKeys = (key) => (isOwn(contract, key) ? ownKeys(key) : request.parents?.(key));
  return { files, errors, skipped: read.skipped, isWhole, parents };
}
