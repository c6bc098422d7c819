// Runs test/**/*.test.ts, in a few processes, since loading and compiling the source takes longer than most files do.
// `npm test -- TEXT…` runs the files whose path holds a TEXT, and `npm run test:slow` those that `npm test` leaves out.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { buildKernelIfNeeded, installIfNeeded, ROOT } from "./setup.js";

const MOST_PROCESSES = 4;
const BATCHES = 6;
/** These take two fifths of the time, so they run only when asked for. */
const ON_GENERATED_INPUTS =
  /(property|differential|differential-rules|drops|promises|planted|checks\/language|row-diff\/engine|suggest\/(holds|written)|gate\/pairing|project\/threads)\.test/;
const ON_MANY_REPOSITORIES =
  /(git\/staged|gate\/(chains|sight)|guards\/earlier|workflow-checkout|history\/incidents)\.test/;
const HUNG_AFTER_MS = 300_000;
const LARGE =
  /^test\/(adoption\/formats|convert\/|layout|row-diff\/engine|checks\/language|reading\/(values|saved-again))/;
const UVU_SUMMARY = /^ {2}Total: +(\d+)\n {2}Passed: +(\d+)\n {2}Skipped: +(\d+)$/gm;

function isSlow(file) {
  return ON_GENERATED_INPUTS.test(file) || ON_MANY_REPOSITORIES.test(file);
}

function testFiles(args) {
  const filters = args.filter((arg) => arg !== "--slow");
  return readdirSync(join(ROOT, "test"), { recursive: true })
    .map((file) => `test/${file.replaceAll("\\", "/")}`)
    .filter((file) => file.endsWith(".test.ts"))
    .filter((file) => (args.includes("--slow") ? isSlow(file) : filters.length > 0 || !isSlow(file)))
    .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
    .sort();
}

/** Deals the files out evenly. Those that load a database or a compiler stay apart: a large process starts Git slowly. */
function batchesOf(files) {
  const [large, usual] = [true, false].map((wanted) => files.filter((file) => LARGE.test(file) === wanted));
  const dealt = (list, hands) =>
    Array.from({ length: hands }, (_, hand) => list.filter((_, at) => at % hands === hand));
  return [...dealt(large, 2), ...dealt(usual, BATCHES)].filter((batch) => batch.length > 0);
}

/** A batch that crashes, hangs or runs no test is a failure, whatever uvu had counted by then. */
function tally(stdout, exitedCleanly) {
  const summary = [...stripVTControlCharacters(stdout).matchAll(UVU_SUMMARY)].at(-1);
  const [total, passed, skipped] = summary ? summary.slice(1).map(Number) : [0, 0, 0];
  const broken = !exitedCleanly || total + skipped === 0;
  return { passed, skipped, failed: Math.max(total - passed, broken ? 1 : 0) };
}

function runBatch(files) {
  const options = { cwd: ROOT, timeout: HUNG_AFTER_MS, maxBuffer: Infinity };
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      ["--import", "tsx", "scripts/test-batch.js", ...files],
      options,
      (error, stdout, stderr) => {
        const ending = error?.signal ? `Ended by ${error.signal}.\n` : "";
        resolve({ ...tally(stdout, !error), output: stdout + stderr + ending || "It ran no test.\n" });
      },
    ).stdin.end();
  });
}

installIfNeeded();
buildKernelIfNeeded();
const processes = Math.min(availableParallelism(), MOST_PROCESSES);
const queue = batchesOf(testFiles(process.argv.slice(2)));
if (queue.length === 0) {
  console.error("No test file matches.");
  process.exit(2);
}

const totals = { passed: 0, failed: 0, skipped: 0 };

async function drainQueue() {
  for (let files = queue.shift(); files; files = queue.shift()) {
    const result = await runBatch(files);
    const label = files.length === 1 ? files[0] : `${files[0]} and ${files.length - 1} more`;
    for (const count of Object.keys(totals)) totals[count] += result[count];
    console.log(result.failed > 0 ? `FAIL ${label}\n${result.output}` : `ok   ${label} (${result.passed})`);
  }
}

await Promise.all(Array.from({ length: processes }, drainQueue));
if (totals.skipped > 0) console.log(`\n${totals.skipped} skipped`);
console.log(`\n${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;
