import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onlyFileError } from "../../src/findings/errors.js";
import { decompressed } from "../../src/input/bytes.js";
import { pipeInput } from "../../src/input/input.js";
import { withTop } from "../../src/input/top.js";
import { loadZstdDecompress } from "../../src/input/zstd.js";
import { sandbox } from "../support/sandbox.js";
import { inChunks } from "./read.js";

// Written by the zstd program.
const FIRST = Buffer.from("KLUv/QRYgQAAaWQsbmFtZQoxLGEKMixiCibGaUQ=", "base64");
const SECOND = Buffer.from("KLUv/QRYIQAAMyxjCkdOq8E=", "base64");
const ONES = Buffer.from("KLUv/QRYXAAAGG4KMQEA+v/lbghMAAAIMQEA/P85EAJMAAAIMQEA/P85EAJFAAAIMQEAftoDIVGE5bc=", "base64");
const PACKED = Buffer.from(
  "KLUv/WRaAdUFAJLJGBOgJw9wzVME8f+6UrLhCgV8dTco82rsLufbctXsZMy8tLPcxtL8vRfVxEXkwzTs3oJc9j/lVLy8W7vsLud5GdLuvLTQPy9WUp2XHWXOS5kQ58VJd/MyMsAGMZKjCGgoAoMEIkioEQBv7noGQGpSHSCKouADQuvEwdHYh3YkeGjdEo0gVu5EKlogEu+FtV12QKHOOklKrym1gZEuoeohWuEcu9eMILjMtAAyy4NBbmA5BgTNF11XAUE0GYQ=",
  "base64",
);
const TEXT = `id,name,amount\n${Array.from({ length: 40 }, (_, id) => `${id},name ${id % 7},${(id * 37) % 101}.5\n`).join("")}`;
const SKIPPABLE = Buffer.from("502a4d1803000000616263", "hex");

/** The text, or the message of the error. */
function unpack(bytes: Buffer, size = 1000) {
  return buffer(decompressed(inChunks(bytes, size), "t.zst")).then(String, (error) => onlyFileError(error).message);
}

test("every frame is read and skippable ones are passed over, in chunks of any size", async () => {
  for (const size of [1, 7, 1000]) {
    assert.is(await unpack(Buffer.concat([SKIPPABLE, FIRST, SKIPPABLE, SECOND]), size), "id,name\n1,a\n2,b\n3,c\n");
    assert.ok((await unpack(ONES, size)) === `n\n${"1\n".repeat(200_000)}`);
  }
});

test("no changed byte, cut or trailing text gives other data", async () => {
  for (let at = 4; at < PACKED.length; at++) {
    assert.is(await unpack(PACKED.subarray(0, at)), "t.zst is a truncated zstd file.");
    const result = await unpack(Buffer.from(PACKED.map((byte, index) => (index === at ? byte ^ 1 : byte))));
    assert.ok(result === TEXT || result.startsWith("t.zst "), `byte ${at}`);
  }
  assert.is(await unpack(Buffer.concat([FIRST, Buffer.from("more text")])), "t.zst is a damaged zstd file.");
  assert.is(await unpack(PACKED), TEXT);
});

test("a large window and a bomb are refused", async () => {
  const wide = Buffer.from(FIRST.map((byte, index) => (index === 5 ? 0xa0 : byte)));
  assert.is(await unpack(wide), "t.zst needs a zstd window over 128 MiB, which is the limit.");
  // Each block repeats one byte 128 Ki times.
  const bomb = Buffer.from(`28b52ffd0058${"0200100a".repeat(100_000)}`, "hex");
  let length = 0;
  try {
    for await (const chunk of decompressed(inChunks(bomb, 1000), "t.zst")) length += chunk.length;
  } catch (error) {
    assert.match(onlyFileError(error).message, "more than 200 times its size");
  }
  assert.is(length, 256 << 20);
});

test("data of a known size is decompressed at once, or refused", async () => {
  const decompress = await loadZstdDecompress();
  assert.is(String(Buffer.from(decompress(PACKED, TEXT.length))), TEXT);
  for (const size of [TEXT.length - 1, TEXT.length + 1, 2 ** 31]) assert.throws(() => decompress(PACKED, size));
  assert.throws(() => decompress(PACKED.subarray(0, -1), TEXT.length));
});

test("a pipe's top is found however many chunks that takes, and none is lost", async () => {
  const padding = Buffer.concat([Buffer.from("502a4d1800200000", "hex"), Buffer.alloc(8192)]);
  const { input, top } = await withTop(pipeInput(Readable.from([padding, FIRST, ONES, SECOND]), "stdin"));
  assert.match(String(top), /^id,name/);
  assert.ok((await buffer(input.open())).equals(Buffer.concat([padding, FIRST, ONES, SECOND])));
});

test("a file and stdin give the contract of the plain text", async () => {
  const box = sandbox({ "t.csv": TEXT, "t.csv.zst": PACKED });
  const [plain, packed] = [await box.json("infer t.csv"), await box.json("infer t.csv.zst")];
  assert.equal([packed.dataset, packed.columns], ["t", plain.columns]);
  assert.equal((await box.json("infer -", { stdin: PACKED })).columns, plain.columns);
});

test.run();
