// Gives the valid rows of some files as plain CSV or JSON Lines, as the files are read.
import { labelOf, type Contract } from "../../contract/document.js";
import { holdsNul } from "../../convert/export/sql/load-cells.js";
import { inputsOfArguments, type FileArguments } from "../../dataset/arguments.js";
import { RejectsFile, rejectOf, type Reject } from "../../dataset/rejects.js";
import { addReason } from "../../dataset/rows/cells.js";
import type { RowVerdict } from "../../dataset/rows/verdict.js";
import { rowVerdicts } from "../../dataset/rows/verdicts.js";
import type { Limits } from "../../dataset/source-check.js";
import { DataError } from "../../findings/data-error.js";
import { FileError } from "../../findings/errors.js";
import type { Finding } from "../../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../../findings/tally.js";
import { refuseOverwrite, type ContractInUse } from "../contract-in-use.js";
import type { ConvertedReading } from "./converted.js";
import { rowWriter, type OutputOptions } from "./writers.js";

export interface ConvertSettings extends FileArguments, OutputOptions, Limits {
  /** Whether the files are the output of an earlier `convert`. */
  converted?: boolean;
  /** Where to write the rows that are left out, as JSON Lines. */
  rejects?: string;
  maxExamples?: number;
  /** Takes each piece of the output. Nothing more is read until it resolves, and nothing at all after false. */
  send(text: string): Promise<boolean>;
}

export interface Conversion {
  written: number;
  rejected: number;
  firstRejects: Reject[];
  /** What no rejected row accounts for. After an error, the output is incomplete or breaks a rule as a whole. */
  findings: Finding[];
  /** Whether a valid row was rejected for text that the output cannot hold. */
  hasUnwritable?: boolean;
  /** Whether files that failed would have been read with `converted`. */
  seemsConverted?: boolean;
}

/** Text that the output cannot hold. */
interface Unwritable {
  pattern: RegExp;
  message: string;
}

function unwritables({ source }: Contract, { to, for: engine, converted }: ConvertSettings): Unwritable[] {
  const found: Unwritable[] = [];
  if (engine && !holdsNul(engine))
    found.push({ pattern: /\0/, message: `The text has a NUL character, which ${engine} cannot load` });
  // Only an escape, as in JSON or a workbook, can give one.
  if (to !== "jsonl" && (source.format !== undefined || converted))
    found.push({ pattern: /\p{Cs}/u, message: "The text has half of a surrogate pair, which UTF-8 cannot hold" });
  return found;
}

function rejectUnwritable(verdict: RowVerdict, { columns }: Contract, { pattern, message }: Unwritable): void {
  const at = verdict.values.findIndex((value) => value && pattern.test(value));
  if (at >= 0) addReason(verdict, { code: "type_mismatch", column: labelOf(columns[at]!), message });
}

function rejectWithNulls(verdict: RowVerdict, { nullToken }: ConvertedReading): Reject {
  return rejectOf({ ...verdict, cells: verdict.cells.map((cell) => (cell === nullToken ? null : cell)) });
}

async function convertRows(
  inUse: ContractInUse,
  reading: ConvertedReading,
  settings: ConvertSettings,
  result: Conversion,
): Promise<void> {
  const { maxRecordBytes, maxColumns } = settings;
  const { contract, parents, place, limits = { maxRecordBytes, maxColumns } } = inUse;
  const { cwd, maxExamples = DEFAULT_EXAMPLES } = settings;
  const writer = rowWriter(contract, settings);
  const refused = unwritables(contract, settings);
  const onNotes = (notes: Finding[]): void => void result.findings.push(...notes);
  const request = { ...reading, limits, parents, place, examples: Math.max(1, maxExamples), onNotes };
  const rejectsFile = settings.rejects === undefined ? undefined : new RejectsFile(cwd, settings.rejects);
  // The header waits for the first rows, so that a file that is refused gives no output.
  let text = writer.header;
  try {
    for await (const batch of reading.inputs.length > 0 ? rowVerdicts(request) : []) {
      const rejects: Reject[] = [];
      for (const verdict of batch) {
        if (verdict.ok) {
          for (const each of refused) rejectUnwritable(verdict, contract, each);
          result.hasUnwritable ||= !verdict.ok;
        }
        if (verdict.ok) text += writer.line(verdict.values);
        else rejects.push(rejectWithNulls(verdict, reading));
      }
      rejectsFile?.write(rejects);
      result.written += batch.length - rejects.length;
      result.rejected += rejects.length;
      result.firstRejects.push(...rejects.slice(0, maxExamples - result.firstRejects.length));
      if (text && !(await settings.send(text))) return;
      text = "";
    }
    if (text) await settings.send(text);
  } finally {
    rejectsFile?.close();
  }
}

/** Whether another dialect, other names or other formats could explain the failure. */
function failedOnSpelling({ written, firstRejects: [first], findings, hasUnwritable }: Conversion): boolean {
  if (first) return !hasUnwritable && first.reasons.some(({ code }) => code === "type_mismatch");
  return written === 0 && findings.some(({ level }) => level === "error");
}

export async function convertFiles(inUse: ContractInUse, settings: ConvertSettings): Promise<Conversion> {
  const { contract } = inUse;
  const { inputs, missing } = await inputsOfArguments(settings);
  refuseOverwrite(settings, inputs, inUse);
  const findings = [...missing.map((error) => findingOf(error, contract.dataset)), ...(inUse.findings ?? [])];
  const result: Conversion = { written: 0, rejected: 0, firstRejects: [], findings };
  if (findings.some(({ level }) => level === "error")) return result;
  try {
    const reading = settings.converted
      ? await (await import("./converted.js")).convertedReading(contract, inputs)
      : { contract, inputs };
    await convertRows(inUse, reading, settings, result);
  } catch (error) {
    if (error instanceof FileError) findings.push(findingOf(error, contract.dataset));
    else if (error instanceof DataError) findings.push(...error.findings);
    else throw error;
  }
  if (!settings.converted && failedOnSpelling(result))
    result.seemsConverted = await (
      await import("./converted.js")
    ).seemsConverted(contract, inputs, result.firstRejects[0]);
  return result;
}
