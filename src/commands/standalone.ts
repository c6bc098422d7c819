// The library's functions that need no config and no Git.
import type { Contract } from "../contract/document.js";
import { EXPORT_FORMATS, type ExportFormat } from "../convert/export/target.js";
import { profileInput, type Profile, type ProfileOptions } from "../dataset/profile/profile.js";
import {
  contractFor,
  openGiven,
  readOptions,
  releasing,
  type GivenInput,
  type WithInput,
} from "../dataset/rows/given.js";
import { resultMaker, type AnyRow, type RowResult } from "../dataset/rows/typed.js";
import { rowVerdicts } from "../dataset/rows/verdicts.js";
import { Pool } from "../dataset/threads/pool.js";
import { DataError } from "../findings/data-error.js";
import { UsageError } from "../findings/errors.js";
import { publicFinding, type Finding, type Report } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import type { ReadOptions } from "../input/format.js";
import { inputRows } from "../input/formats.js";
import { exportContract as exportAt } from "../project/exports.js";
import { textOf } from "../values/cell.js";
import { validateAgainst } from "./validate.js";

export interface ValidateOptions {
  path: string;
  contract: Contract;
  /** How many locations a finding lists. Default: 5. */
  maxExamples?: number;
}

export interface IterRowsOptions extends ReadOptions {
  path: string;
}

export interface ReadRowsOptions extends GivenInput, Pick<ReadOptions, "maxRecordBytes" | "maxColumns"> {
  contract: Contract;
  /** Called after the last row with what is neither a row's nor an error, such as an aggregate that only warns. */
  onNotes?: (findings: Finding[]) => void;
}

export interface ExportOptions {
  /** The contracts that its foreign keys refer to. A key to any other is a loss. */
  parents?: readonly Contract[];
}

function refuseNonContract(contract: Contract): void {
  const { columns, source, profile } = Object(contract) as Partial<Contract>;
  if (Array.isArray(columns) && source && profile) return;
  throw new UsageError("`contract` is not a contract.", "Give what parseContract returns for the text of its file.");
}

/**
 * Each row of an input, with its typed value or the reasons why it fails the contract. `Value` is the interface of the
 * contract's `typescript` export. Throws a `DataError` when the data fails in a way that is no single row's.
 */
export function readRows<Value = AnyRow>(options: ReadRowsOptions): AsyncGenerator<RowResult<Value>, void, undefined> {
  // Opened at once, so that a stream that fails before the loop starts has a listener.
  const opened = openGiven(options);
  const { contract, maxRecordBytes, maxColumns, onNotes } = options;
  async function* rows(): AsyncGenerator<RowResult<Value>, void, undefined> {
    try {
      refuseNonContract(contract);
      const resultOf = resultMaker(contract);
      const verdicts = rowVerdicts({
        contract: contractFor(opened, contract),
        inputs: [opened.input],
        limits: { maxRecordBytes, maxColumns },
        onNotes: (findings) => onNotes?.(findings.map(publicFinding)),
      });
      for await (const batch of releasing(opened, verdicts))
        for (const verdict of batch) yield resultOf(verdict) as RowResult<Value>;
    } catch (error) {
      throw error instanceof DataError ? new DataError(error.findings.map(publicFinding)) : error;
    } finally {
      opened.release();
    }
  }
  const results = rows();
  const finish = results.return.bind(results);
  // A generator that is closed before its first row never reaches its `finally`.
  results.return = (value): ReturnType<typeof finish> => finish(value).finally(() => opened.release());
  return results;
}

/** Checks a file against a contract exactly as it is written. */
export async function validateFile(options: WithInput<ValidateOptions>): Promise<Report> {
  const opened = openGiven(options);
  try {
    refuseNonContract(options.contract);
    const { path, input = path, name } = options as Partial<ValidateOptions & GivenInput>;
    // A path may be a glob.
    const files = typeof input === "string" && !name ? { paths: [input] } : { paths: [], given: opened.input };
    const settings = { ...files, cwd: ".", maxExamples: options.maxExamples };
    const report = await validateAgainst(contractFor(opened, options.contract), settings);
    return { ...report, findings: report.findings.map(publicFinding) };
  } finally {
    opened.release();
  }
}

/** The data rows of a file, without its header. Reading options that are absent are detected. */
export async function* iterRows(options: WithInput<IterRowsOptions>): AsyncGenerator<string[], void, undefined> {
  const opened = openGiven(options);
  for await (const batch of releasing(opened, inputRows(opened.input, { options: readOptions(opened, options) })))
    for (const row of batch) yield row.cells.map(textOf);
}

/** Reads a file once, in flat memory, and sums up each column. */
export async function profileFile(options: WithInput<ProfileOptions>): Promise<Profile> {
  const opened = openGiven(options);
  try {
    return await profileInput(opened.input, readOptions(opened, options), { threads: new Pool(1) });
  } finally {
    opened.release();
  }
}

/** What `flat export` prints, and what the format cannot express, a sentence each. */
export async function exportContract(
  contract: Contract,
  format: ExportFormat,
  { parents = [] }: ExportOptions = {},
): Promise<{ text: string; losses: string[] }> {
  refuseNonContract(contract);
  if (!EXPORT_FORMATS.includes(format))
    throw new UsageError(
      `There is no export format ${JSON.stringify(format)}.`,
      `Use one of ${listed([...EXPORT_FORMATS], 99)}.`,
    );
  const parent = (name: string): Contract | undefined => parents.find(({ dataset }) => dataset === name);
  const { text, losses } = await exportAt(contract, format, { root: ".", folder: "." }, parent);
  return { text, losses };
}
