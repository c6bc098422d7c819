import { isAscii, isUtf8 } from "node:buffer";
import type { FileError } from "../../findings/errors.js";
import { LineCounter, peek, prepend } from "../chunks.js";
import { legacyDecoder, utf16Decoder, utf8Decoder, wholeUtf8, type Decoder } from "./decoders.js";
import { malformed } from "../malformed.js";
import { binaryData, looksBinary, refuseKnownBinary } from "../csv/not-a-table.js";

const HEAD_BYTES = 4096;
/** How far past the first non-ASCII byte the choice of an encoding looks. */
const WINDOW_BYTES = 256 * 1024;
const UTF8_MARK: Buffer = Buffer.from("\uFEFF");

export interface DecodeRequest {
  file: string;
  /** A canonical name, when the user gave one. */
  configured?: string;
  /** The canonical names in the contract. */
  recorded?: string[];
  strict?: boolean;
}

/** Filled in as the bytes go by. */
export interface EncodingVerdict {
  encoding: string;
  encodingGuessed: boolean;
  looksLikeUtf8?: boolean;
}

function markedUtf16(head: Buffer): string | undefined {
  return { fffe: "utf-16le", feff: "utf-16be" }[head.toString("hex", 0, 2)];
}

/** Delimiters and line ends are ASCII, so in any script most zero bytes of UTF-16 fall on one side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  let [even, odd] = [0, 0];
  for (let at = head.indexOf(0); at >= 0; at = head.indexOf(0, at + 1)) {
    if (at % 2 === 0) even++;
    else odd++;
  }
  if (Math.max(even, odd) < Math.max(2, head.length / 100, 2 * Math.min(even, odd))) return undefined;
  const encoding = odd > even ? "utf-16le" : "utf-16be";
  const text = new TextDecoder(encoding).decode(head, { stream: true });
  return looksBinary(text) || !/[\r\n,;\t|]/.test(text) ? undefined : encoding;
}

async function* withoutMarks(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(source, 4 * UTF8_MARK.length);
  let skip = 0;
  while (UTF8_MARK.equals(head.subarray(skip, skip + UTF8_MARK.length))) skip += UTF8_MARK.length;
  for await (const chunk of chunks) {
    if (skip < chunk.length) yield chunk.subarray(skip);
    skip = Math.max(0, skip - chunk.length);
  }
}

function undecodable({ file, strict }: DecodeRequest, encoding: string, line: number): FileError {
  if (strict) {
    const hint = 'Save the file as UTF-8, or set mode: "relaxed".';
    return malformed(file, "strict mode needs UTF-8, and these bytes are not valid UTF-8", hint, line);
  }
  const hint = "Repair that line and save the file in one encoding, or set encoding to the one it uses.";
  return malformed(file, `there are bytes that are not valid ${encoding.toUpperCase()}`, hint, line);
}

/** The encoding that the options or the first bytes settle, if they do. */
function evidentEncoding(bytes: Buffer, request: DecodeRequest): string | undefined {
  const { file, configured, strict } = request;
  const head = bytes.subarray(0, HEAD_BYTES);
  refuseKnownBinary(head, file);
  if (configured?.startsWith("utf-16")) return markedUtf16(head) ?? configured;
  const wide = markedUtf16(head) ?? unmarkedUtf16(head);
  if (wide && (strict || configured)) throw undecodable(request, configured ?? "utf-8", 1);
  if (wide) return wide;
  if (looksBinary(head.toString("latin1"))) throw binaryData(file);
  return configured ?? (strict || UTF8_MARK.equals(head.subarray(0, UTF8_MARK.length)) ? "utf-8" : undefined);
}

function readsAsUtf8(window: Buffer, complete: boolean): boolean {
  return isUtf8(complete ? window : window.subarray(0, wholeUtf8(window)));
}

async function detectEncoding(window: Buffer, complete: boolean, recorded: string[]): Promise<string> {
  if (readsAsUtf8(window, complete)) return "utf-8";
  const { chooseCodePage } = await import("./code-page.js");
  const pages = recorded.filter((name) => !name.startsWith("utf-"));
  return chooseCodePage(window, complete, pages);
}

async function decoderFor(encoding: string): Promise<Decoder> {
  if (encoding === "utf-8") return utf8Decoder();
  return encoding.startsWith("utf-16") ? utf16Decoder(encoding === "utf-16be") : legacyDecoder(encoding);
}

/** Passes on chunks while they are ASCII, and returns the rest. */
async function* asciiPart(
  source: AsyncIterable<Buffer>,
  lines: LineCounter,
): AsyncGenerator<Buffer, AsyncIterable<Buffer> | undefined> {
  const iterator = source[Symbol.asyncIterator]();
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    if (!isAscii(next.value)) return prepend([next.value], iterator);
    lines.add(next.value);
    yield next.value;
  }
  return undefined;
}

async function* transcoded(
  source: AsyncIterable<Buffer>,
  request: DecodeRequest,
  verdict: EncodingVerdict,
): AsyncGenerator<Buffer> {
  const start = await peek(source, HEAD_BYTES);
  const lines = new LineCounter();
  let encoding = evidentEncoding(start.head, request);
  let chunks: AsyncIterable<Buffer> | undefined = start.chunks;
  if (request.configured) verdict.encoding = request.configured;
  if (!encoding?.startsWith("utf-16")) {
    chunks = yield* asciiPart(encoding === "utf-8" ? withoutMarks(chunks) : chunks, lines);
    if (!chunks) return;
  }
  if (encoding === undefined) {
    const window = await peek(chunks, WINDOW_BYTES);
    chunks = window.chunks;
    encoding = await detectEncoding(window.head, window.complete, request.recorded ?? []);
    verdict.encodingGuessed = encoding !== "utf-8";
  } else if (!encoding.startsWith("utf-")) {
    // A code page reads any bytes, so a file that has moved to UTF-8 would be garbled with no error.
    const window = await peek(chunks, WINDOW_BYTES);
    chunks = window.chunks;
    if (readsAsUtf8(window.head, window.complete)) verdict.looksLikeUtf8 = true;
  }
  verdict.encoding = encoding;
  const decoder = await decoderFor(encoding);
  for await (const chunk of chunks) {
    const { text, valid } = decoder.write(chunk);
    lines.add(text);
    if (!valid) throw undecodable(request, encoding, lines.line);
    yield text;
  }
  if (!decoder.end()) throw undecodable(request, encoding, lines.line);
}

/** Any supported encoding → valid UTF-8 with no byte-order mark. */
export function decoded(
  source: AsyncIterable<Buffer>,
  request: DecodeRequest,
  verdict: EncodingVerdict,
): AsyncIterable<Buffer> {
  return withoutMarks(transcoded(source, request, verdict));
}
