// Reads the same bytes with the scanner and with csv-parse, and tells where the results first differ.
import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import type { Contract } from "../../src/contract/document.js";
import { DeclarationError } from "../../src/contract/infer/overrides.js";
import { FileError, UsageError } from "../../src/findings/errors.js";
import { toPortable } from "../../src/stats/portable.js";
import { nullPolicy, profileSource } from "../../src/dataset/profile.js";
import type { RangeRunner } from "../../src/input/csv/fast/ranges.js";
import { surveyTable } from "../../src/input/csv/scan.js";
import { examine } from "../../src/dataset/steps.js";
import { Pool } from "../../src/dataset/threads/pool.js";
import { splitRecords } from "../../src/input/csv/records.js";
import { bufferInput } from "../../src/input/input.js";
import { openTable } from "../../src/input/csv/table.js";
import type { DataRow, Input } from "../../src/input/format.js";
import type { Case } from "./differential-cases.js";
import { Sandbox } from "./sandbox.js";

const box = new Sandbox();

/** How often each fast path was really taken: rows in place, and ranges that gave a result. */
export const taken = { inPlace: 0, ranges: 0 };

/** Its sizes change from case to case, so that workers start only once. */
export class TestPool extends Pool {
  override bufferBytes = 1;
  step = 1;

  constructor(jobs: number) {
    super({ jobs, leastBytes: 0, workerBytes: 0, entry: new URL("differential-worker.mjs", import.meta.url) });
    this.expect(0);
  }

  override rangeBytes() {
    return this.step;
  }

  override ranges(...[tasks, use]: Parameters<RangeRunner["ranges"]>) {
    return super.ranges(tasks, (result, task) => {
      if (result?.rows) taken.ranges++;
      return use(result, task);
    });
  }
}

async function* chunksOf({ bytes, chunkBytes }: Case) {
  for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
}

function refusal(error: unknown) {
  if (!(error instanceof FileError || error instanceof UsageError || error instanceof DeclarationError)) throw error;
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

async function rows(source: Input, { options }: Case) {
  const table = await openTable(source, { options });
  const batches: DataRow[][] = await Readable.from(table.batches).toArray();
  return { rows: batches.flat(), ...table.tail() };
}

async function profile(source: Input, { options, maxErrors }: Case) {
  return { ...(await profileSource(source, { ...options, maxErrors })), generated_at: undefined };
}

async function survey(source: Input, { options, examples }: Case, runner?: Pool) {
  const table = await openTable(source, { options });
  const offer: typeof table.offer = (take) => table.offer((scanner) => take(scanner) && ++taken.inPlace > 0);
  const settings = { file: source.name, nulls: nullPolicy(options), examples, runner };
  return toPortable(await surveyTable({ ...table, offer }, settings));
}

export async function findings(
  inputs: Input[],
  { options, examples }: Pick<Case, "options" | "examples">,
  previous?: Contract,
  pool?: Pool,
) {
  const declarations = { name: "t", path: "t.csv", ...options };
  const { draft, findings, rules } = await examine({ declarations, inputs, previous, examples, place: "t", pool });
  rules?.close();
  return { contract: draft?.contract, findings };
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
  const source: Input = { name: "t.csv", path, open: () => chunksOf(test) };
  const previous = await earlierContract(test);
  for (const pool of pools) [pool.step, pool.bufferBytes] = [test.rangeBytes, test.bufferBytes];
  const views: [string, (pool?: Pool) => Promise<unknown>, readonly Pool[]][] = [
    ["records", () => records(test), []],
    ["rows", () => rows(source, test), []],
    ["profile", () => profile(source, test), []],
    ["survey", (pool) => survey(source, test, pool), pools],
    ["findings", (pool) => findings([source], test, previous, pool), pools],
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
