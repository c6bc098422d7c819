import type { ForeignKey } from "../contract/declarations.js";
import { asList, type Contract } from "../contract/document.js";
import { CODES } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import type { Input } from "../input/input.js";
import { unusedTolerances } from "../rules/columns/tolerated.js";
import { keyLabel } from "../rules/keys/key-index.js";
import { targetLabel } from "../rules/keys/references.js";
import { RowChecker } from "../rules/row-checker.js";
import type { ParentKeys } from "../rules/rule.js";
import { structureViolations, type Wording } from "../rules/structure.js";
import { withoutRowsThatBreak, type Rereading } from "./broken-rows.js";
import { skippedNotes, sortOutcomes } from "./empty-parts.js";
import { isGlob } from "./files.js";
import { writeRejects } from "./rejects.js";
import { scanFile } from "./scan-file.js";
import { scanFiles, type ScanContext } from "./scan.js";
import { encodingProblem, type Limits } from "./source-check.js";
import { withPlaces } from "./places.js";

export interface Validation extends Wording, ScanContext {
  contract: Contract;
  /** Together they are the dataset: keys must be unique across them. */
  inputs: readonly Input[];
  limits: Limits;
  /** The keys of other datasets. Without it, references to them are reported as unchecked. */
  parents?: ParentKeys;
  /** Where to write the rows that fail. */
  rejects?: { cwd: string; file: string };
}

function uncheckedKey(dataset: string, key: ForeignKey): Finding {
  const message = `The foreign key to ${targetLabel(key)} was not checked: a contract alone does not hold that dataset`;
  const hint = `Use --dataset ${dataset} in the project to check it.`;
  return { code: "foreign_key_unchecked", level: "info", dataset, column: keyLabel(key.columns), message, hint };
}

/** The given files may be only some of a dataset that has several, and the others may need the whole tolerance. */
function withoutPartialAdvice({ source }: Contract, findings: Finding[]): Finding[] {
  const paths = asList(source.path);
  const hasSeveralFiles =
    paths.length > 1 || [...paths, ...asList(source.member ?? [])].some((path) => isGlob(path ?? ""));
  return hasSeveralFiles ? findings.filter(({ code }) => code !== "tolerance_unused") : findings;
}

/** Checks files against a contract exactly as it is written. */
export async function validateInputs(
  validation: Validation,
): Promise<{ findings: Finding[]; rows: number; rejected?: number }> {
  const { contract, inputs, limits, examples, pool, progress, rejects } = validation;
  const { dataset, foreign_keys: foreignKeys = [] } = contract;
  const isOwn = (key: ForeignKey): boolean => key.references.dataset === dataset;
  const referenced = foreignKeys.filter(isOwn).map((key) => key.references.columns);
  const chosenRivals = new Map<string, number>();
  const checker = await RowChecker.of(contract, { examples, chosenRivals, referenced });
  try {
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
    const ownKeys: ParentKeys = (key) =>
      read.errors.length === 0 ? checker.valuesOf(key.references.columns) : undefined;
    const parents: ParentKeys = (key) => (isOwn(key) ? ownKeys(key) : validation.parents?.(key));
    const findings = [
      ...errors.map((error) => findingOf(error, dataset)),
      ...structureViolations(contract, files, validation),
      ...skippedNotes(dataset, read.skipped, examples),
      ...checker.findings(),
      ...checker.referenceFindings(parents),
      ...foreignKeys.filter((key) => !validation.parents && !isOwn(key)).map((key) => uncheckedKey(dataset, key)),
    ];
    const rows = files.reduce((sum, file) => sum + file.rows, 0);
    if (read.errors.length === 0) findings.push(...unusedTolerances(contract, findings, rows));
    // A tolerated row is written too: it breaks a rule, whatever the level.
    const failing = findings.some(({ code, level }) => level === "error" || CODES[code].kind === "violation")
      ? inputs
      : [];
    const search = { contract, inputs: failing, files, parents, chosenRivals, limits };
    // Written here because finding the rows needs the keys, which `close` discards.
    const rejected = rejects && (await writeRejects(rejects.cwd, rejects.file, search));
    return { findings: withPlaces(withoutPartialAdvice(contract, findings), contract, files), rows, rejected };
  } finally {
    checker.close();
  }
}
