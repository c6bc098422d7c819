import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer, request as httpRequest } from "node:http";
import type { AddressInfo } from "node:net";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { iterRows, profileFile, readRows, validateFile, type DataInput } from "../../src/index.js";
import { generated, sandbox } from "../support/sandbox.js";
import { all, contractOf, read, refusal } from "./support.js";

const CSV = "id,name\n1,Zoë\nx,Al\n";
const CHUNK = Buffer.from(`1,${"a".repeat(1021)}\n`.repeat(64));
const contract = await contractOf("id,name\n1,Zoë\n");

/** A header, and rows for as long as they are asked for. */
function endless(header = "id,name\n") {
  const state = { chunks: 0, isReleased: false };
  const next = () => (state.chunks++ === 0 ? Buffer.from(header) : CHUNK);
  const release = () => void (state.isReleased = true);
  async function* generator() {
    try {
      for (;;) yield next();
    } finally {
      release();
    }
  }
  const kinds: (() => DataInput)[] = [
    () =>
      new Readable({
        read() {
          this.push(next());
        },
        destroy: (_, done) => (release(), done(null)),
      }),
    () => new ReadableStream({ pull: (controller) => controller.enqueue(next()), cancel: release }),
    generator,
  ];
  return kinds.map((make) => () => ({ input: make(), state: Object.assign(state, { chunks: 0, isReleased: false }) }));
}

test("every function takes every kind of input", async () => {
  const path = sandbox({ "t.csv": CSV }).path("t.csv");
  const inputs: (() => DataInput)[] = [
    () => path,
    () => Buffer.from(`##${CSV}`).subarray(2),
    () => new Uint8Array(gzipSync(CSV)).buffer,
    () => new Blob([CSV]),
    () => new Blob([CSV]).stream(),
    () => createReadStream(path, { highWaterMark: 1 }),
    () => createReadStream(path, "utf8"),
    () => ({ text: CSV }),
  ];
  for (const input of inputs) {
    assert.equal(await read(input(), contract), [{ id: 1, name: "Zoë" }, "3: type_mismatch"]);
    assert.equal(await all(iterRows({ input: input() })), [
      ["1", "Zoë"],
      ["x", "Al"],
    ]);
    assert.equal((await profileFile({ input: input() })).columns[1]!.sample_values, ["Zoë", "Al"]);
    const { findings } = await validateFile({ input: input(), name: "upload", contract });
    assert.equal(
      findings.map(({ locations }) => locations),
      [[{ file: "upload", line: 3, row: 2, value: "x" }]],
    );
  }
  for (const input of [undefined, 7, new Response(CSV)])
    assert.throws(() => readRows({ input: input as never, contract }), /no input|cannot be read/);
});

test("text is decoded already, whatever encoding the contract records", async () => {
  const legacy = await contractOf(Buffer.from("id,name\n1,Zoë\n", "latin1"), { encoding: "windows-1252" });
  const input = { text: "id,name\n1,Zoë\n" };
  assert.equal(await read(input, legacy), [{ id: 1, name: "Zoë" }]);
  assert.is((await validateFile({ input, contract: legacy })).ok, true);
});

test("a stream is read only as far as the loop has come, and is released when the loop is left", async () => {
  for (const open of endless()) {
    for (const rowsOf of [
      (input: DataInput) => readRows({ input, contract }),
      (input: DataInput) => iterRows({ input }),
    ]) {
      const { input, state } = open();
      let count = 0;
      for await (const row of rowsOf(input)) {
        assert.ok(row);
        if (++count < 30 * 64) continue;
        await new Promise(setImmediate);
        break;
      }
      await new Promise(setImmediate);
      assert.ok(state.chunks < 36, `${state.chunks} chunks were read`);
      assert.ok(state.isReleased);
    }
  }
});

test("a stream is released when its header is refused", async () => {
  for (const open of endless("id,other\n")) {
    const { input, state } = open();
    assert.equal((await refusal(input, contract)).codes, ["missing_column", "unexpected_column"]);
    await new Promise(setImmediate);
    assert.ok(state.isReleased);
  }
});

test("leaving the loop does not wait for a stream that has stalled", async () => {
  const input = new PassThrough();
  input.write(gzipSync(Buffer.concat([Buffer.from("id,name\n"), ...Array<Buffer>(40).fill(CHUNK)]), { level: 0 }));
  for await (const row of readRows({ input, contract })) if (row.ok) break;
  assert.ok(input.destroyed);
});

test("a long stream that lacks an optional column loses no row", async () => {
  const files = { "a.csv": "id,name,note\n1,a,b\n", "b.csv": "id,name\n1,a\n" };
  const optional = (await generated(files, { datasets: { t: { path: "*.csv" } } })).contract("t");
  const input = Readable.from(["id,name\n", ...Array<Buffer>(40).fill(CHUNK)]);
  assert.is((await read(input, optional)).length, 40 * 64);
});

test("a stream that breaks is never taken for a whole file", async () => {
  async function* broken() {
    yield "id,name\n1,a\n";
    throw new Error("connection lost");
  }
  assert.match((await refusal(broken(), contract)).message, "connection lost");
  assert.match((await validateFile({ input: broken(), contract })).findings[0]!.message, "connection lost");
});

test("a server can still answer a request that it has stopped reading", async () => {
  const server = createServer((request, response) => {
    void refusal(request, contract).then(({ codes }) => response.writeHead(422).end(codes[0]));
  }).listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    const body = Buffer.concat([Buffer.from("id,other\n"), ...Array<Buffer>(200).fill(CHUNK)]);
    const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, {
      method: "POST",
      body,
    });
    assert.equal([response.status, await response.text()], [422, "missing_column"]);
  } finally {
    server.close().closeAllConnections();
  }
});

test("the rest of a refused request is thrown away, so that its client can finish sending", async () => {
  const server = createServer((request, response) => {
    void refusal(request, contract).then(() => request.on("close", () => response.end(String(request.complete))));
  }).listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    const { port } = server.address() as AddressInfo;
    const request = httpRequest({ host: "127.0.0.1", port, method: "POST", signal: AbortSignal.timeout(10_000) });
    request.end(Buffer.concat([Buffer.from("id,other\n"), ...Array<Buffer>(200).fill(CHUNK)]));
    const [response] = await once(request, "response");
    assert.is(await text(response), "true");
  } finally {
    server.close().closeAllConnections();
  }
});

test("a stream is released when its rows are closed before the first", async () => {
  const input = new PassThrough();
  await readRows({ input, contract }).return();
  assert.ok(input.destroyed);
});

test.run();
