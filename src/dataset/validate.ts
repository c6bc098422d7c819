import { nullsOf, type Contract } from "../contract/document.js";
import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import type { RangeRunner } from "../input/csv/fast/ranges.js";
import type { FileStats } from "../stats/counts.js";
import { surveyTable } from "../input/csv/scan.js";
import type { Input } from "../input/format.js";
import { formatsOf, type Format } from "../values/format.js";
import { targetLabel } from "../rules/keys/key-index.js";
import { encodingProblem, openUnder, type Limits } from "./source-check.js";
import { RowRules, type ParentKeys } from "../rules/row-checker.js";
import { locate, refusedRows, structureViolations, type Wording } from "../rules/structure.js";

export interface Validation extends Wording {
  contract: Contract;
  /** Together they are the dataset: keys must be unique across them. */
  inputs: readonly Input[];
  limits?: Limits;
  /** The keys of other datasets. Without it, references to them are reported as unchecked. */
  parents?: ParentKeys;
  runner?: RangeRunner;
  onBytes?: (count: number) => void;
  /** Called while the keys are still in memory. */
  afterwards?: (files: FileStats[], parents: ParentKeys, findings: Finding[]) => Promise<void>;
}

async function survey(
  source: Input,
  rules: RowRules,
  { contract, limits = {}, onBytes, examples, runner }: Validation,
): Promise<FileStats> {
  const table = await openUnder(contract, source, limits, onBytes);
  const formats: Format[][] = [];
  for (const [at, place] of locate(contract, table).entries()) {
    if (place >= 0) formats[place] = formatsOf(contract.columns[at]!.type, contract.columns[at]!.formats);
  }
  const visit = rules.visitor(source.name, table);
  return surveyTable(table, {
    file: source.name,
    nulls: nullsOf(contract),
    examples,
    formats,
    ignore: refusedRows(contract),
    visit,
    runner,
  });
}

/** Holds files against a contract as it stands. */
export async function validateSources(validation: Validation): Promise<{ findings: Finding[]; rows: number }> {
  const { contract, inputs, examples } = validation;
  const { dataset, foreign_keys: foreignKeys = [] } = contract;
  const referenced = foreignKeys
    .filter((key) => key.references.dataset === dataset)
    .map((key) => key.references.columns);
  const rules = await RowRules.of(contract, { examples, referenced });
  try {
    const files: FileStats[] = [];
    const findings: Finding[] = [];
    for (const source of inputs) {
      try {
        files.push(await survey(source, rules, validation));
        const problem = encodingProblem(contract, files.at(-1)!);
        if (problem) throw problem;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        findings.push(findingOf(error, dataset));
      }
    }
    const whole = files.length === inputs.length;
    const parents: ParentKeys = (key) =>
      key.references.dataset !== dataset
        ? validation.parents?.(key)
        : whole
          ? rules.valuesOf(key.references.columns)
          : undefined;
    findings.push(
      ...structureViolations(contract, files, validation),
      ...rules.findings(),
      ...rules.referenceFindings(parents),
    );
    for (const key of foreignKeys.filter(({ references }) => !validation.parents && references.dataset !== dataset)) {
      findings.push({
        code: "foreign_key_unchecked",
        level: "info",
        dataset,
        column: key.columns.join(", "),
        message: `The foreign key to ${targetLabel(key)} was not checked: a contract alone does not hold that dataset`,
        hint: `Use --dataset ${dataset} in the project to check it.`,
      });
    }
    await validation.afterwards?.(files, parents, findings);
    return { findings, rows: files.reduce((sum, file) => sum + file.rows, 0) };
  } finally {
    rules.close();
  }
}
