// Usage: node --import tsx scripts/parquet-samples.ts FOLDER
// Holds every Parquet file in a folder against DuckDB, against its NAME_expect.csv if it has one, and against its own contract.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { FileError } from "../src/findings/errors.js";
import { differencesFromDuckDb, readParquet } from "../test/support/parquet.js";
import { sandbox } from "../test/support/sandbox.js";

async function checkContract(path: string): Promise<void> {
  const box = sandbox({ "data.parquet": readFileSync(path) }, { datasets: { data: { path: "data.parquet" } } });
  for (const command of ["generate", "check", "validate data.parquet --dataset data"]) {
    const { code, stdout, stderr } = await box.flat(command);
    assert.equal(code, 0, `flat ${command}: ${stdout}${stderr}`);
  }
  const contract = box.read("schemas/data.schema.yaml");
  // This reads every cell, whatever the footer says.
  process.env.FLAT_READER = "reference";
  await box.write({ schemas: null }).flat("generate --no-cache");
  delete process.env.FLAT_READER;
  assert.equal(contract, box.read("schemas/data.schema.yaml"), "the footer and the rows give different contracts");
}

async function checkFile(path: string): Promise<string> {
  if (path.endsWith(".encrypted")) {
    await assert.rejects(readParquet(path), (error) => error instanceof FileError && /encrypted/.test(error.message));
    return "refused as encrypted";
  }
  const { rows } = await readParquet(path);
  await checkContract(path);
  const expected = path.replace(/\.parquet$/, "_expect.csv");
  if (existsSync(expected)) {
    const texts = rows.map((cells) => cells.map((cell) => cell?.text ?? ""));
    assert.deepEqual(texts, parse(readFileSync(expected)).slice(1));
  }
  const differences = await differencesFromDuckDb(path);
  assert.deepEqual(differences?.slice(0, 5) ?? [], []);
  const others = [differences && "DuckDB", existsSync(expected) && "the expected values"].filter(Boolean);
  return `${rows.length} rows, ${others.length > 0 ? `equal to ${others.join(" and ")}` : "which DuckDB cannot read"}`;
}

const folder = process.argv[2]!;
const names = readdirSync(folder).filter((name) => /\.parquet(?:\.encrypted)?$/.test(name));
let failures = 0;
for (const name of names) {
  const outcome = await checkFile(join(folder, name)).catch((error: Error) => (failures++, `FAILED: ${error.message}`));
  console.log(`${name}: ${outcome}`);
}
console.log(`${names.length - failures} of ${names.length} files passed.`);
process.exitCode = failures > 0 || names.length === 0 ? 1 : 0;
