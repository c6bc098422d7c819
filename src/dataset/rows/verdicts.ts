/*
 * Reads a dataset's files against its contract, and gives each row's verdict as the row is read.
 *
 * What fails a row is in its verdict. What fails the data in any other way is thrown as a `DataError`, as early as it can
 * be known: the columns and the dialect before the first row, a wrong encoding or damage before the rows that it touches,
 * and aggregates and tolerances after the last row.
 *
 * One pass is enough, except for two kinds of contract in which a row's verdict depends on later rows: one with a
 * foreign key to its own dataset, and one with rival formats. The files are then read through first, as by `validate`.
 */
import { asList, isUndecided, type Contract } from "../../contract/document.js";
import { DataError } from "../../findings/data-error.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import type { Finding } from "../../findings/finding.js";
import { DEFAULT_EXAMPLES, findingOf } from "../../findings/tally.js";
import { storedBytes } from "../../input/bytes.js";
import { peek } from "../../input/chunks.js";
import type { FileStats } from "../../input/format.js";
import { readTop } from "../../input/formats.js";
import { bufferInput, canReopen, type Input } from "../../input/input.js";
import { seekable } from "../../input/seekable.js";
import { RowChecker } from "../../rules/row-checker.js";
import { structureViolations, type Wording } from "../../rules/structure.js";
import { skippedNotes, sortOutcomes } from "../empty-parts.js";
import { withMembers } from "../files.js";
import { firstPass, ownReferences, uncheckedKeys, type FirstPassRequest } from "../first-pass.js";
import { withPlaces } from "../places.js";
import { encodingProblem, readingAsRecorded } from "../source-check.js";
import { headStats } from "./cells.js";
import { RowJudge, type FileWatch, type JudgeBasis } from "./judge.js";
import { undecidedColumns } from "./undecided.js";
import type { RowVerdict } from "./verdict.js";

export interface VerdictRequest
  extends
    Pick<FirstPassRequest, "contract" | "inputs" | "parents">,
    Partial<Pick<FirstPassRequest, "limits"> & Wording> {
  /** Called after the last row, unless that throws, with the warnings and notes that no verdict holds. */
  onNotes?(findings: Finding[]): void;
}

type Reading = VerdictRequest & FirstPassRequest & Wording;

/** Detecting the dialect needs this much of a pipe anyway. */
const TOP_BYTES = 1 << 20;

function refuse({ contract }: Reading, findings: Finding[], files: readonly FileStats[]): void {
  if (findings.some(({ level }) => level === "error")) throw new DataError(withPlaces(findings, contract, files));
}

function refuseHeads(reading: Reading, heads: readonly FileStats[], errors: readonly FileError[] = []): void {
  const unread = errors.map((error) => findingOf(error, reading.contract.dataset));
  refuse(reading, [...unread, ...structureViolations(reading.contract, heads, reading)], heads);
}

/** With several files, a fault at the top of the last must not wait until the others have been used. */
async function refuseBadTops(reading: Reading): Promise<void> {
  const { contract, inputs, limits } = reading;
  const outcomes: (FileStats | FileError)[] = [];
  for (const input of inputs.filter(canReopen)) {
    const top = readTop(input, readingAsRecorded(contract, input, limits), 0);
    outcomes.push(await top.then((head) => headStats(input.name, head), onlyFileError));
  }
  const { files, errors } = sortOutcomes(outcomes);
  refuseHeads(
    reading,
    files,
    errors.filter(({ empty }) => !empty),
  );
}

function needsFirstPass(contract: Contract): boolean {
  return ownReferences(contract).length > 0 || contract.columns.some(isUndecided);
}

/** `checker` holds the keys that the result refers to. */
async function lookAhead(reading: Reading, checker: RowChecker): Promise<Pick<JudgeBasis, "files" | "parents">> {
  const { contract, inputs, limits } = reading;
  const { files, errors, parents } = await firstPass(reading, checker);
  const heads = files.map((file) => headStats(file.file, file));
  refuseHeads(reading, heads, errors);
  // Asking for the findings makes each enum choose between rival formats.
  checker.findings();
  const undecided: Finding[] = [];
  for (const file of files) {
    const input = inputs.find(({ name }) => name === file.file)!;
    undecided.push(...(await undecidedColumns(contract, input, file, limits)));
  }
  refuse(reading, undecided, files);
  return { files, parents };
}

