import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Declarations } from "../../src/contract/declarations.js";
import { draftContract, type Draft } from "../../src/contract/infer/draft.js";
import { diffRows, type RowVersion } from "../../src/dataset/row-diff/diff.js";
import { writtenRow } from "../../src/dataset/row-diff/rows.js";
import { scanFile } from "../../src/dataset/scan-file.js";
import { bufferInput } from "../../src/input/input.js";
import { declaredRules } from "../../src/rules/declared.js";
import { hashText } from "../../src/values/hash.js";

type Options = Partial<Declarations>;

/** Files with the contract that is inferred from them alone. */
async function version(texts: string | string[], options: Options): Promise<RowVersion> {
  const declarations = { name: "data", path: "*.csv", hasHeader: true, ...options };
  const basis = { declarations, previous: undefined, examples: 1 };
  const inputs = [texts].flat().map((text, at) => bufferInput(Buffer.from(text), `${at}.csv`));
  const files = await Promise.all(inputs.map((input) => scanFile(basis, input)));
  const { contract } = draftContract({ ...basis, files, rules: declaredRules(declarations) }) as Draft;
  return { contract, options: declarations, files: inputs.map((input, at) => ({ input, stats: files[at] })) };
}

async function diff(before: string | string[], after: string | string[], options: Options = {}, rows?: number) {
  const bucketLimit = rows === undefined ? undefined : { rows, characters: Infinity };
  return diffRows(await version(before, options), await version(after, options), { examples: 3, bucketLimit });
}

const KEY = { primaryKey: ["id"] };
const counts = (added: number, removed: number, changed: number, unchanged: number, columns = {}) => ({
  ...{ added, removed, changed, unchanged, columns },
});

const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
test.after(() => duckdb.closeSync());

const COLUMNS = { id: "integer", part: "varchar", price: "decimal(9,2)", day: "date", note: "varchar" };
type Name = keyof typeof COLUMNS;
type Values = Record<Name, string | null>;
const NAMES = Object.keys(COLUMNS) as Name[];

const orNull = (...texts: string[]) => fc.constantFrom<string | null>(...texts, null);
const values: fc.Arbitrary<Values> = fc.record({
  id: fc.integer({ min: 1, max: 12 }).map(String),
  part: fc.constantFrom("north", "south"),
  price: orNull("1.5", "20.25", "1234.5"),
  day: orNull("2024-03-22", "2023-12-31"),
  note: orNull('say "hi"', "a,b;c", "two\nlines", "tab\there", "Zürich", "a\x1fb\x1e\x1d", "\x1c"),
});
const style = fc.record({
  european: fc.boolean(),
  order: fc.shuffledSubarray(NAMES, { minLength: NAMES.length }),
  files: fc.integer({ min: 1, max: 2 }),
});
/** Both versions have it, in every file, so that each file shows its formats. */
const anchor = (at: number): Values => ({ id: `10${at}`, part: "west", price: "7.25", day: "2024-01-30", note: "x" });

function written(rows: Values[], { european, order, files }: typeof style extends fc.Arbitrary<infer T> ? T : never) {
  const cell = (row: Values, name: Name) => {
    const value = row[name];
    if (value === null || !european) return name === "note" && value ? `"${value.replaceAll('"', '""')}"` : value;
    if (name === "price") return Number(value).toFixed(2).replace(".", ",");
    if (name === "day") return value.split("-").reverse().join(".");
    return `"${value.replaceAll('"', '""').replaceAll("\n", "\r\n")}"`;
  };
  const [delimiter, end] = european ? [";", "\r\n"] : [",", "\n"];
  return Array.from({ length: files }, (_, file) => {
    const own = [anchor(0), anchor(1), ...rows].filter((_, at) => at % files === file);
    return [order, ...own.map((row) => order.map((name) => cell(row, name)))]
      .map((cells) => cells.join(delimiter) + end)
      .join("");
  });
}

