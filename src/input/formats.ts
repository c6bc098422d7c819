import type { PartVisitor } from "../stats/visitor.js";
import { csvFormat } from "./csv/format.js";
import type { FilePart, FileStats, InputFormat, ReadRequest, Row, ScanRequest, TableHead } from "./format.js";
import type { Input } from "./input.js";
import type { InputFormatName } from "./options.js";
import { startsAsParquet } from "./parquet/claims.js";
import { withTop, type OpenedInput } from "./top.js";
import { refuseBadOptions } from "./csv/options.js";
import { claimsWorkbook } from "./xlsx/claims.js";

interface FormatEntry {
  /** Whether a file is of this format. It runs on every file, so it rules out most by their first bytes. */
  claims(opened: OpenedInput, request: ReadRequest): boolean | Promise<boolean>;
  /** A reader is loaded only when a file needs it. */
  load(): InputFormat | Promise<InputFormat>;
}

/** Every input format. The first that claims an input reads it. Delimited text claims anything, so it is last. */
const INPUT_FORMATS: Partial<Record<InputFormatName, FormatEntry>> = {
  xlsx: { claims: claimsWorkbook, load: async () => (await import("./xlsx/format.js")).xlsxFormat },
  parquet: {
    claims: ({ top }) => startsAsParquet(top),
    load: async () => (await import("./parquet/format.js")).parquetFormat,
  },
  csv: { claims: () => true, load: () => csvFormat },
};

async function open(given: Input, request: ReadRequest): Promise<{ format: InputFormat; input: Input }> {
  const { inputFormat, recordsAt } = request.options;
  if (inputFormat ?? recordsAt) refuseBadOptions(request.options);
  if (inputFormat) return { format: await INPUT_FORMATS[inputFormat]!.load(), input: given };
  const opened = await withTop(given);
  for (const entry of Object.values(INPUT_FORMATS))
    if (await entry.claims(opened, request)) return { format: await entry.load(), input: opened.input };
  throw new Error("No input format claims the file.");
}

export async function scanInput(given: Input, request: ScanRequest): Promise<FileStats> {
  const { format, input } = await open(given, request);
  return format.scan(input, request);
}

export async function* inputRows(given: Input, request: ReadRequest): AsyncGenerator<Row[]> {
  const { format, input } = await open(given, request);
  yield* format.rows(input, request);
}

export async function scanPart(part: FilePart, visitor?: PartVisitor): Promise<unknown> {
  return (await INPUT_FORMATS[part.format]!.load()).scanPart!(part, visitor);
}

/** The head of a file, and at least `count` rows if it has that many. */
export async function readTop(input: Input, request: ReadRequest, count: number): Promise<TableHead & { rows: Row[] }> {
  let head: TableHead | undefined;
  let rows: Row[] = [];
  const onHead: ReadRequest["onHead"] = (found) => ((head = found), request.onHead?.(found));
  for await (const batch of inputRows(input, { ...request, onHead })) {
    rows = rows.concat(batch);
    if (rows.length >= count) break;
  }
  return { ...head!, rows };
}
