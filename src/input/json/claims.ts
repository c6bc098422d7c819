// Whether an input is JSON. Every file is asked, so this is all that a project without JSON loads.
import { decompressed, storedBytes } from "../bytes.js";
import { peek } from "../chunks.js";
import type { ReadRequest } from "../format.js";
import { canReopen } from "../input.js";
import { jsonKind } from "../json-text.js";
import { isBinary } from "../not-a-table.js";
import type { OpenedInput } from "../top.js";

const LINES_NAME = /\.(?:jsonl|ndjson|ldjson|jsonlines|geojsonl)(?:\.(?:gz|zst))?$/i;
const DOCUMENT_NAME = /\.(?:json|geojson)(?:\.(?:gz|zst))?$/i;
/** As much as the reader of delimited text looks at before it refuses JSON. */
const LONG_TOP_BYTES = 1024 * 1024;
/** White space, a byte-order mark, the zeros of UTF-16, and the record separator of RFC 7464. */
const BEFORE_JSON = new Set([0, 9, 10, 13, 30, 32, 0xef, 0xbb, 0xbf, 0xfe, 0xff]);

export function isNamedAsLines(file: string): boolean {
  return LINES_NAME.test(file);
}

export function isNamedAsJson(file: string): boolean {
  return LINES_NAME.test(file) || DOCUMENT_NAME.test(file);
}

/** The top of a file as text, in which at least the ASCII is right. */
export function roughText(top: Buffer): string {
  const zero = top.subarray(0, 4).indexOf(0);
  const encoding = zero < 0 ? "utf-8" : zero % 2 === 1 ? "utf-16le" : "utf-16be";
  return new TextDecoder(encoding).decode(top, { stream: true });
}

async function longTop({ input, top }: OpenedInput): Promise<Buffer> {
  const chunks = decompressed(storedBytes(input), input.name);
  try {
    return (await peek(chunks, LONG_TOP_BYTES)).head.subarray(0, LONG_TOP_BYTES);
  } catch {
    // The reader meets the same error.
    return top;
  } finally {
    await chunks.return(undefined);
  }
}

/** The first cell of a delimited file may be JSON too, and may be longer than the top. */
async function startsAsJson(opened: OpenedInput, { options }: ReadRequest): Promise<boolean> {
  let kind = jsonKind(roughText(opened.top));
  if (kind === "document" && canReopen(opened.input)) kind = jsonKind(roughText(await longTop(opened)));
  // These options read each line of JSON as one cell.
  const isOneCell = options.hasHeader === false && (options.delimiter ?? ",") !== ",";
  return kind !== undefined && !(isOneCell && (kind === "lines" || !canReopen(opened.input)));
}

export function claimsJson(opened: OpenedInput, request: ReadRequest): boolean | Promise<boolean> {
  const { input, top } = opened;
  const { options, recorded } = request;
  // A line of JSON may be a title above delimited text.
  if (options.skipRows) return false;
  const wasDelimited = recorded?.inputFormat?.includes("csv") ?? false;
  const wasJson = recorded?.inputFormat?.some((format) => format.startsWith("json")) ?? false;
  const isExpected = wasJson || (!wasDelimited && options.delimiter === undefined && isNamedAsJson(input.name));
  const first = top.find((byte) => !BEFORE_JSON.has(byte));
  if (first === 91 || first === 123) return isExpected || startsAsJson(opened, request);
  // What should be JSON and is no other table either gets an error about JSON, such as that of a bad first line.
  if (!isExpected || isBinary(top)) return false;
  const text = top.toString("latin1");
  return /^\{\s*"/m.test(text) || !/^.*[,;\t|].*[\r\n]+\S/.test(text.trimStart());
}