async function sql(before: Values[], after: Values[], select: string) {
  const literal = (text: string | null) => (text === null ? "null" : `'${text}'`);
  const typed = (row: Values) => NAMES.map((name) => `${literal(row[name])}::${COLUMNS[name]}`).join();
  const table = (rows: Values[]) => `values ${[anchor(0), anchor(1), ...rows].map((row) => `(${typed(row)})`).join()}`;
  const query = `with a(${NAMES.join()}) as (${table(before)}), b(${NAMES.join()}) as (${table(after)}) ${select}`;
  return (await duckdb.runAndReadAll(query)).getRows()[0]!.map(Number);
}

const pair = fc
  .tuple(fc.array(values, { maxLength: 30 }), fc.array(values, { maxLength: 15 }))
  .chain(([before, fresh]) =>
    fc.tuple(
      fc.constant(before),
      fc.shuffledSubarray([...before, ...before.slice(0, 3), ...fresh], { minLength: before.length >> 1 }),
    ),
  );
/** With the small limit, buckets are split as they are for large files. */
const bucketRows = fc.constantFrom(undefined, 2);

test("with no key, the counts are those of DuckDB's except all", async () => {
  const property = fc.asyncProperty(pair, style, style, bucketRows, async ([before, after], was, now, rows) => {
    const count = (query: string) => `(select count(*) from (${query}))`;
    const queries = ["from b except all from a", "from a except all from b", "from a intersect all from b"];
    const [added, removed, unchanged] = await sql(before, after, `select ${queries.map(count).join()}`);
    const { changes } = await diff(written(before, was), written(after, now), {}, rows);
    assert.equal(changes, counts(added!, removed!, 0, unchanged!));
  });
  await fc.assert(property, { seed: 15, numRuns: 25 });
});

test("with a key, the counts are those of a full join in DuckDB", async () => {
  const unique = (rows: Values[]) => [...new Map(rows.map((row) => [`${row.id} ${row.part}`, row])).values()];
  const others: Name[] = ["price", "day", "note"];
  const differs = others.map((name) => `a.${name} is distinct from b.${name}`);
  const conditions = [
    "a.id is null",
    "b.id is null",
    `a.id = b.id and (${differs.join(" or ")})`,
    `a.id = b.id and not (${differs.join(" or ")})`,
    ...differs.map((each) => `a.id = b.id and ${each}`),
  ];
  const select = `select ${conditions.map((each) => `count(*) filter (${each})`).join()}
    from a full join b on a.id = b.id and a.part = b.part`;
  let changedRows = 0;
  const property = fc.asyncProperty(pair, style, style, bucketRows, async (versions, was, now, rows) => {
    const [before, after] = [unique(versions[0]), unique(versions[1])];
    const [added, removed, changed, unchanged, ...byColumn] = await sql(before, after, select);
    const columns = Object.fromEntries(others.flatMap((name, at) => (byColumn[at] ? [[name, byColumn[at]]] : [])));
    const { changes } = await diff(written(before, was), written(after, now), { primaryKey: ["id", "part"] }, rows);
    assert.equal(changes, counts(added!, removed!, changed!, unchanged!, columns));
    changedRows += changes.changed;
  });
  await fc.assert(property, { seed: 15, numRuns: 25 });
  assert.ok(changedRows > 10);
});

test("a renamed column is compared, and an added or removed one is not", async () => {
  const { changes, examples } = await diff(
    "id,Unit Price,old\n1,5,a\n2,6,b\n3,7,c\n",
    "id,fresh,unit_price\n1,x,5\n2,y,9\n4,z,8\n",
    KEY,
  );
  assert.equal(changes, counts(1, 1, 1, 1, { unit_price: 1 }));
  assert.equal(examples.changed[0]!.cells, [{ column: "unit_price", from: "6", to: "9" }]);
  const shown = ({ cells }: (typeof examples.added)[0]) => cells.map(({ column, value }) => `${column}=${value}`);
  assert.equal(examples.added.map(shown), [["id=4", "fresh=z", "unit_price=8"]]);
  assert.equal(examples.removed.map(shown), [["id=3", "Unit Price=7", "old=c"]]);
});

