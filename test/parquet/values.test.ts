import { gzipSync } from "node:zlib";
import { Readable } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { pipeInput } from "../../src/input/input.js";
import { nativeHolds, widestNative } from "../../src/values/native.js";
import { differencesFromDuckDb, parquetOf, readParquet } from "../support/parquet.js";
import { sandbox } from "../support/sandbox.js";
import { byHand, CONVERTED, field, int32s, levels } from "./by-hand.js";

const VALUES = [
  ["true", "boolean", "true"],
  ["(-128)::tinyint", "int8", "-128"],
  ["4294967295::uinteger", "uint32", "4294967295"],
  ["9007199254740993", "int64", "9007199254740993"],
  ["18446744073709551615::ubigint", "uint64", "18446744073709551615"],
  ["0.1::float", "float", "0.1"],
  ["3::double", "double", "3.0"],
  ["'-inf'::double", "double", "-Infinity"],
  ["-0.05::decimal(4,2)", "decimal(4,2)", "-0.05"],
  ["-12345678901234567890.123456789::decimal(38,9)", "decimal(38,9)", "-12345678901234567890.123456789"],
  ["''", "string", ""],
  ["chr(65279) || 'Zürich' || chr(65533)", "string", "\ufeffZürich\ufffd"],
  ["'\\xFF\\x00'::blob", "binary", "/wA="],
  ["date '0001-02-03'", "date", "0001-02-03"],
  ["date '55000-02-28'", "date", "+55000-02-28"],
  ["time '13:14:15.25'", "time(us)", "13:14:15.25"],
  ["timestamp_ns '1969-12-31 23:59:59.999999999'", "timestamp(ns)", "1969-12-31T23:59:59.999999999"],
  ["timestamptz '2024-03-01 01:00:00+02'", "timestamp(us,utc)", "2024-02-29T23:00:00Z"],
  ["uuid '00112233-4455-6677-8899-aabbccddeeff'", "uuid", "00112233-4455-6677-8899-aabbccddeeff"],
  ["interval '14 months 3 days 1.5 seconds'", "interval", "P14M3DT1.5S"],
  ["[[9007199254740993, null], [], null]", "list<list<int64>>", "[[9007199254740993,null],[],null]"],
  ["map {1: 'nan'::double, 2: 1.5}", "map<int32,double>", '{"1":"NaN","2":1.5}'],
  [`[{'a,b': 'x"', 'd': date '2024-01-01'}]`, "list<struct<a%2cb:string,d:date>>", '[{"a,b":"x\\"","d":"2024-01-01"}]'],
] as const;

test("every type is read exactly, under its native name", async () => {
  const { natives, texts } = await readParquet(
    await parquetOf(`select ${VALUES.map(([sql], at) => `${sql} as c${at}`).join()}`),
  );
  assert.equal(
    natives,
    VALUES.map(([, native]) => native),
  );
  assert.equal(texts, [VALUES.map(([, , text]) => text)]);
});

const MIXED = `select i, if(i % 7 = 0, null, 'w' || i % 9) as word, md5(i::varchar) as hash, i / 7 as ratio,
  if(i % 5 = 0, null, {'a': if(i % 3 = 0, null, i % 2 = 0), 'b': if(i % 4 = 0, null, range(i % 3)::int[])}) as nested
  from range(2500) as t(i)`;

for (const [at, codec] of ["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"].entries()) {
  const options = `compression ${codec}, parquet_version v${1 + (at % 2)}, row_group_size 2048`;
  test(`values and counts equal DuckDB's: ${options}`, async () => {
    const box = sandbox({ "t.parquet": await parquetOf(MIXED, options) });
    assert.equal(await differencesFromDuckDb(box.path("t.parquet")), []);
  });
}

test("a compressed file is read from a pipe", async () => {
  const pipe = pipeInput(Readable.from([gzipSync(await parquetOf("select 7 as n"))]), "stdin");
  assert.equal((await readParquet(pipe)).texts, [["7"]]);
});

