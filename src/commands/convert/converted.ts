/*
 * Reads what `convert` wrote. That has the contract's columns and rules, but its own names, dialect, nulls and formats,
 * so it is read by a contract derived from the original. It must be asked for: `1.200` fits both, with two meanings.
 */
import { randomUUID } from "node:crypto";
import type { Scalar } from "../../contract/declarations.js";
import { plainValue } from "../../contract/declared-values.js";
import type { Column, Contract, ContractSource } from "../../contract/document.js";
import { SOURCE_TERMS } from "../../contract/source.js";
import { fieldName } from "../../convert/export/columns.js";
import type { Reject } from "../../dataset/rejects.js";
import { rowVerdicts } from "../../dataset/rows/verdicts.js";
import { DataError } from "../../findings/data-error.js";
import { FileError } from "../../findings/errors.js";
import { decompressed, storedBytes } from "../../input/bytes.js";
import { lineBreaks, peek } from "../../input/chunks.js";
import { bufferInput, canReopen, type Input } from "../../input/input.js";
import { parseCheck } from "../../rules/checks/language/parse.js";
import { nodesOf } from "../../rules/checks/language/tree.js";
import { formatsOf, valueReader } from "../../values/format.js";
import { INFINITY, LATE_HOURS, NOT_A_NUMBER } from "../../values/named-formats.js";
import { PLAIN } from "../../values/types.js";
import { rowWriter } from "./writers.js";

export interface ConvertedReading {
  contract: Contract;
  inputs: Input[];
  /** The text that stands for a null in the cells of a verdict. */
  nullToken?: string;
}

/** How much of a file `seemsConverted` looks at. */
const TOP_BYTES = 1 << 16;
const [QUOTE, COMMA, CR, LF, BRACE] = Buffer.from('",\r\n{');

/** A member may be given in one of the file's formats, and rival formats give it two values. */
function plainMembers({ type, formats, enum: members }: Column): Scalar[] | undefined {
  if (type === "string" || !members) return members;
  const values = members.flatMap(
    (member) =>
      plainValue(type, member) ??
      formatsOf(type, formats).flatMap((format) => valueReader(type, [format])(String(member)) ?? []),
  );
  return type === "boolean" ? values.map((value) => value === "1") : values;
}

/** Values that no plain format writes. A format with types of its own holds the first two without naming them. */
function namedFormats({ type, formats = [] }: Column, isTyped: boolean): string[] {
  const nonFinite = type === "number" ? [INFINITY.id, NOT_A_NUMBER.id] : [];
  return [
    ...nonFinite.filter((id) => isTyped || formats.includes(id)),
    ...formats.filter((id) => id === LATE_HOURS.id),
  ];
}

function plainColumn(column: Column, { source }: Contract): Column {
  const named = namedFormats(column, source.format !== undefined);
  const formats = named.length > 0 ? [PLAIN, ...named] : undefined;
  // On other types, these two are about how a value was written.
  const ofText = column.type === "string" ? {} : { length: undefined, pattern: undefined };
  return {
    ...column,
    ...ofText,
    header: fieldName(column),
    native: undefined,
    null_tokens: undefined,
    formats,
    overrides: column.overrides && { ...column.overrides, ...ofText, formats },
    enum: plainMembers(column),
  };
}

/** The row before is no longer the same one, where rows were rejected or files were joined. */
function usesLag(assert: string): boolean {
  return nodesOf(parseCheck(assert).tree!).some((node) => node.kind === "call" && node.operation === "lag");
}

function plainContract(contract: Contract, terms: Partial<ContractSource>, nullTokens: string[]): Contract {
  const usual = { encoding: "utf-8", delimiter: ",", quote: '"', has_header: true, skip_rows: 0 };
  const configured = terms.format ? ["format"] : SOURCE_TERMS.map(([, term]) => term);
  return {
    ...contract,
    mode: terms.format ? undefined : "strict",
    match: undefined,
    expect_columns: undefined,
    profile: { ...contract.profile, null_empty: false, null_tokens: nullTokens, configured },
    source: { path: contract.source.path, ...usual, ...terms },
    columns: contract.columns.map((column) => plainColumn(column, contract)),
    checks: contract.checks?.filter(({ assert }) => !usesLag(assert)),
  };
}

/**
 * The CSV reader takes `""` for an empty cell, and skips a row of empty cells. So each null is spelt out as a token,
 * and each record gains a first cell, which the contract skips.
 */