test("with no column in common, no row is unchanged", async () => {
  assert.equal((await diff("colour\nred\nblue\n", "weight\n1\n")).changes, counts(1, 2, 0, 0));
});

test("a column that one word widens to string is still compared as numbers", async () => {
  const { changes } = await diff("id,n\n1,1.50\n2,2.0\n3,3\n", "id,n\n1,1.50\n2,2\n3,oops\n", KEY);
  assert.equal(changes, counts(0, 0, 1, 2, { n: 1 }));
});

test("a code that loses its leading zeros is changed", async () => {
  const { changes } = await diff("id,zip\n1,00501\n2,90210\n", "id,zip\n1,501\n2,90210\n", KEY);
  assert.equal(changes, counts(0, 0, 1, 1, { zip: 1 }));
});

test("dates that could be either way round are read as the other version decides", async () => {
  for (const deciding of ["13/02/2024", "02/13/2024"]) {
    const { changes } = await diff("id,day\n1,01/02/2024\n", `id,day\n1,01/02/2024\n2,${deciding}\n`, KEY);
    assert.equal(changes, counts(1, 0, 0, 1));
  }
});

test("rows with a repeated key pair up with their equals first, and then in order", async () => {
  const { changes, examples } = await diff("id,n\n1,10\n1,20\n1,30\n", "id,n\n1,11\n1,31\n1,20\n1,40\n", KEY);
  assert.equal(changes, counts(1, 0, 2, 1, { n: 2 }));
  assert.equal(
    examples.changed.map(({ cells }) => `${cells[0]!.from} ${cells[0]!.to}`),
    ["10 11", "30 31"],
  );
});

test("a row with a null key matches only its equal", async () => {
  assert.equal((await diff("id,n\n,1\n,2\n5,3\n", "id,n\n,1\n,9\n5,3\n", KEY)).changes, counts(1, 1, 0, 2));
});

test("a short row's missing cells are null, and a long row's extra cells count", async () => {
  const rest = "4,d,4\n5,e,5\n6,f,6\n7,g,7\n8,h,8\n";
  const before = `id,a,b\n${rest}1,a\n2,b,2,x\n3,c,3,\n`;
  const { changes, examples } = await diff(before, `id,a,b\n${rest}1,a,\n2,b,2,y\n3,c,3\n`, KEY);
  assert.equal(changes, counts(0, 0, 1, 7, { "(extra cells)": 1 }));
  assert.equal(examples.changed[0]!.cells, [{ column: "(extra cells)", from: "x", to: "y" }]);
});

test("rows whose hashes collide stay apart, however many copies they have", async () => {
  const seen = new Map<number, string>();
  let [word, count] = ["", 0];
  const hash = () => hashText(writtenRow({ shared: [word], own: [] }, 0, 0, 0).identity);
  for (; (word = `k${(count++ * 7919).toString(36)}`), !seen.has(hash());) seen.set(hash(), word);
  const file = (first: number, second: number) =>
    `w\n${`${word}\n`.repeat(first)}${`${seen.get(hash())}\n`.repeat(second)}`;
  assert.equal((await diff(file(9, 4), file(6, 11), {}, 2)).changes, counts(7, 3, 0, 10));
});

test("the examples are the first rows of each kind, across files", async () => {
  const rows = (from: number) => `id,n\n${Array.from({ length: 40 }, (_, at) => `${from + at},1\n`).join("")}`;
  const { examples } = await diff([rows(0), rows(100)], [rows(0), rows(200), rows(300)], KEY);
  const places = (kind: "added" | "removed") => examples[kind].map(({ file, line }) => `${file}:${line}`);
  assert.equal(places("added"), ["1.csv:2", "1.csv:3", "1.csv:4"]);
  assert.equal(places("removed"), ["1.csv:2", "1.csv:3", "1.csv:4"]);
});

test.run();
