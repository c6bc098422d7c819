import { UsageError } from "../../findings/errors.js";
import type { Json } from "../../findings/finding.js";
import type { Row, TableColumn, TableInput, TableOptions } from "./types.js";
import { tableSchema, type TableSchema } from "./schema.js";

function checkOptions({ input, reader, skipRows, skipRowsAfterHeader }: TableOptions): void {
  const { text, [Symbol.asyncIterator]: iterate } = Object(input) as Record<string | symbol, unknown>;
  if (!reader && typeof input !== "string" && typeof text !== "string" && !iterate)
    throw new UsageError("A Table's input must be a path, a stream or { text }.");
  for (const [name, count] of Object.entries({ skipRows, skipRowsAfterHeader })) {
    if (count !== undefined && !(Number.isInteger(count) && count >= 0))
      throw new UsageError(`A Table's ${name} must be a whole number, 0 or more.`);
  }
}

/** The rows of a CSV file, parsed and checked by CSVW metadata. They are read once, as they are asked for. */
export class Table<Input extends TableInput = TableInput> implements AsyncIterable<Row> {
  /** The schema's notes, as written: the table's, then its group's. */
  readonly notes: Json[];
  /** What was ignored in the schema, and where the header disagrees with it. Complete after the first read. */
  readonly warnings: string[] = [];
  private known: TableColumn[];
  private count = 0;
  private failure: { error: unknown } | undefined;
  private readonly rows: AsyncGenerator<Row, undefined>;

  constructor(options: TableOptions<Input>) {
    checkOptions(options);
    const schema = tableSchema(options);
    this.notes = schema.notes;
    this.known = schema.columns;
    this.rows = this.read(options, schema);
    // A stream that fails before the first read would end the process. It keeps its error for that read.
    (options.input as { on?(event: string, listener: () => void): void } | undefined)?.on?.("error", () => undefined);
  }

  /** The schema's columns. What the header or a linked schema adds is here after the first read. */
  get columns(): TableColumn[] {
    return this.known;
  }

  /** How many rows have been read so far. */
  get rowCount(): number {
    return this.count;
  }

  /** The next row; undefined at the end. */
  async getRow(): Promise<Row | undefined> {
    const { value } = await this.rows.next();
    // After a failure every call throws, so that a partial read never looks like a whole table.
    if (!value && this.failure) throw this.failure.error;
    return value;
  }

  /** The rows that have not been read yet. */
  async allRows(): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const row of this) rows.push(row);
    return rows;
  }

  /** Releases the input of a table that is not read to its end. Leaving a `for await` loop does so too. */
  async close(): Promise<void> {
    await this.rows.return(undefined);
  }

  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return {
      next: async (): Promise<IteratorResult<Row>> => {
        const value = await this.getRow();
        return value ? { done: false, value } : { done: true, value };
      },
      return: () => this.rows.return(undefined),
    };
  }

  private async *read(options: TableOptions, schema: TableSchema): AsyncGenerator<Row, undefined> {
    try {
      const { openRows } = await import("./open.js");
      const { columns, batches, makeRow, close } = await openRows(options, schema, this.warnings);
      this.known = columns;
      try {
        for await (const batch of batches) for (const { cells } of batch) yield makeRow(cells, ++this.count);
      } finally {
        await close();
      }
    } catch (error) {
      this.failure = { error };
    }
  }
}
