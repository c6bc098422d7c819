// Bundles a program that uses the library, as an ES module and as CommonJS, and runs each with no node_modules in reach.
// Usage: node scripts/check-bundle.js [NODE]. NODE is another Node to run the bundles with.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildIfNeeded, installIfNeeded, ROOT } from "./setup.js";

const CSV = "id,city,placed\n1,Zürich,22/03/2024\n2,Besançon,23/03/2024\n";
const SELECT = "from (values (1, 'Zürich', date '2024-03-22'), (2, 'Besançon', date '2024-03-23')) t(id, city, placed)";

/** The same two rows in every input format, compression and kind of encoding. */
async function writeOrders(folder) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const { default: ExcelJS } = await import("exceljs");
  const { zip } = await (await import("tsx/esm/api")).tsImport("../test/support/zip.ts", import.meta.url);
  const workbook = new ExcelJS.Workbook();
  workbook.addWorksheet("Orders").addRows([
    ["id", "city", "placed"],
    [1, "Zürich", new Date("2024-03-22")],
    [2, "Besançon", new Date("2024-03-23")],
  ]);
  const files = {
    "plain.csv": CSV,
    "windows-1252.csv": Buffer.from(CSV, "latin1"),
    "utf-16.csv": Buffer.from(`\uFEFF${CSV}`, "utf16le"),
    "orders.csv.gz": gzipSync(CSV),
    "orders.zip": zip({ "orders.csv": CSV }),
    "orders.xlsx": Buffer.from(await workbook.xlsx.writeBuffer()),
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const codecs = ["snappy", "gzip", "zstd", "brotli", "lz4"];
  const copies = [
    ["orders.csv.zst", "format csv, compression zstd"],
    ["orders.jsonl", "format json"],
    ["orders.json", "format json, array true"],
    ...codecs.map((codec) => [`${codec}.parquet`, `format parquet, compression ${codec}`]),
  ];
  const duckdb = await (await DuckDBInstance.create()).connect();
  for (const [name, options] of copies)
    await duckdb.run(`copy (${SELECT}) to '${join(folder, name).replaceAll("'", "''")}' (${options})`);
}

/** A project that has the built package in its node_modules. */
function writeProject(folder) {
  const installed = join(folder, "node_modules", "flat-contracts");
  const { files } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const file of ["package.json", ...files]) cpSync(join(ROOT, file), join(installed, file), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(installed, "node_modules"), "junction");
  cpSync(join(ROOT, "scripts", "bundled-program.js"), join(folder, "program.js"));
}

installIfNeeded();
buildIfNeeded();
const { build } = await import("esbuild");
const { EXPORT_FORMATS } = await import("../dist/convert/export/target.js");
const scratch = mkdtempSync(join(tmpdir(), "flat-bundle-"));
try {
  const [project, host] = [join(scratch, "project"), join(scratch, "host")];
  const bundles = { esm: "program.mjs", cjs: "program.cjs" };
  writeProject(project);
  for (const [format, file] of Object.entries(bundles)) {
    const [entryPoints, outfile] = [[join(project, "program.js")], join(host, file)];
    const { warnings } = await build({ entryPoints, outfile, bundle: true, platform: "node", format });
    assert.deepEqual(warnings, []);
  }
  rmSync(project, { recursive: true });

  await writeOrders(join(host, "orders"));
  writeFileSync(join(host, "large.csv"), `${CSV}${"3,Bern,24/03/2024\n".repeat(1_000_000)}x,Bern,24/03/2024\n`);
  writeFileSync(join(host, "worker.mjs"), 'import fs from "node:fs"; fs.writeFileSync("started", "");');
  for (const [format, file] of Object.entries(bundles)) {
    const options = { cwd: host, env: {}, encoding: "utf8" };
    const { stdout, stderr, error } = spawnSync(
      process.argv[2] ?? process.execPath,
      [file, ...EXPORT_FORMATS],
      options,
    );
    assert.equal(stdout + stderr, "done\n", `The ${format} bundle failed:\n${error ?? stderr}`);
    assert.ok(!existsSync(join(host, "started")), "The library ran a worker.mjs that is the user's");
    console.log(`ok   bundled as ${format}: every input format, rules, exports and Table`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