test("the types of older writers", async () => {
  const noon = Buffer.concat([Buffer.from(BigInt64Array.of(43_200_000_000_001n).buffer), int32s(2_460_311)]);
  const fields = [
    field("required INT96 at"),
    field("required BYTE_ARRAY price", CONVERTED.DECIMAL, { 7: 2, 8: 5 }),
    field("required FIXED half", undefined, { 2: 2, 10: { 15: {} } }),
    field("required BYTE_ARRAY unknown", undefined, { 10: { 99: {} } }),
  ];
  const bodies = [[noon], [int32s(2), Buffer.of(0xff, 0x38)], [Buffer.of(0x00, 0xbe)], [int32s(1), Buffer.from("a")]];
  const { natives, texts } = await readParquet(
    byHand(
      1,
      fields,
      bodies.map((body) => ({ entries: 1, body })),
      4,
    ),
  );
  assert.equal(natives, ["timestamp(ns)", "decimal(5,2)", "float16", "binary"]);
  assert.equal(texts, [["2024-01-01T12:00:00.000000001", "-2.00", "-1.5", "YQ=="]]);
});

const OLD_LISTS = [
  ["list<int32>", "[1,2]", [field("repeated INT32 x")]],
  ["list<int32>", "[1,2]", [field("required 1 x", CONVERTED.LIST), field("repeated INT32 item")]],
  [
    "list<int32>",
    "[1,2]",
    [field("required 1 x", CONVERTED.MAP), field("repeated 1 pair"), field("required INT32 key")],
  ],
  ["list<struct<n:int32>>", '[{"n":1},{"n":2}]', [field("repeated 1 x"), field("required INT32 n")]],
  [
    "list<struct<n:int32>>",
    '[{"n":1},{"n":2}]',
    [field("required 1 x", CONVERTED.LIST), field("repeated 1 x_tuple"), field("required INT32 n")],
  ],
] as const;

test("the lists of older writers", async () => {
  for (const [native, text, fields] of OLD_LISTS) {
    const chunk = { entries: 3, body: [levels(0, 1, 0), levels(1, 1, 0), int32s(1, 2)] };
    const { natives, texts } = await readParquet(byHand(2, [...fields], [chunk]));
    assert.equal([natives, texts], [[native], [[text], ["[]"]]]);
  }
});

test("levels that are packed with no runs, prefixes that values share, and Hadoop's LZ4", async () => {
  const packed = { entries: 3, body: [Buffer.of(0b1010_0000), int32s(5, 6)], data: { 3: 4 } };
  assert.equal((await readParquet(byHand(3, [field("optional INT32 n")], [packed]))).texts, [["5"], [null], ["6"]]);

  // Blocks of 128 in four parts, two values, the first value, and then one step that needs no bits.
  const pair = (first: number, step: number) => Buffer.of(0x80, 1, 4, 2, first, step, 0, 0, 0, 0);
  const shared = { entries: 2, body: [pair(0, 4), pair(6, 3), Buffer.from("catr")], data: { 2: 7 } };
  const text = [field("required BYTE_ARRAY s", CONVERTED.UTF8)];
  assert.equal((await readParquet(byHand(2, text, [shared]))).texts, [["cat"], ["car"]]);

  const block = Buffer.of(0x40, 9, 0, 0, 0, 4, 0, 0x40, 8, 0, 0, 0);
  for (const lengths of [[], [Buffer.of(0, 0, 0, 12, 0, 0, 0, 12)]]) {
    const chunk = { entries: 3, body: [...lengths, block], page: { 2: 12 }, chunk: { 4: 5 } };
    assert.equal((await readParquet(byHand(3, [field("required INT32 n")], [chunk]))).texts, [["9"], ["9"], ["8"]]);
  }
});

test("a native type holds those whose every value it has", () => {
  const pairs = [
    "int64 int32",
    "int16 uint8",
    "double float",
    "double int32",
    "decimal(12,3) decimal(10,2)",
    "decimal(10,0) int32",
    "timestamp(us,utc) timestamp(ms,utc)",
    "time(ns) time(us)",
    "binary binary(16)",
    "string uuid",
    "date null",
    "map<string,list<int64>> map<string,list<int8>>",
    "list<struct<a:int64>> list<struct<a:int32>>",
  ];
  for (const [wide, narrow] of pairs.map((pair) => pair.split(" ") as [string, string]))
    assert.equal([wide, nativeHolds(wide, narrow), nativeHolds(narrow, wide)], [wide, true, false]);
  const neither = [
    "int8 uint8 int16",
    "int64 uint64 decimal(20,0)",
    "decimal(10,2) decimal(10,4) decimal(12,4)",
    "float int32 double",
    "binary(4) binary(8) binary",
    "timestamp(us) timestamp(us,utc) any",
    "double int64 any",
    "string binary any",
  ];
  for (const [a, b, both] of neither.map((each) => each.split(" ") as [string, string, string]))
    assert.equal([nativeHolds(a, b), nativeHolds(b, a), widestNative(a, b)], [false, false, both]);
});

test.run();
