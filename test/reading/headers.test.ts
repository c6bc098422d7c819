import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseContract } from "../../src/index.js";
import { read, refusal } from "../input/read.js";
import { sandbox } from "../support/sandbox.js";

const lines = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, at) => `${line(at + 1)}\n`).join("");

/** Generates a contract, and requires that the file passes both `check` and `validate` under it. */
async function generated(text: string, options = {}) {
  const box = sandbox().write({ "t.csv": text });
  box.configure({ schemaFormat: "json", datasets: { t: { path: "t.csv", ...options } } });
  for (const args of ["generate", "check", "validate t.csv --schema schemas/t.schema.json"]) {
    const { code, stdout, stderr } = await box.flat(args);
    assert.is(code, 0, stdout + stderr);
  }
  return { box, contract: parseContract(box.read("schemas/t.schema.json")) };
}

/** A file, its header, and how many rows it has. */
const HEADERS: [string, string[] | null, number][] = [
  // Row names.
  ['"x"\n"1" 5\n"2" 6\n"3" 7\n', ["", "x"], 3],
  ['"name","age"\n"1","Ada",36\n"2","Bo",41\n', ["", "name", "age"], 2],
  ['"id";"w"\n"7";1;5,5\n"3";2;6,5\n', ["", "id", "w"], 2],
  ['"a" "b"\n"1" "u" "v"\n"2" "w" "x"\n', ["", "a", "b"], 2],
  ['"a"\t"b"\n"only"\t1\t2\n', ["", "a", "b"], 1],
  ["s1\ts2\tcall\nTP53\t1\t2\tup\nEGFR\t3\tNA\tdown\n", ["", "s1", "s2", "call"], 2],
  ["mpg cyl disp\nMazda 21.5 6 160\nFiat 22.5 4 108\n", ["", "mpg", "cyl", "disp"], 2],
  ["a b c\n1 5 6 7\n2 6 7 8\n3 1 1 1\n", ["", "a", "b", "c"], 3],
  ["s1,s2\nTP53,1.5,2.5\nEGFR,3.5,0.5\n", ["", "s1", "s2"], 2],
  ['# counts\n"a"\t"b"\n"r"\t1\t2\n"a"\t"b"\n"s"\t3\t4\n', ["", "a", "b"], 2],
  // Rows that are longer for another reason.
  ['"a"\t"b"\n"r"\t1\t\n"s"\t3\t\n', ["a", "b"], 2],
  ["fruit,price\npear,1,50\nplum,2,25\n", ["fruit", "price"], 2],
  ["id\tn\n1\t5\tnote\n2\t6\tnote\n", ["id", "n"], 2],
  ["a\tb\nx\t1\t2\nx\t3\t4\n", ["a", "b"], 2],
  // Numbered columns.
  ["team,1,2,3\nAnts,4,0,2\nBees,1,1,7\n", ["team", "1", "2", "3"], 2],
  [",0,1\n0,0.5,0.25\n1,0.75,0.5\n", ["", "0", "1"], 2],
  ["dose,10,20,50\nlow,0.5,0.6,0.9\nhigh,0.7,0.8,1.5\n", ["dose", "10", "20", "50"], 2],
  ["Ada,1,2,3\nBo,5,2,9\nCy,4,4,1\n", null, 3],
  ["Ada,0,0,0\nBo,0.5,0.2,0.9\nCy,0.4,0.4,0.1\n", null, 3],
  // Lines behind a #.
  ["#Id\tKind\n#STRING\tSTRING\nSAMPLE_ID\tTUMOR_TYPE\nS-1\tlung\nS-2\tskin\n", ["SAMPLE_ID", "TUMOR_TYPE"], 2],
  ["#unit,m,kg\n#sensor,a,b\nsite,depth,mass\nx,1,2\ny,3,4\n", ["site", "depth", "mass"], 2],
  ["# made in May\n#id,n\n1,2\n3,4\n", ["#id", "n"], 2],
  ["# notes\n# name, city\nAda, Leeds\nBo, York\n", ["# name", "city"], 2],
  ["# by hand, May\nname, city\nAda, Leeds\n", ["name", "city"], 1],
  ["# palette\nhex,name\n#fff,white\n#000,black\n", ["hex", "name"], 2],
  ["#fff,1\n#000,2\nred,oops\nblue,4\n", null, 4],
  // Text with no header.
  [lines(5, (n) => `SKU-${n},Blue thing`), null, 5],
  ["Ada,555-0101\nBo,555-0177\nCy,555-0142\n", null, 3],
  ["Ada,ada@a.example\nBo,bo@b.example\n", null, 2],
  // Brackets that are not JSON.
  ["[id],[name]\n1,a\n", ["[id]", "[name]"], 1],
  ["[1,2];5\n[3,4];6\n", null, 2],
];

for (const [text, header, rows] of HEADERS) {
  test(`finds the header of ${JSON.stringify(text)}`, async () => {
    const table = await read(text);
    assert.equal([table.header, table.rows.length], [header, rows]);
    await generated(text);
  });
}

