import { test } from "uvu";
import * as assert from "uvu/assert";
import { readTop } from "../../src/input/formats.js";
import { bufferInput } from "../../src/input/input.js";
import type { RowVisitor } from "../../src/stats/visitor.js";
import { textOf } from "../../src/values/cell.js";
import { parquetOf, scanParquet } from "../support/parquet.js";
import { brief, generated, sandbox } from "../support/sandbox.js";
import { byHand, field, int32s, levels } from "./by-hand.js";

/** Too many cells to be read whole. */
const large = (columns: string, rows = 26_000) =>
  parquetOf(`select ${columns} from range(${rows}) as t(i)`, "row_group_size 4096, compression uncompressed");
const project = (declared = {}) => ({ datasets: { t: { path: "*.parquet", ...declared } } });

/** An input, and the share of its bytes that has been read. */
function watched(bytes: Buffer) {
  const input = bufferInput(bytes, "t.parquet");
  let count = 0;
  const read = (offset: number, length: number) => ((count += length), bytes.subarray(offset, offset + length));
  return { input: { ...input, randomAccess: { size: () => bytes.length, read } }, share: () => count / bytes.length };
}

const HASHES = "i, if(i % 4 = 0, null, md5(i::varchar)) as hash";

test("with no rules, only the footer is read", async () => {
  const { input, share } = watched(await large(`${HASHES}, if(i % 5 = 0, null, {'a': nullif(i % 2, 0)}) as s`));
  const { rows, columns } = await scanParquet(input);
  assert.equal([rows, columns.map(({ nulls }) => nulls.count)], [26_000, [0, 6500, 15_600]]);
  assert.ok(share() < 0.01);
});

test("a visitor reads its own columns, and any other cell on demand", async () => {
  const { input, share } = watched(await large(`${HASHES}, [i, i + 1]::int[] as pair`));
  const seen: string[] = [];
  const visit: RowVisitor = (cells, line, _row, cellAt) => {
    if (line === 5000 || line === 5002) seen.push(textOf(cells[0]), textOf(cellAt(2)), textOf(cellAt(2)));
  };
  await scanParquet(input, { visitor: () => Object.assign(visit, { columns: [0] }) });
  assert.equal(seen, ["4999", "[4999,5000]", "[4999,5000]", "5001", "[5001,5002]", "[5001,5002]"]);
  assert.ok(share() < 0.5);
});

test("the top of a file needs only its first pages", async () => {
  const { input, share } = watched(await large(HASHES));
  assert.is((await readTop(input, { options: {} }, 3)).rows[2]!.line, 3);
  assert.ok(share() < 0.25);
});

test("the footer gives the same contract as the rows", async () => {
  const columns = [
    "if(i = 5000, -10 ** 15, i)::bigint as large",
    "if(i = 5000, 18446744073709551615, i)::ubigint as huge",
    "if(i = 5000, 999999999999999999, i)::decimal(30, 0) as whole",
    "if(i = 9, 'Total', 'NA') as word",
    "if(i % 2 = 0, 'NA', 'null') as tokens",
    "if(i = 7, 'nan'::double, i) as ratio",
    "if(i = 8, -999, i)::int as coded",
    "(i % 2)::int as flag",
    "null::date as never",
    "case i % 3 when 0 then [] when 1 then [i, null] end as list",
  ];
  const overrides = [
    { column: "coded", set: { nullTokens: ["-999"] } },
    { column: "flag", set: { type: "boolean" } },
  ];
  const box = await generated({ "t.parquet": await large(columns.join(), 6000) }, project({ overrides }));
  const fromFooter = box.read("schemas/t.schema.yaml");
  process.env.FLAT_READER = "reference";
  await box.flat("generate --reset --no-cache").finally(() => delete process.env.FLAT_READER);
  assert.is(box.read("schemas/t.schema.yaml"), fromFooter);
  const { columns: found, issues } = box.contract("t");
  assert.equal(
    found.map(({ provenance }) => provenance.null_count),
    [0, 0, 0, 0, 0, 0, 1, 0, 6000, 2000],
  );
  assert.equal(
    issues.flatMap(({ details }) => details.digits ?? []),
    [16, 19, 16],
  );
  assert.equal(
    found.slice(5, 9).map(({ type }) => type),
    ["number", "integer", "boolean", "date"],
  );
});

test("a finding in a large file has the numbers of its rows", async () => {
  const box = await generated({ "t.parquet": await large("i as id, i as n") }, project());
  box.write({ "t.parquet": await large("if(i in (4095, 20000), null, i) as id, 'x' || i as n") });
  for (const command of ["check", "validate t.parquet --dataset t"]) {
    const { findings } = await box.json(command);
    const { locations } = findings.find(({ column }: { column: string }) => column === "id");
    assert.equal(
      locations.map(({ row }: { row: number }) => row),
      [4096, 20_001],
    );
  }
  assert.match((await box.flat("check")).stdout, /row 1 +"x0"/);
});

test("a small file's nulls are counted from its pages, whatever its footer says", async () => {
  const chunk = { entries: 2, body: [levels(1, 0), int32s(1)], chunk: { 12: { 3: 0n } } };
  assert.is((await scanParquet(byHand(2, [field("optional INT32 n")], [chunk]))).columns[0]!.nulls.count, 1);
});

test("a file with no rows still gives its types", async () => {
  const box = await generated({ "t.parquet": await parquetOf("select 1.5 as n where false") }, project());
  const { type, native } = box.contract("t").columns[0]!;
  assert.equal([type, native, (await box.flat("check")).code], ["number", "decimal(2,1)", 0]);
});

test("rules hold across parts, and for years that have a sign", async () => {
  const part = (ids: string, day: string) => parquetOf(`select unnest(${ids}) as id, date '${day}' as day, day as due`);
  const declared = {
    primaryKey: ["id"],
    overrides: [{ column: "day", set: { maximum: "2030-01-01" } }],
    checks: [{ assert: "due - date '2024-01-01' < 1000", level: "warning" }],
  };
  const box = await generated({ "a.parquet": await part("[1, 2]", "2024-01-01") }, project(declared));
  box.write({ "b.parquet": await part("[2]", "2024-01-01"), "c.parquet": await part("[3]", "555000-01-01") });
  const codes = brief(await box.json("check")).map((finding) => finding.split(" ")[0]);
  assert.equal(codes.sort(), ["check_violation", "duplicate_key", "range_violation"]);
  assert.match((await box.flat("profile c.parquet")).stdout, /3 columns, parquet\n[^]*date .* \+555000-01-01 /);
});

test("NaN is a number to suggestions and to exports", async () => {
  const files = { "t.parquet": await parquetOf("select unnest(['nan', '1', '2']::double[]) as ratio") };
  assert.not.match((await sandbox(files).flat("profile t.parquet --suggest")).stdout, "nullTokens");
  const box = await generated(files, project());
  assert.match((await box.flat("export t --to duckdb")).stdout, '"ratio" DOUBLE NOT NULL\n');
  assert.match((await box.flat("export t --to odcs")).stdout, /format: parquet[^]*physicalType: double/);
});

test.run();
