import { readdirSync } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onlyFileError } from "../../src/findings/errors.js";
import { bufferInput, pipeInput } from "../../src/input/input.js";
import { seekable } from "../../src/input/seekable.js";
import { openArchive } from "../../src/input/zip/archive.js";
import { slowCrc32 } from "../../src/input/zip/crc32.js";
import { sandbox } from "../support/sandbox.js";
import { zip } from "../support/zip.js";

const MEMBERS = { "a.csv": "id\n1\n2\n", "../é/b.csv": "x\n".repeat(100), empty: "" };

/** Every member's text, or the message of the error. */
async function unpack(bytes: Buffer, input = bufferInput(bytes, "t.zip")) {
  try {
    const { members, close } = await openArchive(input);
    const texts: Record<string, string> = {};
    for (const { name, open } of members) texts[name] = String(await buffer(open()));
    close();
    return texts;
  } catch (error) {
    return onlyFileError(error).message;
  }
}

test("members come back from a deflated, stored, zip64, gzipped or piped archive, without its folders", async () => {
  const plain = zip({ "folder/": "", ...MEMBERS });
  for (const bytes of [plain, zip(MEMBERS, { method: 0 }), zip(MEMBERS, {}, true), gzipSync(plain)])
    assert.equal(await unpack(bytes), MEMBERS);
  assert.equal(await unpack(plain, pipeInput(Readable.from([plain]), "stdin")), MEMBERS);
  assert.is(slowCrc32(Buffer.from("6789"), slowCrc32(Buffer.from("12345"))), 0xcbf43926);
});

test("no changed byte or cut gives other contents", async () => {
  for (const method of [0, 8]) {
    const whole = zip({ a: "id\n1\n2\n", b: "x\nx\nx\nx\n" }, { method });
    for (let at = 0; at < whole.length; at++) {
      assert.is(await unpack(whole.subarray(0, at)), "t.zip is a damaged or truncated zip archive.");
      const result = await unpack(Buffer.from(whole.map((byte, index) => (index === at ? byte ^ 2 : byte))));
      if (typeof result !== "string") assert.equal(Object.values(result), ["id\n1\n2\n", "x\nx\nx\nx\n"]);
    }
  }
});

test("a password, another method, a bomb and a false size each get one sentence", async () => {
  assert.is(await unpack(zip(MEMBERS, { flags: 1 })), "t.zip is an encrypted zip archive.");
  assert.is(await unpack(zip(MEMBERS, { method: 14 })), "t.zip is compressed with LZMA, which cannot be read.");
  assert.match(String(await unpack(zip(MEMBERS, { size: 100 << 20 }))), "more than 256 MiB and more than 200 times");
  assert.is(await unpack(zip(MEMBERS, { size: 3 })), "t.zip is a damaged or truncated zip archive.");
});

test("a large copy is read at any offset, and never has a name on disk", async () => {
  const [{ root }, before] = [sandbox(), process.env.TMPDIR];
  const chunks = Array.from({ length: 18 }, (_, index) => Buffer.alloc(1 << 20, index));
  process.env.TMPDIR = root;
  try {
    const { input, release } = await seekable(pipeInput(Readable.from(chunks), "stdin"));
    assert.equal([...input.randomAccess.read((17 << 20) - 1, 2)], [16, 17]);
    assert.equal([...input.randomAccess.read((18 << 20) - 1, 9)], [17]);
    assert.equal(readdirSync(root), []);
    release();
  } finally {
    if (before === undefined) delete process.env.TMPDIR;
    else process.env.TMPDIR = before;
  }
});

test.run();
