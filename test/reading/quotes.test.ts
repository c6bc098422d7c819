import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scanInput } from "../../src/input/formats.js";
import { fileInput, pipeInput } from "../../src/input/input.js";
import { inChunks, read, refusal } from "../input/read.js";
import { taken, TestPool } from "../support/differential.js";
import { sandbox } from "../support/sandbox.js";

const film = (at: number) => `m${at},Film ${at},${1950 + (at % 50)},${60 + (at % 9)}`;
const films = (count: number) => Array.from({ length: count }, (_, at) => film(at));
/** `~` stands for a delimiter inside a cell. */
const table = (rows: string[], delimiter = ",") =>
  `${["id,title,year,minutes", ...rows].join("\n")}\n`.replace(/[,~]/g, delimiter);
/** More rows than the sample holds. */
const MANY = films(5100);
const FUSED = ['a,"Open road,1953,63', film(1), film(2), 'b,The long 12",1958,68'];
const piped = (text: string, size = 65536) => pipeInput(inChunks(Buffer.from(text), size), "stdin");
const config = (more = {}) => JSON.stringify({ datasets: { t: { path: "t.csv", ...more } } });

const STRAYS: Record<string, string[]> = {
  "a pair": FUSED,
  "on neighbouring lines": [FUSED[0]!, FUSED[3]!],
  "in different columns": ['"a,Open road,1953,63', film(1), FUSED[3]!],
  "around bad rows": [FUSED[0]!, "x,short", film(1), "y,Film,unknown,", film(2), FUSED[3]!],
  "with text after the second": [FUSED[0]!, film(1), 'b,Say "yes" now,1958,68'],
  "in two rows, one of them ragged": [FUSED[0]!, `${FUSED[3]},extra`],
  "two that open": [FUSED[0]!, film(1), FUSED[0]!],
};
for (const [name, rows] of Object.entries(STRAYS)) {
  test(`stray quotes are text: ${name}`, async () => {
    for (const [delimiter, above] of [
      ["\t", films(3)],
      [",", films(3)],
      ["|", films(3)],
      [";", MANY],
      ["\t", MANY],
    ] as const) {
      const all = [...above, ...rows, ...films(3)];
      const found = await read(table(all, delimiter), {}, { quote: ['"'] });
      assert.is(found.dialect.quote, null, `${delimiter} ${above.length}`);
      assert.equal(found.rows.slice(-12).map(String), all.slice(-12));
      assert.is(found.rows.length, all.length);
    }
  });
}

test("real cells of several lines stay", async () => {
  const texts = [
    'id,address\n1,"12 Main St\nSpringfield, IL"\n2,none\n3,none\n',
    'id,address,n\n1,"12 Main St, Apt 4\nSpringfield, IL",7\n2,none,8\n3,none,9\n',
    'id,address,n\n1,"12 Main St,Apt 4\nSpringfield,IL",7\n2,none,8\n3,none,9\n',
    'name,note\nAl,"Dear Bo\nthanks, and\nso long, Al"\nBo,x\nCy,y\n',
    'id,json\n1,"{\n  ""a"": 1,\n  ""b"": 2,\n  ""c"": 3,\n  ""d"": 4}"\n2,x\n3,y\n',
    'id,n,csv\n1,2,"a,b,c\n1,2,3\n4,5,6"\n2,3,x\n3,4,y\n',
    'id,name,note\n1,"Doe, Jo",x\n2,Bo,"Pasted:\n7,Al,y\n8,Cy,z"\n3,Di,x\n',
    'id\tcode\n1\t"if x:\n\treturn"\n2\tx\n3\ty\n',
    'sql,name\n"SELECT a,\n b,\n c FROM t",Al\nx,Bo\ny,Cy\n',
    'id|area|flags|n\n1|south|"a|b\nc|d"|5\n2|north|x|6\n3|north|y|7\n',
  ];
  for (const text of texts) {
    const found = await read(text);
    assert.equal([found.dialect.quote, found.rows.length], ['"', 3], text);
  }
  const late = await read(table([...MANY, 'a,"One, two\nthree, four",1953,63', film(1)]));
  assert.equal([late.dialect.quote, late.rows.length], ['"', MANY.length + 2]);
});

