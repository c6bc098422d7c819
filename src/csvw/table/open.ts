import { UsageError } from "../../findings/errors.js";
import { omitUndefined, type Finding } from "../../findings/finding.js";
import { bufferInput, fileInput, pipeInput, type Input } from "../../input/input.js";
import { KeySet } from "../../rules/keys/key-set.js";
import { bindHeader } from "../header.js";
import { createLoader, isRemote } from "../loader.js";
import { readMetadata } from "../metadata/read.js";
import type { CsvwDialect, Loader } from "../model.js";
import { openRecords, readToFirstRow } from "../records.js";
import { describeColumn, rowMaker } from "./row.js";
import type { TableSchema } from "./schema.js";
import type { Row, TableColumn, TableInput, TableOptions } from "./types.js";

type Batch = { cells: string[] }[];

interface OpenInput {
  titles: string[][];
  batches: AsyncIterable<Batch>;
  close(): Promise<void>;
}

export interface OpenRows extends Omit<OpenInput, "titles"> {
  columns: TableColumn[];
  makeRow(cells: string[], rowNumber: number): Row;
}

const UNNAMED = "the input";

function localLoader(): Loader {
  const { load, nameOf } = createLoader({ cwd: process.cwd() });
  const refusal = (url: string): Error =>
    new UsageError(`The schema links to ${nameOf(url)}, and a Table never uses the network.`, "Link to a local copy.");
  return { nameOf, load: (url, referrer) => (isRemote(url) ? Promise.reject(refusal(url)) : load(url, referrer)) };
}

function inputOf(input: TableInput): Input {
  if (typeof input === "string") return fileInput(input);
  return Symbol.asyncIterator in input ? pipeInput(input, UNNAMED) : bufferInput(Buffer.from(input.text), UNNAMED);
}

/** Takes the rows from the user's `reader`, as far as the first below the header. */
async function openReader(options: TableOptions, { skipRows, headerRowCount }: CsvwDialect): Promise<OpenInput> {
  const titles: string[][] = [];
  async function* sorted(): AsyncGenerator<Batch> {
    let count = 0;
    for await (const cells of await options.reader!(options.input)) {
      if (++count <= skipRows) continue;
      if (!Array.isArray(cells) || cells.some((cell) => typeof cell !== "string"))
        throw new UsageError(`Row ${count} from the reader is not an array of strings.`);
      if (count > skipRows + headerRowCount) yield [{ cells: [...(cells as string[])] }];
      else for (const [at, cell] of (cells as string[]).entries()) (titles[at] ??= []).push(cell);
    }
  }
  const rest = sorted();
  return { ...(await readToFirstRow(rest, titles)), close: async () => void (await rest.return(undefined)) };
}

async function* skipFirst(count: number, batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    yield count > 0 ? batch.slice(count) : batch;
    count -= batch.length;
  }
}

function dialectOf(declared: CsvwDialect, { input, hasHeader, skipRows }: TableOptions): CsvwDialect {
  const headerRowCount = hasHeader === undefined ? undefined : hasHeader ? declared.headerRowCount || 1 : 0;
  // Text is decoded already, whatever encoding its file had.
  const decoded =
    typeof input === "object" &&
    (!(Symbol.asyncIterator in input) || ("readableEncoding" in input && input.readableEncoding));
  return {
    ...declared,
    ...omitUndefined({ headerRowCount, skipRows, encoding: decoded ? "utf-8" : undefined }),
  } as CsvwDialect;
}

/** Checks a `Table`'s schema, and reads its input as far as the first row. */
export async function openRows(options: TableOptions, schema: TableSchema, warnings: string[]): Promise<OpenRows> {
  const { input, reader, skipRowsAfterHeader = 0 } = options;
  const tell = ({ message }: Finding): void => void warnings.push(message);
  const group = await readMetadata(schema.document, { url: schema.url, loader: localLoader(), tell, lenient: true });
  const described = group.tables[schema.index]!;
  const table = { ...described, dialect: dialectOf(described.dialect, options) };
  const opened = await (reader ? openReader(options, table.dialect) : openRecords(inputOf(input), table.dialect));
  const file = typeof input === "string" ? input : UNNAMED;
  const bound = bindHeader(table, opened.titles, { validating: false, lenient: true, file, tell });
  const columns = bound.filter(({ virtual }) => !virtual);
  const seen = new KeySet();
  return {
    columns: columns.map(describeColumn),
    batches: skipFirst(skipRowsAfterHeader, opened.batches),
    makeRow: await rowMaker(columns, table.primaryKey, seen),
    close: (): Promise<void> => {
      seen.close();
      return opened.close();
    },
  };
}
