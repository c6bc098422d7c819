// Reads the same bytes with the scanner and with csv-parse, and tells where the results first differ.
import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { Worker } from "node:worker_threads";
import { schemaFromProfile } from "../../src/commands/schema-from-profile.js";
import type { Contract } from "../../src/contract/document.js";
import { findRanges, profileInput } from "../../src/dataset/profile/profile.js";
import { checkRows, draft, scan, type DatasetRun } from "../../src/dataset/steps.js";
import { Pool } from "../../src/dataset/threads/pool.js";
import { FileError, UsageError } from "../../src/findings/errors.js";
import { ByteCounter } from "../../src/input/csv/fast/byte-counter.js";
import { KernelCounter } from "../../src/input/csv/fast/kernel.js";
import { splitRecords } from "../../src/input/csv/records.js";
import { openTable } from "../../src/input/csv/table.js";
import type { FilePart, Row } from "../../src/input/format.js";
import { scanInput } from "../../src/input/formats.js";
import { bufferInput, fileInput, type Input } from "../../src/input/input.js";
import { declaredNulls } from "../../src/dataset/scan-file.js";
import { toPortable } from "../../src/stats/portable.js";
import type { Case } from "./differential-cases.js";
import { Sandbox } from "./sandbox.js";

const box = new Sandbox();

/** How often each fast path was really taken in this thread: rows in place, rows in the kernel, and ranges with rows. */
export const taken = { inPlace: 0, kernel: 0, ranges: 0 };

const { take } = ByteCounter.prototype;
ByteCounter.prototype.take = function (scanner) {
  taken.inPlace++;
  take.call(this, scanner);
};
const { advance } = KernelCounter.prototype;
KernelCounter.prototype.advance = function (...args) {
  const before = this["counter"].rows;
  advance.apply(this, args);
  taken.kernel += this["counter"].rows - before;
};

/** Starts its workers at once, and cuts up any file. Its sizes change from case to case. */
export class TestPool extends Pool {
  bufferBytes = 1;
  step = 1;
  /** The size of a run of whole files. */
  run = 1;
  /** How many tasks workers have done. */
  shared = 0;

  constructor(
    jobs: number,
    private readonly entry = "differential-worker.mjs",
  ) {
    super(jobs);
    this.expect(Infinity);
  }

  override partSizes() {
    return { partBytes: this.step, bufferBytes: this.bufferBytes };
  }

  /** Every third file is cut up, so that parts and whole files follow each other. */
  override takesWhole(input: Input, bytes: number, hasRules: boolean) {
    return super.takesWhole(input, bytes, hasRules) && !(hasRules && bytes % 3 === 0);
  }

  protected override runBytes() {
    return this.run;
  }

  override scanParts<Part extends FilePart, Result>(
    parts: Part[],
    use: (result: Result, part: Part) => boolean | Promise<boolean>,
  ) {
    return super.scanParts(parts, (result: Result, part) => {
      if ((result as { rows: number } | undefined)?.rows) taken.ranges++;
      return use(result, part);
    });
  }

  protected override startWorker() {
    return new Worker(new URL(this.entry, import.meta.url)).on("message", () => this.shared++);
  }
}

async function* chunksOf({ bytes, chunkBytes }: Case) {
  for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
}

function refusal(error: unknown) {
  if (!(error instanceof FileError || error instanceof UsageError)) throw error;
  return { ...error, message: error.message };
}

/** Runs with one reader or the other. An error that a user could be shown is a result too. */
export async function readWith(reader: "scanner" | "reference", read: () => Promise<unknown>) {
  const before = process.env.FLAT_READER;
  process.env.FLAT_READER = reader;
  try {
    return await read().catch(refusal);
  } finally {
    if (before === undefined) delete process.env.FLAT_READER;
    else process.env.FLAT_READER = before;
  }
}

export function firstDifference(fast: unknown, reference: unknown, path = ""): string | undefined {
  if (Object.is(fast, reference)) return undefined;
  if (!fast || !reference || typeof fast !== "object" || typeof reference !== "object")
    return `${path}: ${JSON.stringify(fast)?.slice(0, 300)}, but the reference has ${JSON.stringify(reference)?.slice(0, 300)}`;
  for (const key of new Set([...Object.keys(fast), ...Object.keys(reference)])) {
    const found = firstDifference(Reflect.get(fast, key), Reflect.get(reference, key), `${path}.${key}`);
    if (found) return found;
  }
  return undefined;
}

