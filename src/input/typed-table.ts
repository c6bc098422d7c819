// What the formats whose cells have types share: their `source`, and a scan made of their rows.
import { RowCounter, type CountOptions } from "../stats/counter.js";
import type { Counts } from "../stats/counts.js";
import { DIALECT_TERMS, USUAL_SOURCE } from "./csv/dialect.js";
import type { DetectedSource, FileStats, InputFormat, ReadOptions, ScanRequest, TableHead } from "./format.js";
import type { Input } from "./input.js";
import type { InputFormatName } from "./options.js";

/** The `source` of a file that is not delimited text. An option that does not apply to it is repeated as it was given. */
export function sourceFor(format: InputFormatName, options: ReadOptions): DetectedSource {
  const { encoding, invalidBytes, sheet, recordsAt } = options;
  const terms = Object.entries(DIALECT_TERMS).map(([option, term]) => [term, options[option as keyof ReadOptions]]);
  const given = [...terms, ["encoding", encoding], ["sheet", sheet], ["records_at", recordsAt]];
  return {
    ...USUAL_SOURCE,
    ...(Object.fromEntries(given.filter(([, value]) => value !== undefined)) as Partial<DetectedSource>),
    ...(invalidBytes === "replace" && { invalid_bytes: invalidBytes }),
    format,
  };
}

/** What a request asks of the counts of one file. It starts the request's visitor, so call it once. */
export function countOptions(file: string, head: TableHead, request: ScanRequest): CountOptions {
  const nulls = typeof request.nulls === "function" ? request.nulls(head) : request.nulls;
  const { examples, ignore, leaveOut, maxErrors, maxRows } = request;
  const [formats, visit] = [request.formats?.(head), request.visitor?.(head)];
  return { file, nulls, examples, ignore, leaveOut, maxErrors, maxRows, formats, visit };
}

export function statsOf(file: string, head: TableHead, counts: Counts, truncated: boolean = false): FileStats {
  return { ...head, ...counts, file, repeatedHeaders: { count: 0, lines: [] }, truncated };
}

/** The plain way to scan a format: by counting every cell of its rows. */
export async function scanRows(rows: InputFormat["rows"], input: Input, request: ScanRequest): Promise<FileStats> {
  let head: TableHead | undefined;
  let counter: RowCounter | undefined;
  const onHead = async (found: TableHead): Promise<void> => {
    head = found;
    await request.onHead?.(found);
    counter = new RowCounter(found.width, countOptions(input.name, found, request));
  };
  for await (const batch of rows(input, { ...request, onHead })) {
    for (const { cells, line } of batch) {
      if (counter!.isFull) return statsOf(input.name, head!, counter!.finish(), true);
      counter!.add(cells, line);
    }
  }
  return statsOf(input.name, head!, counter!.finish());
}