test("fused rows are refused where the file cannot be read another way", async () => {
  const inputs = [piped(table([...MANY, ...FUSED], "\t")), table(['h,"Heroes",1977,60', ...MANY.slice(1), ...FUSED])];
  for (const input of inputs) {
    const { message, hint, set } = await refusal(input);
    assert.match(message, "lines 5102 to 5105");
    assert.match(hint, "quote: null");
    assert.equal(set, { quote: null });
  }
  assert.match((await refusal(table([film(0), ...FUSED]), { mode: "strict" })).message, "lines 3 to 6");
  assert.match((await refusal(table(['h,"Up, up",1977,60', FUSED[0]!, FUSED[3]!]))).message, "lines 3 to 4");
  const quoting = table(['h,"Up, up",1977,60', ...FUSED, film(3)]);
  assert.is((await refusal(quoting)).set, undefined);
  assert.is((await read(quoting, { quote: '"' })).rows.length, 3);
});

const LATE: [written: string, title: string, dialect: object][] = [
  ['"say \\"hi\\""', 'say "hi"', { escape: "\\" }],
  ['"say \\"hi\\"~ then go"', 'say "hi", then go', { escape: "\\" }],
  ['"12\\""', '12"', { escape: "\\" }],
  ["Birch\\~ Sons", "Birch, Sons", { escape: "\\" }],
  ["Dale\\\nWorks", "Dale\nWorks", { escape: "\\" }],
  ["'Up~ up'", "Up, up", { quote: "'" }],
  ['"Up~ up"', "Up, up", { quote: '"' }],
  ['"Open road', '"Open road', { quote: null }],
  ['="Bolt~ long"', "Bolt, long", { quote: '"' }],
];
for (const [written, title, dialect] of LATE) {
  test(`first seen below the sample: ${JSON.stringify(written)}`, async () => {
    const found = await read(gzipSync(table([...MANY, `a,${written},1953,63`, ...films(2)])));
    assert.equal(found.rows.slice(MANY.length, -1), [["a", title, "1953", "63"], film(0).split(",")]);
    assert.is(found.lines.at(-1), MANY.length + 3 + written.split("\n").length);
    assert.equal({ ...found.dialect, ...dialect }, found.dialect);
  });
}

test("a file that was recorded without quotes starts to quote below the sample", async () => {
  const found = await read(table([...MANY, 'a,"Up~ up",1953,63']), {}, { quote: [null] });
  assert.equal(found.rows.at(-1), ["a", "Up, up", "1953", "63"]);
});

test("a late escape that changes earlier cells is refused, with the option", async () => {
  const { set, line } = await refusal(table(["a,C:\\\\dir,1953,63", ...MANY, 'a,"say \\"hi\\"",1953,63']));
  assert.equal([set, line], [{ escape: "\\" }, 5103]);
});

test("a file that is cut short inside quotes is still refused", async () => {
  for (const end of ['a,"Up, up, and', 'a,"One\ntwo\nthree'])
    assert.match((await refusal(table([...MANY, end]))).message, "line 5102: a quote opens here");
});

test("the kernel and the ranges notice fused rows", async () => {
  const box = sandbox({ "t.csv": table([...MANY, ...FUSED, ...films(50)], "\t") });
  const [threads, before] = [new TestPool(1), taken.kernel];
  [threads.step, threads.bufferBytes] = [50_000, 20_000];
  const request = { options: {}, nulls: { empty: true, tokens: [] }, examples: 1, threads };
  const { rows, source } = await scanInput(fileInput(box.path("t.csv")), request).finally(() => threads.close());
  assert.equal([rows, source.quote], [MANY.length + 54, null]);
  assert.ok(taken.kernel - before > 4000);
});

test("a bad value among fused rows fails check and validate", async () => {
  const box = sandbox({ "flat.config.json": config(), "t.csv": table(MANY, "\t") });
  await box.flat("generate");
  box.write({ "t.csv": table([...MANY, FUSED[0]!, "x,Film,unknown,60", FUSED[3]!], "\t") });
  const checked = await box.flat("check");
  assert.is(checked.code, 1);
  assert.match(checked.stdout, "unknown");
  const validated = await box.flat("validate t.csv --dataset t");
  assert.is(validated.code, 1, validated.stderr);
  assert.match(validated.stdout, "lines 5102 to 5104");
});

