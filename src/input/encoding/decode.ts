import { isAscii, isUtf8 } from "node:buffer";
import type { FileError } from "../../findings/errors.js";
import { LineCounter, peek, prepend, type Peeked } from "../chunks.js";
import { legacyDecoder, utf16Decoder, utf8Decoder, completeUtf8Length, type Decoder } from "./decoders.js";
import type { EncodingVerdict } from "./verdict.js";
import { malformed } from "../malformed.js";
import { binaryData, looksBinary, refuseKnownBinary } from "../not-a-table.js";

const HEAD_BYTES = 4096;
/** How far past the first non-ASCII byte the choice of an encoding looks. */
const WINDOW_BYTES = 256 * 1024;
const UTF8_BOM = Buffer.from("\uFEFF");

interface DecodeRequest {
  file: string;
  /** A canonical name, when the user gave one. */
  configured?: string;
  /** The canonical names in the contract. */
  recorded?: string[];
  strict?: boolean;
  /** Counts the lines of the text, for a caller that needs them too. */
  lines?: LineCounter;
  /** What becomes of invalid bytes. Absent for a caller that has no such option to offer. */
  invalidBytes?: "error" | "replace";
  /** Reads the bytes again from the top, so that a guess can be tried on all of them. Absent for a pipe. */
  reopen?: () => AsyncIterable<Buffer>;
}

function utf16ByBom(head: Buffer): string | undefined {
  return { fffe: "utf-16le", feff: "utf-16be" }[head.toString("hex", 0, 2)];
}

/** Delimiters and line ends are ASCII, so in any script UTF-16 has zero bytes: odd offsets mean LE, even ones BE. */
function utf16ByZeroBytes(head: Buffer): string | undefined {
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

async function* withoutBoms(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(input, 4 * UTF8_BOM.length);
  let skip = 0;
  while (UTF8_BOM.equals(head.subarray(skip, skip + UTF8_BOM.length))) skip += UTF8_BOM.length;
  for await (const chunk of chunks) {
    if (skip < chunk.length) yield chunk.subarray(skip);
    skip = Math.max(0, skip - chunk.length);
  }
}

function undecodable(
  { file, strict, invalidBytes }: DecodeRequest,
  { encoding, encodingGuessed }: EncodingVerdict,
  line: number,
): FileError {
  if (strict) {
    const hint = 'Save the file as UTF-8, or set mode: "relaxed".';
    return malformed(file, "strict mode needs UTF-8, and these bytes are not valid UTF-8", hint, line);
  }
  const problem = `there are bytes that are not valid ${encoding.toUpperCase()}${encodingGuessed ? ", which is a guess at its encoding" : ""}`;
  const hint = "Repair that line and save the file in one encoding, or set encoding to the one it uses.";
  if (!invalidBytes) return malformed(file, problem, hint, line);
  const offer = 'To read damaged bytes as U+FFFD, set invalidBytes: "replace" (or --invalid-bytes replace).';
  return malformed(file, problem, `${hint} ${offer}`, line, { set: { invalidBytes: "replace" } });
}

/** The encoding, if the options or the first bytes determine it. */
function evidentEncoding(bytes: Buffer, request: DecodeRequest): string | undefined {
  const { file, configured, strict } = request;
  const head = bytes.subarray(0, HEAD_BYTES);
  refuseKnownBinary(head, file);
  if (configured?.startsWith("utf-16")) return utf16ByBom(head) ?? configured;
  const utf16 = utf16ByBom(head) ?? utf16ByZeroBytes(head);
  // Replacing bytes cannot make UTF-16 readable as another encoding, so that is not offered.
  if (utf16 && (strict || configured))
    throw undecodable({ file, strict }, { encoding: configured ?? "utf-8", encodingGuessed: false }, 1);
  if (utf16) return utf16;
  if (looksBinary(head.toString("latin1"))) throw binaryData(file);
  return configured ?? (strict || UTF8_BOM.equals(head.subarray(0, UTF8_BOM.length)) ? "utf-8" : undefined);
}

async function guessCodePage({ head, complete }: Peeked, { recorded = [], reopen }: DecodeRequest): Promise<string> {
  const { chooseCodePage } = await import("./code-page.js");
  const pages = recorded.filter((name) => !name.startsWith("utf-"));
  return chooseCodePage({ window: head, complete, reopen }, pages);
}

async function decoderFor(encoding: string): Promise<Decoder> {
  if (encoding === "utf-8") return utf8Decoder();
  return encoding.startsWith("utf-16") ? utf16Decoder(encoding === "utf-16be") : legacyDecoder(encoding);
}

/** Passes on chunks while they are ASCII, and returns the rest. */
async function* leadingAscii(
  input: AsyncIterable<Buffer>,
  lines: LineCounter,
): AsyncGenerator<Buffer, AsyncIterable<Buffer> | undefined> {
  const iterator = input[Symbol.asyncIterator]();
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    if (!isAscii(next.value)) return prepend([next.value], iterator);
    lines.add(next.value);
    yield next.value;
  }
  return undefined;
}

async function* transcoded(
  input: AsyncIterable<Buffer>,
  request: DecodeRequest,
  verdict: EncodingVerdict,
): AsyncGenerator<Buffer> {
  if (request.invalidBytes === "replace") verdict.replaces = true;
  const start = await peek(input, HEAD_BYTES);
  const lines = request.lines ?? new LineCounter();
  let encoding = evidentEncoding(start.head, request);
  let chunks: AsyncIterable<Buffer> | undefined = start.chunks;
  if (request.configured) verdict.encoding = request.configured;
  if (!encoding?.startsWith("utf-16")) {
    chunks = yield* leadingAscii(encoding === "utf-8" ? withoutBoms(chunks) : chunks, lines);
    if (!chunks) return;
  }
  if (!encoding?.startsWith("utf-")) {
    const window = await peek(chunks, WINDOW_BYTES);
    chunks = window.chunks;
    const validUtf8 = isUtf8(window.complete ? window.head : window.head.subarray(0, completeUtf8Length(window.head)));
    if (encoding === undefined) {
      encoding = validUtf8 ? "utf-8" : await guessCodePage(window, request);
      verdict.encodingGuessed = encoding !== "utf-8";
    } else if (validUtf8) {
      // A code page decodes any bytes, so a file that has moved to UTF-8 would be garbled with no error.
      verdict.looksLikeUtf8 = true;
    }
  }
  verdict.encoding = encoding;
  const decoder = await decoderFor(encoding);
  let total = 0;
  const replace = (count: number): void => {
    if (!verdict.replaces) throw undecodable(request, verdict, lines.line);
    total += count;
    // A file may be decoded more than once with one verdict.
    const { count: known = 0, line = lines.line } = verdict.replaced ?? {};
    verdict.replaced = { count: Math.max(known, total), line };
  };
  for await (const chunk of chunks) {
    const { text, invalid } = decoder.write(chunk);
    lines.add(text.subarray(0, invalid?.at));
    if (invalid) {
      replace(invalid.count);
      lines.add(text.subarray(invalid.at));
    }
    yield text;
  }
  if (decoder.end()) return;
  replace(1);
  yield Buffer.from("\uFFFD");
}

/** Converts any supported encoding to valid UTF-8 with no byte-order mark. */
export function decoded(
  input: AsyncIterable<Buffer>,
  request: DecodeRequest,
  verdict: EncodingVerdict,
): AsyncIterable<Buffer> {
  return withoutBoms(transcoded(input, request, verdict));
}