async function* withNullsSpeltOut(chunks: AsyncIterable<Buffer>, token: string): AsyncGenerator<Buffer> {
  const [lead, nullCell] = [Buffer.from("x,"), Buffer.from(token)];
  let [inQuotes, previous] = [false, LF];
  for await (const chunk of chunks) {
    const pieces: Buffer[] = [];
    let copied = 0;
    for (let at = 0; at < chunk.length; previous = chunk[at++]) {
      const byte = chunk[at];
      if (!inQuotes && (previous === LF || previous === COMMA)) {
        const isNull = byte === COMMA || byte === CR || byte === LF;
        if (previous === LF || isNull) pieces.push(chunk.subarray(copied, (copied = at)));
        if (previous === LF) pieces.push(lead);
        if (isNull) pieces.push(nullCell);
      }
      if (byte === QUOTE) inQuotes = !inQuotes;
    }
    yield Buffer.concat([...pieces, chunk.subarray(copied)]);
  }
  if (!inQuotes && previous === COMMA) yield nullCell;
}

async function* withoutFirst(count: number, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    if (count < chunk.length) yield chunk.subarray(count);
    count = Math.max(0, count - chunk.length);
  }
}

/** Reads past the header, which must be the one that `convert` writes. Git or an editor may have changed its line end. */
async function belowHeader(
  { name: file }: Input,
  bytes: AsyncIterable<Buffer>,
  names: string,
): Promise<AsyncIterable<Buffer>> {
  const headers = ["\r\n", "\n"].map((end) => Buffer.from(names + end));
  const { head, chunks } = await peek(bytes, headers[0]!.length);
  const header = headers.find((each) => head.subarray(0, each.length).equals(each));
  if (header) return withoutFirst(header.length, chunks);
  const message = `${file} does not start with the header that convert writes for this contract.`;
  const hint = "Leave out --converted, unless the file is the output of convert without --for or --escape-formulas.";
  throw new FileError({ code: "malformed_csv", file, line: 1, message, hint });
}

function csvReading(original: Contract, inputs: Input[]): ConvertedReading {
  const nullToken = randomUUID().slice(-12);
  const contract = plainContract(original, { skip_columns: 1 }, [nullToken]);
  // No row can repeat these headers. A file that lacked an optional column has given it nulls.
  const columns = contract.columns.map((column): Column => ({
    ...column,
    header: `${nullToken}_${column.index}`,
    nullable: column.nullable || !!column.optional,
  }));
  const names = rowWriter(original, {}).header.slice(0, -2);
  // With as many line breaks as the real header, it keeps the rows on their own line numbers.
  const header = `"x${"\n".repeat(lineBreaks(names))}",${columns.map((column) => column.header).join(",")}\n`;
  const rewritten = (input: Input): Input => ({
    name: input.name,
    async *open(): AsyncGenerator<Buffer> {
      const rows = await belowHeader(input, plainBytes(input), names);
      yield Buffer.from(header);
      yield* withNullsSpeltOut(rows, nullToken);
    },
  });
  return { contract: { ...contract, columns }, inputs: inputs.map(rewritten), nullToken };
}

function plainBytes(input: Input): AsyncIterable<Buffer> {
  return decompressed(storedBytes(input), input.name);
}

/** The first input decides between CSV and JSON Lines. JSON Lines with no rows has no bytes, and is left out. */
export async function convertedReading(contract: Contract, given: readonly Input[]): Promise<ConvertedReading> {
  const inputs = [...given];
  while (inputs[0]) {
    const { name } = inputs[0];
    const { head, chunks } = await peek(plainBytes(inputs[0]), 1);
    if (head.length === 0) {
      inputs.shift();
      continue;
    }
    inputs[0] = { name, open: (): AsyncIterable<Buffer> => chunks };
    if (head[0] !== BRACE) return csvReading(contract, inputs);
    break;
  }
  return { contract: plainContract(contract, { format: "jsonl" }, []), inputs };
}

/** Whether the top of a file that failed is valid as the output of `convert`, as far as its first rejected row at least. */
export async function seemsConverted(contract: Contract, inputs: readonly Input[], reject?: Reject): Promise<boolean> {
  const input = reject ? inputs.find(({ name }) => name === reject.file) : inputs[0];
  if (!input || !canReopen(input)) return false;
  try {
    const pieces: Buffer[] = [];
    let size = 0;
    for await (const piece of plainBytes(input)) {
      pieces.push(Buffer.from(piece));
      if ((size += piece.length) >= TOP_BYTES) break;
    }
    const bytes = Buffer.concat(pieces);
    const top = bufferInput(bytes.subarray(0, bytes.lastIndexOf(LF!) + 1), input.name);
    // These rules need the whole dataset.
    const reading = await convertedReading({ ...contract, foreign_keys: undefined, checks: undefined }, [top]);
    let lastLine = 0;
    for await (const batch of reading.inputs.length > 0 ? rowVerdicts(reading) : []) {
      if (!batch.every(({ ok }) => ok)) return false;
      lastLine = batch.at(-1)?.line ?? lastLine;
    }
    return lastLine >= (reject?.line ?? 1);
  } catch (error) {
    if (error instanceof FileError || error instanceof DataError) return false;
    throw error;
  }
}
