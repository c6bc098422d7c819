import { asList, type Contract } from "../contract/document.js";
import { CODES } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { unusedTolerances } from "../rules/columns/tolerated.js";
import { RowChecker } from "../rules/row-checker.js";
import { structureViolations, type Wording } from "../rules/structure.js";
import { skippedNotes } from "./empty-parts.js";
import { isGlob } from "./files.js";
import { firstPass, ownReferences, uncheckedKeys, type FirstPassRequest } from "./first-pass.js";
import { withPlaces } from "./places.js";

export interface Validation extends Wording, FirstPassRequest {
  /** Where to write the rows that fail. */
  rejects?: { cwd: string; file: string };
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
  const { contract, inputs, limits, examples, rejects } = validation;
  const { dataset } = contract;
  const referenced = ownReferences(contract);
  const chosenRivals = new Map<string, number>();
  const checker = await RowChecker.of(contract, { examples, chosenRivals, referenced });
  try {
    const { files, errors, skipped, isWhole, parents } = await firstPass(validation, checker);
    const findings = [
      ...errors.map((error) => findingOf(error, dataset)),
      ...structureViolations(contract, files, validation),
      ...skippedNotes(dataset, skipped, examples),
      ...checker.findings(),
      ...checker.referenceFindings(parents),
      ...(validation.parents ? [] : uncheckedKeys(contract)),
    ];
    const rows = files.reduce((sum, file) => sum + file.rows, 0);
    if (isWhole) findings.push(...unusedTolerances(contract, findings, rows));
    // A tolerated row is written too: it breaks a rule, whatever the level.
    const failing = findings.some(({ code, level }) => level === "error" || CODES[code].kind === "violation")
      ? inputs
      : [];
    const search = { contract, inputs: failing, files, parents, chosenRivals, limits };
    // Written here because finding the rows needs the keys, which `close` discards.
    const rejected = rejects && (await (await import("./rejects.js")).writeRejects(rejects.cwd, rejects.file, search));
    return { findings: withPlaces(withoutPartialAdvice(contract, findings), contract, files), rows, rejected };
  } finally {
    checker.close();
  }
}
