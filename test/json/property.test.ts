import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { pipeInput } from "../../src/input/input.js";
import { cellOf, compactText } from "../../src/input/json/cells.js";
import { Cursor, NO_BYTE } from "../../src/input/json/cursor.js";
import { Tape } from "../../src/input/json/tape.js";
import { Items, skipValue } from "../../src/input/json/walk.js";
import { RowCounter } from "../../src/stats/counter.js";
import { nullPolicy } from "../../src/stats/nulls.js";
import { PLAIN_FORMATS } from "../../src/values/format.js";
import { inChunks } from "../input/read.js";
import { jsonl, read, scan, times } from "./support.js";

const SEED = { seed: 19 };
const OPTIONS = { file: "t", maxRecordBytes: 1 << 20, isLines: false };

function tapeOf(text: string) {
  const tape = new Tape();
  tape.bytes = Buffer.from(`${text}\0`);
  const isWhole = tape.parse(0, false) && /^[ \t\r\n]*\0$/.test(tape.bytes.toString("utf8", tape.stop));
  return isWhole ? tape : undefined;
}

function parses(text: string) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

const written = fc.tuple(fc.jsonValue({ stringUnit: "grapheme" }), fc.constantFrom("", " ", "\t", "\r\n"));
const documents = written.map(([value, indent]) => JSON.stringify(value, null, indent));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...'{}[]",:\\u0-+.eE \n\x01tn1')), {
  maxLength: 2,
});
const damaged = fc
  .tuple(documents, edits)
  .map(([text, changes]) =>
    changes.reduce(
      (each, [at, cut, more]) =>
        each.slice(0, at % (each.length + 1)) + more + each.slice((at % (each.length + 1)) + cut),
      text,
    ),
  )
  .map((text) => Buffer.from(text).toString());

test("the tape takes the texts that JSON.parse takes, with the same values", () => {
  const property = fc.property(damaged, (text) => {
    const tape = tapeOf(text);
    assert.is(tape !== undefined, parses(text));
    if (tape) assert.is(JSON.stringify(JSON.parse(compactText(tape, 0))), JSON.stringify(JSON.parse(text)));
  });
  fc.assert(property, { ...SEED, numRuns: 6000 });
});

test("so does a walk, wherever the chunks end", async () => {
  const property = fc.asyncProperty(damaged, fc.integer({ min: 1, max: 9 }), async (text, size) => {
    const cursor = new Cursor(inChunks(Buffer.from(text), size), OPTIONS);
    const isValid = await skipValue(cursor, 0).then(
      async () => (await cursor.nextByte()) === NO_BYTE,
      () => false,
    );
    assert.is(isValid, parses(text));
    if (isValid) assert.is(cursor.line, text.split(/\r\n|\r|\n/).length);
  });
  await fc.assert(property, { ...SEED, numRuns: 1500 });
});

test("records come out whole, wherever the chunks end", async () => {
  const property = fc.asyncProperty(fc.array(documents), fc.integer({ min: 1, max: 9 }), async (texts, size) => {
    const cursor = new Cursor(inChunks(Buffer.from(`[${texts.join(",\r\n")}]`), size), OPTIONS);
    const [items, found] = [new Items(cursor, await cursor.nextByte()), [] as string[]];
    do while (items.next()) found.push(cursor.tape.source(0));
    while (await items.more());
    assert.equal(found, texts);
  });
  await fc.assert(property, { ...SEED, numRuns: 200 });
});

test("a date that is settled from its bytes is one that its parser takes", () => {
  const pair = fc.constantFrom("00", "01", "02", "12", "13", "14", "23", "24", "29", "30", "31", "59", "60", "1x");
  const tail = fc.tuple(
    fc.constantFrom("", ".", ".5", ".123456789012"),
    fc.constantFrom("", "Z", "+", "-"),
    pair,
    pair,
  );
  const property = fc.property(
    fc.array(pair, { minLength: 6, maxLength: 6 }),
    tail,
    fc.boolean(),
    (pairs, end, isDate) => {
      const [year, month, day, ...clock] = pairs;
      const zone = end[1] + (/[+-]/.test(end[1]) ? `${end[2]}:${end[3]}` : "");
      const text = `20${year}-${month}-${day}${isDate ? "" : `T${clock.join(":")}${end[0]}${zone}`}`;
      const type = PLAIN_FORMATS[isDate ? "date" : "datetime"].typeOf(text) ?? "string";
      assert.equal(cellOf(tapeOf(`"${text}"`)!, 0), { type, text });
    },
  );
  fc.assert(property, { ...SEED, numRuns: 8000 });
});

const key = fc.constantFrom("a", "b", "c", "a.b", "", "*", "é");
const scalar = fc.constantFrom(null, true, 1, 2.5, 1e17, "x", "", "N/A", 'q"', "2024-01-01", "10:00", [], [1], "Total");
const { record } = fc.letrec((tie) => ({
  record: fc.dictionary(key, fc.oneof({ maxDepth: 2 }, scalar, scalar, tie("record")), { maxKeys: 4 }),
}));
const FILLER = times(11, () => ({ filler: "x".repeat(100_000) }));

/** The text of each value that is not null, and not inside a list. */
function leaves(value: unknown): string[] {
  if (value === null) return [];
  if (typeof value !== "object") return [typeof value === "string" ? value : JSON.stringify(value)];
  return Array.isArray(value) ? [JSON.stringify(value)] : Object.values(value).flatMap(leaves);
}

test("a scan counts the cells that the rows have, and no value is lost, however late a key comes", async () => {
  const records = fc.array(record, { maxLength: 5 });
  const property = fc.asyncProperty(records, records, fc.boolean(), async (early, late, hasContract) => {
    const all = [...early, ...FILLER, ...late];
    const text = jsonl(all);
    const first = await scan(text);
    const columns = first.header!.map((header, at) => {
      const [{ classes }, native] = [first.columns[at]!, first.natives![at]?.name];
      return { header, native, optional: true, provisional: classes.length === 0 };
    });
    const recorded = hasContract ? { columns } : undefined;
    const stats = await scan(pipeInput(inChunks(Buffer.from(text), 1 << 16), "t.json"), { recorded });
    const table = await read(text, { recorded });
    assert.equal([stats.header, table.header, stats.columns], [first.header, first.header, first.columns]);
    const counter = new RowCounter(table.width, { file: "t.json", nulls: nullPolicy({}), examples: 3 });
    for (const { cells, line } of table.rows) counter.add(cells, line);
    const counted = stats.columns.map(({ nulls, absent, classes }) => ({ nulls, missing: absent, classes }));
    assert.equal(counted, counter.finish().columns);
    for (const [at, { cells }] of table.rows.entries()) {
      const texts = cells.flatMap((cell) => (cell && typeof cell === "object" && cell.text !== "{}" ? cell.text : []));
      assert.equal(texts.sort(), leaves(all[at]).sort());
    }
  });
  await fc.assert(property, { ...SEED, numRuns: 60 });
});

test.run();