test("a backslash before a line end continues the cell", async () => {
  for (const [end, written] of [
    ["\n", "\\\n"],
    ["\r\n", "\\\r\n"],
    ["\n", "\r\\\n"],
  ] as const) {
    const text = `id\tnote${end}1\ta${written}b${written}c${end}2\tC:\\\\${end}3\t\\N${end}`;
    const found = await read(piped(text, 1));
    assert.equal(
      found.rows.map((row) => row[1]),
      [`a${written}b${written}c`.replaceAll("\\", ""), "C:\\", "\\N"],
    );
    assert.equal(found.lines, [2, 5, 6]);
  }
  const enclosed = await read('id,note\n1,"say \\"hi\\""\n2,"a\\\nb"\n');
  assert.equal(enclosed.rows[1], ["2", "a\nb"]);
  const last = await read(`id,n,note\n${"1,2,x\n".repeat(5100)}1,2,a\\\nb\n3,4,c\n`);
  assert.equal(last.rows.slice(5100), [
    ["1", "2", "a\nb"],
    ["3", "4", "c"],
  ]);
});

test("a path that ends in a backslash ends its row", async () => {
  const found = await read('id,note,path\n1,"say \\"hi\\"",C:\\dir\\\n2,x,D:\\\n3,y,E:\\\n');
  assert.equal(
    found.rows.map((row) => row[2]),
    ["C:\\dir\\", "D:\\", "E:\\"],
  );
  assert.is((await read(`id,path\n${"1,x\n".repeat(5100)}2,D:\\\n3,y\n`)).rows.length, 5102);
});

test("a spreadsheet's text formula is its text", async () => {
  const text = '="sku";name\r\n="007";="Bolt; 2"" long"\r\n"=""0420""";=A1&"x"\r\n="";="a"&"b"\r\n';
  const { header, rows } = await read(text);
  assert.equal(header, ["sku", "name"]);
  assert.equal(rows, [
    ["007", 'Bolt; 2" long'],
    ["0420", '=A1&"x"'],
    ["", '="a"&"b"'],
  ]);
  assert.equal((await read('a,b\n"=""1""",2\n', { mode: "strict" })).rows, [['="1"', "2"]]);
});

test("NUL padding is no row, in any encoding", async () => {
  for (const text of ["a,b\n1,é\n", "a,b\n1,é"]) {
    for (const bytes of [
      Buffer.from(text),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
    ])
      for (const count of [1, 200_000])
        assert.equal((await read(Buffer.concat([bytes, Buffer.alloc(count)]))).rows, [["1", "é"]]);
  }
  assert.match((await refusal(Buffer.alloc(512))).message, "binary data");
  const holed = await read(piped(`${table(MANY)}\0\0\0\0,x,1,2\n`, 4099));
  assert.is(holed.rows.at(-1)![0], "\0\0\0\0");
});

test("a line break in a header is the same as LF and as CRLF, whichever the contract holds", async () => {
  const text = 'id,"unit\nprice"\n1,2\n2,3\n';
  for (const spelling of ["\\n", "\\r\\n"]) {
    const overrides = [{ column: "unit\r\nprice", set: { minimum: 1 } }];
    const box = sandbox({ "t.csv": text });
    box.write({ "flat.config.json": JSON.stringify({ ...JSON.parse(config({ overrides })), schemaFormat: "json" }) });
    await box.flat("generate");
    const contract = box.read("schemas/t.schema.json").replaceAll("unit\\nprice", `unit${spelling}price`);
    assert.match(contract, `unit${spelling}price`);
    for (const data of [text, text.replaceAll("\n", "\r\n")]) {
      box.write({ "schemas/t.schema.json": contract, "t.csv": data });
      assert.is((await box.flat("check --fail-on warning")).code, 0);
      assert.is((await box.flat("validate t.csv --dataset t")).code, 0);
      await box.flat("generate");
      assert.is(box.read("schemas/t.schema.json"), contract);
    }
  }
});

test.run();