async function records(test: Case) {
  const { syntax, bytes, options } = test;
  if (!syntax || !isUtf8(bytes)) return undefined;
  const { mode, maxRecordBytes = 1 << 26, maxColumns = 20_000 } = options;
  const rules = { file: "t.csv", firstLine: 1, strict: mode === "strict", maxRecordBytes, maxColumns };
  const found: unknown[] = [];
  try {
    for await (const batch of splitRecords(chunksOf(test), syntax, rules)) found.push(...batch);
  } catch (error) {
    found.push(refusal(error));
  }
  return found;
}

async function rows(input: Input, { options }: Case) {
  const table = await openTable(input, { options });
  const batches: Row[][] = await Readable.from(table.rows()).toArray();
  return { rows: batches.flat(), ...table.tail() };
}

async function profile(input: Input, test: Case, threads?: Pool) {
  const options = { ...test.options, maxErrors: test.maxErrors, exampleCap: 2 * test.examples };
  const found = await profileInput(input, options, { threads });
  const ranges = await findRanges(input, options, schemaFromProfile({ profile: found }), { threads });
  return { ...found, ranges, generated_at: undefined };
}

async function stats(input: Input, { options, examples }: Case, threads?: Pool) {
  const declarations = { name: "t", path: "t.csv", ...options };
  const nulls = (head) => declaredNulls({ declarations, previous: undefined }, head);
  return toPortable(await scanInput(input, { options, nulls, examples, threads }));
}

export async function findings(
  inputs: Input[],
  { options, examples }: Pick<Case, "options" | "examples">,
  previous?: Contract,
  pool?: Pool,
) {
  const declarations = { name: "t", path: "t.csv", ...options };
  const run: DatasetRun = { declarations, inputs, previous, examples, place: "t", findings: [] };
  await scan(run, { pool });
  draft(run);
  await checkRows(run, { pool });
  run.checker?.close();
  return { contract: run.draft?.contract, findings: run.findings, mistakes: run.mistakes };
}

/** A contract from the top half of the file, for the whole to drift from. */
async function earlierContract(test: Case) {
  const half = test.bytes.subarray(0, test.bytes.indexOf("\n", test.bytes.length >> 1) + 1 || undefined);
  const result = await readWith("reference", () => findings([bufferInput(half, "t.csv")], test));
  return (result as { contract?: Contract }).contract;
}

/** The first difference between the readers, in one pass and then with each pool. With no pool, no file is written. */
export async function compare(test: Case, pools: readonly TestPool[]) {
  const path = pools.length > 0 ? box.write({ "t.csv": test.bytes }).path("t.csv") : undefined;
  const input: Input = { name: "t.csv", ...(path && fileInput(path, "t.csv")), open: () => chunksOf(test) };
  const previous = await earlierContract(test);
  for (const pool of pools) [pool.step, pool.bufferBytes] = [test.rangeBytes, test.bufferBytes];
  const views: [string, (pool?: Pool) => Promise<unknown>, readonly Pool[]][] = [
    ["records", () => records(test), []],
    ["rows", () => rows(input, test), []],
    ["profile", (pool) => profile(input, test, pool), pools],
    ["stats", (pool) => stats(input, test, pool), pools],
    ["findings", (pool) => findings([input], test, previous, pool), pools],
  ];
  for (const [name, read, runners] of views) {
    const reference = await readWith("reference", read);
    for (const pool of [undefined, ...runners]) {
      const fast = await readWith("scanner", () => read(pool));
      const found = firstDifference(fast, reference, pool ? `${name} (in ranges)` : name);
      if (found) return found;
    }
  }
  return undefined;
}

/** Cuts a failing case down for as long as it still fails, and describes it. */
export async function explain(failing: Case, pools: readonly TestPool[]) {
  let test = failing;
  for (let size = test.bytes.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at < test.bytes.length;) {
      const smaller = { ...test, bytes: Buffer.concat([test.bytes.subarray(0, at), test.bytes.subarray(at + size)]) };
      if (await compare(smaller, pools)) test = smaller;
      else at += size;
    }
  }
  const encoding = isUtf8(test.bytes) ? "utf8" : "latin1";
  const input = JSON.stringify({ ...test, bytes: test.bytes.toString(encoding), encoding });
  return `${await compare(test, pools)}\n${input}`;
}
