// Zstandard, through the reference library as zstddec builds it for WebAssembly. zstddec's own functions ignore the
// library's error codes, so this calls the library directly. package.json pins the version for that reason.
import { ZSTDDecoder } from "zstddec/stream";
import { UsageError, type FileError } from "../findings/errors.js";
import { expandsTooFar, tooFarExpanded } from "./compression.js";
import { malformed } from "./malformed.js";

// The types of WebAssembly come only with those of the DOM.
declare const WebAssembly: { Instance: new (module: object, imports: object) => { exports: unknown } };

/** From zstd.h. A negative result is an error code. */
interface Library {
  memory: { buffer: ArrayBuffer };
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_decompress(output: number, outputSize: number, input: number, inputSize: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** Gives 0 at the end of a frame. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const CHUNK_BYTES = 64 * 1024;
/** From zstd_errors.h. The library's limit on the window, and so on its memory, is 128 MiB. */
const [WINDOW_TOO_LARGE, DICTIONARY_WRONG] = [-16, -32];

class Loader extends ZSTDDecoder {
  module: object | undefined;

  // An arrow function, since `init` calls it without its object.
  override _init = (result: { module: object }): void => {
    this.module = result.module;
    super._init(result);
  };
}

async function compile(): Promise<object> {
  const loader = new Loader();
  // Where there is a `fetch`, `init` decodes its own code with it. That is slow to load, and a program may have replaced it.
  const fetch = Object.getOwnPropertyDescriptor(globalThis, "fetch");
  Reflect.deleteProperty(globalThis, "fetch");
  try {
    void loader.init().catch(() => {});
  } finally {
    if (fetch) Object.defineProperty(globalThis, "fetch", fetch);
  }
  await loader.init();
  if (loader.module) return loader.module;
  const hint = "Read this file before the program uses zstddec, or decompress it first.";
  throw new UsageError("Cannot read zstd, because other code in this program has already started zstddec.", hint);
}

let compiled: Promise<object> | undefined;
/** An instance that no file is using. Each open file has its own, which is collected if the file is abandoned. */
let idle: Library | undefined;

async function takeLibrary(): Promise<Library> {
  const module = await (compiled ??= compile());
  const imports = { env: { emscripten_notify_memory_growth: (): void => {} } };
  const library = idle ?? (new WebAssembly.Instance(module, imports).exports as Library);
  idle = undefined;
  return library;
}

function zstdError(file: string, code: number): FileError {
  const again = "Compress it again with the default options of zstd.";
  if (code === WINDOW_TOO_LARGE) return malformed(file, "needs a zstd window over 128 MiB, which is the limit", again);
  if (code === DICTIONARY_WRONG) return malformed(file, "needs a zstd dictionary", again);
  return malformed(file, `is a ${code < 0 ? "damaged" : "truncated"} zstd file`, "Download or compress it again.");
}

/** Decompresses every frame of a file. Throws a `FileError`. */
export async function* zstdStream(stored: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  const library = await takeLibrary();
  const [context, cursors] = [library.ZSTD_createDCtx(), library.malloc(24 + 2 * CHUNK_BYTES)];
  const [input, output] = [cursors + 24, cursors + 24 + CHUNK_BYTES];
  // An address, a size and a position for the input, then for the output. A view is lost when the memory grows.
  const fields = (): Uint32Array => new Uint32Array(library.memory.buffer, cursors, 6);
  let [packedBytes, unpackedBytes, result] = [0, 0, 1];
  try {
    for await (const chunk of stored) {
      packedBytes += chunk.length;
      for (let at = 0, isFull = false; at < chunk.length || (isFull && result > 0);) {
        const size = chunk.copy(new Uint8Array(library.memory.buffer, input, CHUNK_BYTES), 0, at);
        fields().set([input, size, 0, output, CHUNK_BYTES, 0]);
        result = library.ZSTD_decompressStream(context, cursors + 12, cursors);
        if (result < 0) throw zstdError(file, result);
        const [taken, given] = [fields()[2]!, fields()[5]!];
        [at, isFull] = [at + taken, given === CHUNK_BYTES];
        if (expandsTooFar(packedBytes, (unpackedBytes += given))) throw tooFarExpanded(file);
        if (given > 0) yield Buffer.from(library.memory.buffer.slice(output, output + given));
      }
    }
    if (result > 0) throw zstdError(file, result);
  } finally {
    library.ZSTD_freeDCtx(context);
    library.free(cursors);
    idle = library;
  }
}

/** Decompresses data whose size is known. Throws a plain `Error` if it is damaged or has another size. */
export type ZstdDecompress = (packed: Uint8Array, size: number) => Uint8Array;

let oneShot: Promise<ZstdDecompress> | undefined;

/** For the pages of a Parquet file, whose reader cannot wait for the library to load. */
export function loadZstdDecompress(): Promise<ZstdDecompress> {
  return (oneShot ??= takeLibrary().then((library) => (packed, size) => {
    const input = size >= 0 && packed.length + size < 2 ** 30 ? library.malloc(packed.length + size + 1) : 0;
    if (input <= 0) throw new Error("The zstd data is too large.");
    try {
      const output = input + packed.length;
      new Uint8Array(library.memory.buffer).set(packed, input);
      if (library.ZSTD_decompress(output, size, input, packed.length) !== size)
        throw new Error("The zstd data is damaged.");
      return new Uint8Array(library.memory.buffer.slice(output, output + size));
    } finally {
      library.free(input);
    }
  }));
}