test("a file that is hard to read still passes under its own contract", async () => {
  await generated("5, id, Total, May, id\n5, id, Total, May, id\nx, id, Total\n5, 10:00\n".replaceAll("5,", '5",'));
  await generated("2020, 2\n10:00\nq\nz\nnote\n");
  await generated('"a,b" 2020 1,5\n"a,b" 1.2 x\n"a,b" May 1,5 NA\n1,5 name "a,b" -\n');
  await generated("true\ntrue\ttrue\n\t2020\n3.5\t5\n007\t\nTotal\tq\n");
});

test("a header of text is uncertain only when it could be a row", async () => {
  const evident = [
    "Name,Home town\nAda Lovelace,Leeds\nAlan Turing,York\n",
    "breed,coat\nCollie,Long\nBoxer,Short\n",
    "alpha_2,Official name\nFR,French Republic\nDE,Germany\n",
    "Nom;Ville\nAda;Paris\nBo;Lyon\n",
    "col1,col2\nval1,val2\nval3,val4\n",
  ];
  for (const text of evident) assert.is((await read(text)).headerUncertain, false, text);
  const rows = [
    "Ada Lovelace,Leeds\nAlan Turing,York\nGrace Hopper,Bath\n",
    "FR,France\nDE,Germany\nIT,Italy\nES,Spain\nPT,Portugal\nNL,Netherlands\n",
    "cat,chat\ndog,chien\n",
    "Ada\nBo\nCy\n",
    "AF\nAF\nAF\n",
  ];
  for (const text of rows) assert.is((await read(text)).headerUncertain, true, text);
});

test("row names need format 2, and their loss is drift", async () => {
  const { box, contract } = await generated('"a" "b"\n"1" 5 6\n"2" 7 8\n');
  assert.equal([contract.schema_version, contract.source.row_names, contract.columns[0]!.type], [2, true, "string"]);
  assert.is((await box.write({ "t.csv": '"a" "b"\n"x" 5 6\n"x" 7 8\n' }).flat("check")).code, 0);
  assert.is((await box.write({ "t.csv": '"a" "b"\n5 6\n7 8\n' }).flat("check")).code, 1);
  assert.not("row_names" in (await generated("a,b\n1,2\n")).contract.source);
});

test("rowNames is advised where it is not detected, and can be set either way", async () => {
  const text = "a,b\nr,1,x\ns,2,y\n";
  assert.match((await generated(text)).contract.issues[0]!.message, "rowNames: true");
  const { box, contract } = await generated(text, { rowNames: true });
  assert.equal(
    contract.columns.map(({ type }) => type),
    ["string", "integer", "string"],
  );
  assert.is((await box.json("profile t.csv --row-names")).columns.length, 3);
  assert.equal((await read(text, { rowNames: true, skipColumns: 1 })).header, ["a", "b"]);
  assert.equal((await read(text, { rowNames: true, mode: "strict" })).rows[0], ["r", "1", "x"]);
  assert.is((await read('"a" "b"\n"1" 5 6\n"2" 7 8\n', { rowNames: false })).width, 2);
});

test("JSON of any size is refused", async () => {
  const record = (n: number) => JSON.stringify({ id: n, text: 'a "long", text '.repeat(20) });
  const many = Array.from({ length: 4000 }, (_, n) => record(n));
  const documents = [`[${many.join()}]`, `{\n "rows": [\n${many.join(",\n")}]}`, '[["a",1],["b",2]]', '{"id":1,"t'];
  for (const text of documents) assert.match((await refusal(text)).message, "is a JSON document");
  const streams = [many.join("\r\n"), '["a",1]\n["b",2]\n', '\uFEFF{"a":NaN}\nbroken\n', `# dump\n${lines(3, record)}`];
  for (const text of streams) assert.match((await refusal(text)).message, "is JSON Lines");
  assert.is((await read(lines(3, record), { delimiter: "\t", hasHeader: false })).rows.length, 3);
});

const DELIMITERS: [string, string][] = [
  ["#", lines(5, (n) => `North#Town ${n}#MAIN, ${n}#0450${n}`)],
  ["#", `id#name#note#n\n#Ada#x#1\n${lines(5, (n) => `${n}#Bo#y#2`)}`],
  ["^", `Report^^^\nid^a^b^c\n${lines(5, (n) => `${n}^x^y^2`)}`],
  ["|", lines(5, (n) => `w${n}|Printing, in one sense, is old|Printing, in one sense, is old`)],
  [" ", lines(9, (n) => "1 20 ".repeat(1 + (n % 4)).trim())],
  [" ", lines(5, (n) => `${n} 1:0.${n} 2:0.5 3:1`)],
  ["\t", lines(250, (n) => `Line number ${n} of the licence`) + lines(50, (n) => `${n}\t1\t2`)],
  [",", lines(9, (n) => `${n},${"12 ".repeat(40)}1`)],
  [",", lines(9, (n) => `chr1:${n}:A:G,0.${n}`)],
  [",", lines(9, (n) => `${n},#ff000${n},#00ff00,#0000ff`)],
];

for (const [delimiter, text] of DELIMITERS) {
  test(`finds the delimiter of ${JSON.stringify(text.slice(0, 60))}`, async () => {
    assert.is((await generated(text)).contract.source.delimiter, delimiter);
  });
}

test.run();
