import type { PartVisitor } from "../stats/visitor.js";
import { csvFormat } from "./csv/format.js";
import type { FilePart, FileStats, InputFormat, ReadRequest, Row, ScanRequest, TableHead } from "./format.js";
import type { Input } from "./input.js";

/** Every input format. The first that claims an input reads it. Delimited text claims anything, so it is last. */
const INPUT_FORMATS: Record<string, InputFormat> = { csv: csvFormat };

function formatFor(input: Input): InputFormat {
  return Object.values(INPUT_FORMATS).find((format) => format.claims(input))!;
}

export function scanInput(input: Input, request: ScanRequest): Promise<FileStats> {
  return formatFor(input).scan(input, request);
}

export function inputRows(input: Input, request: ReadRequest): AsyncIterable<Row[]> {
  return formatFor(input).rows(input, request);
}

export function scanPart(part: FilePart, visitor?: PartVisitor): unknown {
  return INPUT_FORMATS[part.format]!.scanPart!(part, visitor);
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
