import type { PartVisitor } from "../stats/visitor.js";
import { isZip } from "./compression.js";
import { isClearlyTabular, mayBeTable } from "./csv/clearly-tabular.js";
import { csvFormat } from "./csv/format.js";
import { isAside, isJsonName } from "./file-names.js";
import type { FilePart, FileStats, InputFormat, ReadRequest, Row, ScanRequest, TableHead, TextRow } from "./format.js";
import { canReopen, type Input } from "./input.js";
import { claimsJson } from "./json/claims.js";
import type { InputFormatName } from "./options.js";
import { startsAsParquet } from "./parquet/claims.js";
import { withTop, type OpenedInput } from "./top.js";
import { refuseBadOptions } from "./csv/options.js";
import { claimsWorkbook } from "./xlsx/claims.js";
import { realFile } from "./zip/names.js";

const ROWS_JUDGED = 100;

interface FormatEntry {
  /** Whether a file is of this format. It runs on every file, so it rules out most by their first bytes. */
  claims(opened: OpenedInput, request: ReadRequest): boolean | Promise<boolean>;
  /** A reader is loaded only when a file needs it. */
  load(): InputFormat | Promise<InputFormat>;
}

const JSON_ENTRY: FormatEntry = { claims: claimsJson, load: async () => (await import("./json/format.js")).jsonFormat };

/** Every input format. The first that claims an input reads it. Delimited text claims anything, so it is last. */
const INPUT_FORMATS: Partial<Record<InputFormatName, FormatEntry>> = {
  xlsx: { claims: claimsWorkbook, load: async () => (await import("./xlsx/format.js")).xlsxFormat },
  parquet: {
    claims: ({ top }) => startsAsParquet(top),
    load: async () => (await import("./parquet/format.js")).parquetFormat,
  },
  jsonl: JSON_ENTRY,
  // Its reader is the same, and the entry above has claimed its files.
  json: { ...JSON_ENTRY, claims: () => false },
  csv: { claims: () => true, load: () => csvFormat },
};

async function formatOf(opened: OpenedInput, request: ReadRequest): Promise<InputFormat> {
  const { inputFormat, recordsAt } = request.options;
  if (inputFormat ?? recordsAt) refuseBadOptions(request.options);
  if (inputFormat) return INPUT_FORMATS[inputFormat]!.load();
  for (const entry of Object.values(INPUT_FORMATS)) if (await entry.claims(opened, request)) return entry.load();
  throw new Error("No input format claims the file.");
}

/** A workbook is a zip too. Its own reader says best what is wrong with a damaged one. */
function isArchive({ input, top }: OpenedInput): boolean {
  return isZip(top) && !/\.xls[xmb]$/i.test(realFile(input.name));
}

/** The input or, of a zip archive, its member. Call `release` once it is read. */
export async function unpacked(
  given: Input,
  { options }: Pick<ReadRequest, "options">,
): Promise<OpenedInput & { release?: () => void }> {
  const opened = await withTop(given);
  if (!isArchive(opened)) return opened;
  const { unpackMember } = await import("./zip/members.js");
  const { input, release } = await unpackMember(opened.input, options.member, holdsTable);
  return { ...(await withTop({ ...input, name: given.name })), release };
}

/** The formats know nothing of archives, so `member` is added to what they detect. */
function withMember<Head extends TableHead>(head: Head, { options: { member } }: ReadRequest): Head {
  return member === undefined ? head : { ...head, source: { ...head.source, member } };
}

function tellingMember<Request extends ReadRequest>(request: Request): Request {
  if (request.options.member === undefined) return request;
  return { ...request, onHead: (head: TableHead) => request.onHead?.(withMember(head, request)) };
}

export async function scanInput(given: Input, request: ScanRequest): Promise<FileStats> {
  const opened = await unpacked(given, request);
  try {
    const format = await formatOf(opened, request);
    return withMember(await format.scan(opened.input, tellingMember(request)), request);
  } finally {
    opened.release?.();
  }
}

export async function* inputRows(given: Input, request: ReadRequest): AsyncGenerator<Row[]> {
  const opened = await unpacked(given, request);
  try {
    yield* (await formatOf(opened, request)).rows(opened.input, tellingMember(request));
  } finally {
    opened.release?.();
  }
}

/** Of a zip archive, an input for each member that `member` names. Any other input is given back. Throws a `FileError`. */
export async function inputsIn(input: Input, member: string | undefined): Promise<Input[]> {
  if (!canReopen(input) || !isArchive(await withTop(input))) return [input];
  return (await import("./zip/members.js")).memberInputs(input, member, holdsTable);
}

/** Whether a file whose name leaves a doubt is surely a table. Throws a `FileError`. */
export async function holdsTable(input: Input): Promise<boolean> {
  if (isJsonName(input.name)) return (await import("./json/clearly-tabular.js")).isClearlyJsonTable(input);
  if (isAside(input.name) || !mayBeTable(input)) return false;
  const top = await readTop(input, { options: {} }, ROWS_JUDGED);
  return top.source.format === undefined && isClearlyTabular(top, top.rows as TextRow[]);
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
