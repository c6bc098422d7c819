import { test } from "uvu";
import * as assert from "uvu/assert";
import { FileError } from "../../src/findings/errors.js";
import type { ReadOptions } from "../../src/input/format.js";
import { readParquet } from "../support/parquet.js";
import { sandbox } from "../support/sandbox.js";
import { byHand, CONVERTED, field, int32s, levels, varint, type HandChunk } from "./by-hand.js";

const numbers = (more: Partial<HandChunk> = {}, rows = 2) =>
  byHand(rows, [field("required INT32 n")], [{ entries: 2, body: [int32s(1, 2)], ...more }]);
const text = (bytes: Buffer) =>
  byHand(1, [field("required BYTE_ARRAY s", CONVERTED.UTF8)], [{ entries: 1, body: [int32s(bytes.length), bytes] }]);
const run = (count: number, level: number) => Buffer.of(...varint(2 * count), level);
const measured = (...runs: Buffer[]) => [int32s(Buffer.concat(runs).length), ...runs];
const nested = Array.from({ length: 200 }, () => field("optional 1 a"));
const manyNulls = { entries: 1e6, body: [...measured(run(1, 0), run(1e6, 1)), ...measured(run(1e6, 1))] };

const CASES: [string, Uint8Array, RegExp, ReadOptions?][] = [
  ["encrypted", Buffer.from("PARE\x20\0\0\0"), /^t.parquet is an encrypted Parquet file\.$/],
  ["an encrypted column", numbers({ isEncrypted: true }), /is an encrypted Parquet file/],
  ["cut short", numbers().subarray(0, -3), /damaged Parquet file: its end is missing/],
  ["only begun", Buffer.from("PAR1"), /its end is missing/],
  ["cut in the middle", Buffer.concat([numbers().subarray(0, 8), numbers().subarray(20)]), /pages are missing/],
  ["text", Buffer.from("a,b\n1,2\n"), /is not a Parquet file/, { inputFormat: "parquet" }],
  ["a wrong checksum", numbers({ page: { 4: 1 } }), /the column "n" does not match its checksum/],
  ["too few values", numbers({ body: [int32s(1)] }), /a page of the column "n" cannot be decoded/],
  ["too many rows", numbers({}, 3), /counts of rows disagree/],
  [
    "a list with a row too many",
    byHand(1, [field("repeated INT32 n")], [{ entries: 2, body: [levels(0, 0), levels(1, 1), int32s(1, 2)] }]),
    /"n" does not have as many rows/,
  ],
  ["LZO", numbers({ chunk: { 4: 3 } }), /uses LZO compression/],
  ["damaged zstd", numbers({ chunk: { 4: 6 } }), /cannot be decoded/],
  ["invalid text", text(Buffer.of(0xff)), /not valid UTF-8 in the column "s"/],
  ["a huge page", numbers({ page: { 2: 2 ** 30 }, chunk: { 4: 1 } }), /page larger than the limit of 256 MiB/],
  ["a page of countless values", numbers({ data: { 1: 2 ** 30 } }), /limit of 33,554,432 values/],
  ["a deep schema", byHand(0, [...nested, field("optional INT32 n")], []), /deeper than the limit of 128/],
  ["a long value", text(Buffer.alloc(20, "a")), /"s" that is larger than 10 bytes/, { maxRecordBytes: 10 }],
  [
    "a long list",
    byHand(1, [field("repeated 1 x"), field("optional INT32 n")], [manyNulls]),
    /larger than 1000 bytes/,
    { maxRecordBytes: 1000 },
  ],
  [
    "too many columns",
    byHand(0, [field("optional INT32 a"), field("optional INT32 b")], [], 2),
    /limit of 1 column/,
    { maxColumns: 1 },
  ],
];

for (const [name, bytes, message, options] of CASES) {
  test(`one sentence for ${name}`, async () => {
    const error: unknown = await readParquet(bytes, options).catch((thrown: unknown) => thrown);
    assert.instance(error, FileError);
    assert.match((error as FileError).message, message);
  });
}

test("invalid text can be replaced", async () => {
  assert.equal((await readParquet(text(Buffer.of(97, 0xff)), { invalidBytes: "replace" })).texts, [["a\ufffd"]]);
});

test("a header that starts like Parquet is text", async () => {
  for (const first of ["PARENT", "PAR1"])
    assert.match((await sandbox({ "t.csv": `${first},CHILD\n1,2\n` }).flat("infer t.csv")).stdout, 'delimiter: ","');
});

test.run();
