// What a program gives the library to read, as an `Input`. The types name neither Node's nor the DOM's.
import type { Contract } from "../../contract/document.js";
import { UsageError } from "../../findings/errors.js";
import type { ReadOptions } from "../../input/format.js";
import { bufferInput, fileInput, type Input } from "../../input/input.js";

interface WebStream {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Uint8Array | string }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

interface BlobLike {
  readonly size: number;
  /** A `File` has one. */
  readonly name?: string;
  stream(): WebStream;
}

/** A path, bytes, a `Blob` or `File`, a Node or web stream, or the text itself. */
export type DataInput =
  string | Uint8Array | ArrayBuffer | BlobLike | AsyncIterable<Uint8Array | string> | WebStream | { text: string };

export interface GivenInput {
  input: DataInput;
  /** What messages call the input. Default: its path, the name of a `File`, or else `input`. */
  name?: string;
}

/** The options of a function that takes `input` in place of `path`. */
export type WithInput<Options> = Options | (Omit<Options, "path"> & GivenInput);

export interface OpenedGiven {
  input: Input;
  /** Whether it is text that has been decoded, whatever encoding its file had. */
  isText: boolean;
  /** Ends a stream that has not been read to its end. It does not wait for a stream that has stalled. */
  release(): void;
}

interface NodeStream extends AsyncIterable<unknown> {
  readableEncoding?: string | null;
  /** Of a request to an HTTP server. */
  method?: string | null;
  on?(event: "error", listener: () => void): void;
  destroy?(): void;
  resume?(): void;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterator<unknown>;
}

interface Chunks {
  next(): Promise<{ done?: boolean; value?: unknown }>;
  stop(): unknown;
}

function ignore(): void {}

function released(): Error {
  return new Error("the stream was released");
}

function webChunks(stream: WebStream): Chunks {
  const reader = stream.getReader();
  return { next: () => reader.read(), stop: () => reader.cancel().finally(() => reader.releaseLock()) };
}

function nodeChunks(stream: NodeStream): Chunks {
  // A stream that fails before the first read would end the process. It keeps its error for that read.
  stream.on?.("error", ignore);
  const ofRequest = stream.method ? stream.iterator?.({ destroyOnReturn: false }) : undefined;
  const iterator = ofRequest ?? stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    async stop(): Promise<void> {
      if (!ofRequest) stream.destroy?.();
      await iterator.return?.();
      // Destroying a request would close its connection before the server could answer. Leaving its body unread would
      // stall the client, and the next request on that connection. So the rest is thrown away.
      if (ofRequest) stream.resume?.();
    },
  };
}

/** Reads a stream only as far as it is asked to, and can be stopped while it waits for a chunk. */
class StreamReader {
  private isStopped = false;
  private failure: { error: unknown } | undefined;
  /** Fails the read that is waiting. V8 would keep a closure here, and with it each chunk, until a full collection. */
  private giveUp: (reason: Error) => void = ignore;

  constructor(private readonly chunks: Chunks) {}

  async *bytes(): AsyncGenerator<Uint8Array> {
    // A second reading must not take what is left of a broken stream for the whole.
    if (this.failure) throw this.failure.error;
    try {
      for (let next = await this.next(); !next.done; next = await this.next()) {
        if (typeof next.value === "string") yield Buffer.from(next.value);
        else if (ArrayBuffer.isView(next.value)) yield next.value as Uint8Array;
        else throw new Error("the stream gives something other than bytes or text");
      }
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.giveUp(released());
    Promise.resolve(this.chunks.stop()).catch(ignore);
  }

  private next(): ReturnType<Chunks["next"]> {
    return new Promise((resolve, reject) => {
      this.giveUp = reject;
      if (this.isStopped) reject(released());
      else this.chunks.next().then(resolve, reject);
    });
  }
}

function streamInput(chunks: Chunks, name: string, isText: boolean = false): OpenedGiven {
  const reader = new StreamReader(chunks);
  return { input: { name, open: () => reader.bytes() }, isText, release: () => reader.stop() };
}

function blobInput(blob: BlobLike, name: string): Input {
  async function* open(): AsyncGenerator<Uint8Array> {
    const reader = new StreamReader(webChunks(blob.stream()));
    try {
      yield* reader.bytes();
    } finally {
      reader.stop();
    }
  }
  return { name, open, reopens: true };
}

function has<Kind>(value: unknown, method: keyof Kind): value is Kind {
  return typeof (Object(value) as Kind)[method] === "function";
}

/** Call `release` in a `finally`. */
export function openGiven(options: Partial<GivenInput> & { path?: unknown }): OpenedGiven {
  const given: unknown = options.input ?? options.path;
  const name = options.name ?? "input";
  const atRest = (input: Input, isText: boolean = false): OpenedGiven => ({ input, isText, release: ignore });
  if (typeof given === "string") return atRest(fileInput(given, options.name));
  if (ArrayBuffer.isView(given))
    return atRest(bufferInput(new Uint8Array(given.buffer, given.byteOffset, given.byteLength), name));
  if (given instanceof ArrayBuffer) return atRest(bufferInput(new Uint8Array(given), name));
  if (has<WebStream>(given, "getReader")) return streamInput(webChunks(given), name);
  if (has<NodeStream>(given, Symbol.asyncIterator))
    return streamInput(nodeChunks(given), name, !!given.readableEncoding);
  if (has<BlobLike>(given, "stream")) return atRest(blobInput(given, options.name ?? (given.name || name)));
  const { text } = Object(given) as { text?: unknown };
  if (typeof text === "string") return atRest(bufferInput(Buffer.from(text), name), true);
  const hint = "Give a path, a Uint8Array, a Blob, a stream or { text }. Of a Request or a Response, give its body.";
  throw new UsageError(
    given === undefined || given === null ? "There is no input." : "The input cannot be read.",
    hint,
  );
}

/** The options apart from the input. Text is read as UTF-8, whatever they say of its file. */
export function readOptions<Options extends ReadOptions>(
  { isText }: OpenedGiven,
  given: Options & Partial<GivenInput> & { path?: unknown },
): Omit<Options, "path" | keyof GivenInput> {
  const { path: _path, input: _input, name: _name, ...options } = given;
  return isText ? { ...options, encoding: "utf-8" } : options;
}

/** Text is read as UTF-8, whatever the contract says of its file. */
export function contractFor({ isText }: OpenedGiven, contract: Contract): Contract {
  return isText ? { ...contract, source: { ...contract.source, encoding: "utf-8" } } : contract;
}

/** The items of a reading of `opened`. The input is released first, since the reading may be waiting for a chunk. */
export async function* releasing<Item>(
  opened: OpenedGiven,
  reading: AsyncGenerator<Item, unknown>,
): AsyncGenerator<Item> {
  try {
    for (let next = await reading.next(); !next.done; next = await reading.next()) yield next.value;
  } finally {
    opened.release();
    await reading.return(undefined);
  }
}