/** The top of a pipe is held, so that it can be looked at again. A short pipe is then as good as a file. */
async function withHeldTop(input: Input): Promise<{ input: Input; top?: Input }> {
  if (canReopen(input)) return { input };
  const { head, complete, chunks } = await peek(storedBytes(input), TOP_BYTES);
  const top = bufferInput(head, input.name);
  return complete ? { input: top } : { input: { ...input, open: () => chunks }, top };
}

async function* judged(reading: Reading, judge: RowJudge): AsyncGenerator<RowVerdict[]> {
  const { contract, inputs, examples } = reading;
  const watch: FileWatch = {
    onHead: (head) => refuseHeads(reading, [head]),
    onSource(soFar): void {
      const problem = encodingProblem(contract, soFar);
      if (problem) throw problem;
    },
  };
  const empty: FileError[] = [];
  for (const given of inputs) {
    try {
      const { input, top } = await withHeldTop(given);
      yield* judge.rowsOf(input, { ...watch, top });
    } catch (error) {
      if (!(error instanceof FileError && error.empty)) throw error;
      empty.push(error);
    }
  }
  const { errors, skipped } = sortOutcomes([...judge.files, ...empty]);
  const findings = [
    ...errors.map((error) => findingOf(error, contract.dataset)),
    ...structureViolations(contract, judge.files, reading),
    ...judge.findingsBeyondRows().filter(({ code }) => code !== "tolerance_unused"),
    ...skippedNotes(contract.dataset, skipped, examples),
    ...(reading.parents ? [] : uncheckedKeys(contract)),
  ];
  refuse(reading, findings, judge.files);
  reading.onNotes?.(withPlaces(findings, contract, judge.files));
}

/** The inputs to read, with an archive's members in its place. A pipe is copied if it must be read more than once. */
async function preparedInputs({ contract, inputs }: VerdictRequest, releases: (() => void)[]): Promise<Input[]> {
  const member = asList(contract.source.member ?? [])[0] ?? undefined;
  const needsCopy = member !== undefined || needsFirstPass(contract);
  const prepared: Input[][] = [];
  for (const given of inputs) {
    const copy = needsCopy && !canReopen(given) ? await seekable(given) : undefined;
    if (copy) releases.push(copy.release);
    const input = copy?.input ?? given;
    prepared.push(input.memberBytes === undefined ? await withMembers([input], member) : [input]);
  }
  return prepared.flat();
}

/** Every row's verdict, in order and in batches. Leaving the loop releases the inputs. */
export async function* rowVerdicts(request: VerdictRequest): AsyncGenerator<RowVerdict[], void, undefined> {
  const { contract, limits = {}, examples = DEFAULT_EXAMPLES, place = `${contract.dataset} in the config` } = request;
  const chosenRivals = new Map<string, number>();
  const releases: (() => void)[] = [];
  try {
    const inputs = await preparedInputs(request, releases);
    const reading: Reading = { ...request, inputs, limits, examples, place };
    let known: Pick<JudgeBasis, "files" | "parents"> = { files: [], parents: (key) => request.parents?.(key) };
    if (needsFirstPass(contract)) {
      const checker = await RowChecker.of(contract, { examples, chosenRivals, referenced: ownReferences(contract) });
      releases.push(() => checker.close());
      known = await lookAhead(reading, checker);
    } else if (inputs.length > 1) await refuseBadTops(reading);
    const judge = await RowJudge.of({ contract, limits, examples, chosenRivals, ...known });
    releases.push(() => judge.close());
    yield* judged(reading, judge);
  } catch (error) {
    throw error instanceof FileError ? new DataError([findingOf(error, contract.dataset)]) : error;
  } finally {
    for (const release of releases) release();
  }
}
