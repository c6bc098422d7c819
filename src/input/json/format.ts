/*
 * JSON Lines and JSON documents. records.ts finds the records, and puts each in turn on a tape of tokens (tape.ts).
 * objects.ts makes a table of records that are objects or single values, and arrays.ts of those that are arrays.
 *
 * The parsers that keep every digit make an object of each record, which is several times too slow. A seeded test holds
 * the tape against JSON.parse.
 */
import { refuseBadOptions } from "../csv/options.js";
import type { FileStats, InputFormat, ReadRequest, Row, ScanRequest } from "../format.js";
import type { Input } from "../input.js";
import { arrayCells, arrayRows, scanArrays } from "./arrays.js";
import { errorBody, notATable } from "./errors.js";
import { knownColumns, OTHER_KEYS } from "./known.js";
import { objectRows, scanObjects } from "./objects.js";
import { holdsOfValue, reportsError, type Member } from "./outline.js";
import { JsonRecords } from "./records.js";
import { LIST, OBJECT, STEP, type Tape } from "./tape.js";

/** How many records are enough to tell a header from data. */
const RECORDS_JUDGED = 50;

/** What the first records are. */
interface Glance {
  count: number;
  /** The records, if they are arrays. */
  arrays: Row[];
  /** Of the first record, if it is an object. */
  members?: Pick<Member, "key" | "holds">[];
}

function membersOf(tape: Tape): Glance["members"] {
  return tape.inside(0).map((key) => ({ key: tape.text(key), holds: holdsOfValue(tape.source(key + STEP)) }));
}

/** Refuses a lone object that is an error or some other document, saved in place of the data. */
function refuseLoneObject(records: JsonRecords, members: NonNullable<Glance["members"]>): void {
  const [{ file, isLines }, known] = [records.options, knownColumns(records.request.recorded)];
  const shared = members.filter(({ key }) => known.has(key)).length;
  const required = [...known.columns.values()].filter(({ optional }) => !optional).length;
  if (shared === members.length && 2 * shared >= required && known.columns.size > 0) return;
  if (reportsError(members)) throw errorBody(file);
  if (isLines && shared === 0 && required > 0 && !known.has(OTHER_KEYS)) throw notATable(file);
}

/** The first records if they are arrays, and otherwise none. */
async function firstArrays(records: JsonRecords): Promise<Row[]> {
  const { text } = records;
  const glance: Glance = { count: 0, arrays: [] };
  const look = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    for await (const items of records.runs(chunks)) {
      const { cursor } = items;
      while (items.next()) {
        const kind = cursor.tape.tokens[0];
        if (++glance.count === 1 && kind === OBJECT && text.isSmall) glance.members = membersOf(cursor.tape);
        if (kind === LIST && glance.arrays.length === glance.count - 1)
          glance.arrays.push({ cells: arrayCells(items, records), line: cursor.valueLine });
        if (glance.count >= (glance.arrays.length > 0 ? RECORDS_JUDGED : text.isSmall ? 2 : 1)) return;
      }
    }
  };
  await text.fromTop(look);
  if (glance.count === 0 && !text.isSmall) await look(text.chunks());
  if (glance.count === 1 && glance.members && !records.areNested) refuseLoneObject(records, glance.members);
  return glance.arrays;
}

async function scan(input: Input, request: ScanRequest): Promise<FileStats> {
  refuseBadOptions(request.options);
  const records = await JsonRecords.open(input, request);
  try {
    const arrays = await firstArrays(records);
    return await (arrays.length > 0 ? scanArrays(records, arrays, request) : scanObjects(records, request));
  } finally {
    await records.text.close();
  }
}

async function* rows(input: Input, request: ReadRequest): AsyncGenerator<Row[]> {
  refuseBadOptions(request.options);
  const records = await JsonRecords.open(input, request);
  try {
    const arrays = await firstArrays(records);
    yield* arrays.length > 0 ? arrayRows(records, arrays) : objectRows(records);
  } finally {
    await records.text.close();
  }
}

/** It reads both `jsonl` and `json`, since telling them apart may take more than the first bytes. */
export const jsonFormat: InputFormat = { scan, rows };
