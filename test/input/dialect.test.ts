import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Dialect } from "../../src/input/format.js";
import { read } from "./read.js";

const PLAIN: Dialect = {
  delimiter: ",",
  quote: '"',
  escape: null,
  trim: false,
  hasHeader: true,
  rowNames: false,
  skipRows: 0,
  skipRowsAfterHeader: 0,
  skipFooterRows: 0,
  skipColumns: 0,
  commentPrefix: null,
};
const bare = { hasHeader: false };

/** The file, its width, and how its dialect differs from the plain one. */
const CASES: [string, number, Partial<Dialect>?][] = [
  // Delimiters that compete with the marks inside cells.
  ["1,5;2,25;3\n4,5;6;7,75\n", 3, { delimiter: ";", ...bare }],
  ["Ada;1,5\nBo;2,5\n", 2, { delimiter: ";", ...bare }],
  ["name;price, net\nAda;1,5\nBo;2,5\n", 2, { delimiter: ";" }],
  ["name;address\nAda;1 High St, Leeds, UK\nBo;2 Low St, York, UK\n", 2, { delimiter: ";" }],
  ["Lovelace, Ada;Leeds\nTuring, Alan;York\n", 2, { delimiter: ";" }],
  ["id,tags\n1,a;b;c\n2,d;e;f\n", 2],
  ["1,a|b|c,x\n2,d|e|f,y\n", 3, bare],
  ["1\ta,b,c\n2\td,e,f\n", 2, { delimiter: "\t", ...bare }],
  ["1|Smith, J|2,5\n2|Jones, K|3,5\n", 3, { delimiter: "|", ...bare }],
  ['1;{"a":1,"b":2,"c":3}\n2;{"a":4,"b":5,"c":6}\n', 2, { delimiter: ";", ...bare }],
  ["1;[1,2,3,4]\n2;[5,6,7,8]\n", 2, { delimiter: ";", ...bare }],
  ["id;l\n1;['a','b','c']\n2;['d','e','f']\n", 2, { delimiter: ";" }],
  ["id,l\n1,\"['a','b','c']\"\n2,\"['d','e','f']\"\n", 2],
  ["2024-01-05 10:00:00,1\n2024-01-06 11:00:00,2\n", 2, bare],
  ["a;b;c", 3, { delimiter: ";" }],
  ['"a,b";"c,d"', 2, { delimiter: ";" }],
  ["a,\tb,\tc\n1,\t2,\t3\n", 3, { trim: true }],
  ["a;b;c\n1;2\n3;4;5;6\n7\n", 3, { delimiter: ";" }],
  ["a,b;;;\n1,2;;;\n3,4;;;\n", 2],
  // Rare ones.
  ["root:x:0:0:The boss:/root:/bin/sh\nada:x:1:1:Ada L,,,:/home/ada:/bin/sh\n", 7, { delimiter: ":", ...bare }],
  ["a:b:c\n1:200:3\n2:40:500\n", 3, { delimiter: ":" }],
  ["id^name\n1^Ada, Countess\n2^Bo\n", 2, { delimiter: "^" }],
  ["~01~^~Butter, salted~^1.5\n~02~^~Cheese, blue~^2.5\n", 3, { delimiter: "^", quote: "~", ...bare }],
  ["a~b\nx~y\n", 2, { delimiter: "~" }],
  ["id#name#n\n1#Ada#2,5\n2#Bo#3\n", 3, { delimiter: "#" }],
  ["1::Up (2009)::Comedy|Drama\n2::Heat (1995)::Crime\n3::Jaws (1975)::Horror\n", 3, { delimiter: "::", ...bare }],
  ["a||b||c\n1||2||3\n", 3, { delimiter: "||" }],
  ["a|b|c\n1||3\n4||6\n", 3, { delimiter: "|" }],
  ["a\x01b\n1\x012\n", 2, { delimiter: "\x01" }],
  // Spaces.
  ["name age\nAda 36\nBo 41\n", 2, { delimiter: " " }],
  ["  x    y\n 10  2.5\n100 13.5\n", 2, { delimiter: " " }],
  ['"a" "b"\n"x y" "z"\n"" "w"\n', 2, { delimiter: " " }],
  ['id name\n1 "Lovelace, Ada"\n2 Bo\n3 Cy\n', 2, { delimiter: " " }],
  ["a b c\n1,5 2,5 3,5\n4,5 5,5 6,5\n", 3, { delimiter: " " }],
  ["img/1.jpg 0\nimg/2.jpg 1\nimg/3.jpg 0\n", 2, { delimiter: " ", ...bare }],
  ["1 2 3\n4 5 6\n", 3, { delimiter: " ", ...bare }],
  [
    "3\nwater, a gas\nO  0.0  0.0  0.1\nH  0.0  0.7  0.5\nH  0.0 -0.7  0.5\n",
    4,
    { delimiter: " ", skipRows: 2, ...bare },
  ],
  [
    'day qty item note\n28/01/2018 2 Red boots "Light, warm"\n29/01/2018 1 Hat "Soft, wide"\n30/01/2018 5 Long red scarf "Thin, old"\n',
    4,
    { delimiter: " " },
  ],
  // One column.
  ["Full name\nAda Lovelace\nAlan Turing\n", 1],
  ["Product name\nItem 1\nItem 2\nItem 3\n", 1],
  ["address\n12 Main St\n14 Oak Ave\n9 Elm Rd\n", 1],
  ["Home street address\n12 Main St\n14 Oak Ave\n9 Elm Rd\n", 1],
  ["phone\n+49 30 1234\n+49 40 5678\n", 1],
  ["when\n2024-01-05 10:00:00\n2024-01-06 11:30:00\n", 1],
  ["Start time\n2024-01-05 10:00\n2024-01-06 11:30\n", 1],
  ["10:00:00\n11:30:00\n", 1, bare],
  ["HH:mm:ss\n10:00:00\n11:30:00\n", 1],
  ["https://a.example/x?y=1\nhttps://b.example/z?y=2\n", 1, bare],
  ["ada@a.example\nbo@b.example\n", 1, bare],
  ["tags\na;b\nc\nd;e;f\ng\n", 1],
  ["colour\n#fff\n#000\n", 1],
  ["price\n$5\n$6\n", 1],
  ["ratio\n1:2\n3:4\n", 1],
  ["place\nLeeds, UK\nParis, France\nRome, Italy\n", 1],
  ["Preis\n2,49\n3,10\n", 1, { delimiter: ";" }],
  // Quotes and escapes.
  ["a,b\n1,'x, y'\n2,z\n", 2, { quote: "'" }],
  ["'a';'b'\n'x';'y'\n", 2, { delimiter: ";", quote: "'" }],
  ["a,b\n1,'O''Brien'\n2,Bo\n", 2, { quote: "'" }],
  ["a,b\n1,'tis so\n2,the dogs'\n3,x\n", 2],
  ["a,b\n1,'word'\n2,plain\n3,it's\n", 2],
  ["a,b\n1,'007\n2,'008\n", 2],
  ['a,b\n1,"say \\"hi\\", then go"\n', 2, { escape: "\\" }],
  ['a,b\n1,say \\"hi\\"\n', 2, { escape: "\\" }],
  ["a,b\n1,x\\, y\n2,z\n", 2, { escape: "\\" }],
  ['a,b\n"C:\\dir\\",1\nD:\\,2\n', 2],
  ['a\tb\n1\t"Weird\n2\t12" pipe\n3\tx\n', 2, { delimiter: "\t", quote: null }],
  // Padding.
  ['a,b\n1, "x, y"\n', 2, { trim: true }],
  ["a | b\n1 | x\n", 2, { delimiter: "|", trim: true }],
  ["a,b\n1, x\n2,y\n3,z \n", 2],
  ["a,b ,c\n1,2,3\n", 3],
  // Titles and comments.
  ["Sales, by region\nid,name,total\n1,a,2\n", 3, { skipRows: 1 }],
  ["Sales, May 2024\n\nid,total\n1,2\n3,4\n", 2, { skipRows: 2 }],
  ["Sales report, May 2024\nid,total\n1,2\n3,4\n", 2, { skipRows: 1 }],
  ["Sales, by region, 2024\nid;total\n1;2\n3;4\n", 2, { delimiter: ";", skipRows: 1 }],
  ["Sales, by region, 2024\n\nid,name,total\n1,a,2\n", 3, { skipRows: 2 }],
  ["Account:,123\nDate:,2024-01-05\n\nname,city,land\nAda,Leeds,UK\n", 3, { skipRows: 3 }],
  ["Staff\nname;city\nAda;Leeds\nBo;York\n", 2, { delimiter: ";", skipRows: 1 }],
  ["Staff list,\nname,city\nAda,Leeds\n", 2, { skipRows: 1 }],
  ['The "best of\nid,n\n1,2\n', 2, { skipRows: 1 }],
  ["Weekly export\n1,2,3\n4,5,6\n", 3, { skipRows: 1, ...bare }],
  ["Weekly export\n\ntotal\n1\n2\n", 1, { skipRows: 2 }],
  ["Report: sales, by region\nMade 2024-01-05\n\nid,n\n1,2\n", 2, { skipRows: 3 }],
  ["Sales report, May 2024\ncode,name\nFR,France\n", 2, { skipRows: 1 }],
  ["Name, Age\nAda,unknown\nBo,3\nCy,4\n", 2, { trim: true }],
  ["Export of the week\nid name age\n1 Ada 36\n2 Bo 41\n", 3, { delimiter: " ", skipRows: 1 }],
  ["a,b\n1,2,3,4\n5,6,7,8\n", 2],
  ["a,b\nx,y,z\nu,v,w\n", 2],
  ["a,b,c\n1,,\n2,,\n3,4,5\n", 3],
  ["a,b,c\nx\ny\nz,1,2\n", 3],
  ["# made by hand, in May\n# units: kg\nid,n\n1,2\n", 2, { commentPrefix: "#" }],
  ["# made by hand, in May\nname,city\nAda,Leeds\n", 2, { commentPrefix: "#" }],
  [
    "# one, two, three\n# four, five, six\n# seven, eight, nine\nid\tn\n1\t2\n",
    2,
    { delimiter: "\t", commentPrefix: "#" },
  ],
  ["id,n\n1,2\n# checked\n3,4\n", 2, { commentPrefix: "#" }],
  [`${"## a note, or two\n".repeat(300)}#id\tn\n1\t2\n`, 2, { delimiter: "\t", commentPrefix: "#" }],
  ["#,name\n1,Ada\n", 2],
  ["#id,name\nx,Ada\n", 2],
  ["# of items,name\n1,Ada\n", 2],
  ["hex,name\n#fff,white\n#000,black\n", 2],
  ["#fff,1\n#000,2\nred,3\n", 2, bare],
  // Headers.
  ["2019,2020,2021\n1,2,3\n", 3],
  ["land,2020\nFR,10\nDE,12\n", 2],
  ["land,1/22/20,1/23/20\nFR,0,1\n", 3],
  ["FR,2019,10\nDE,2020,12\n", 3, bare],
  ["2019,10\n2020,12\n", 2, bare],
  ["1,NA,x\n2,3,y\n", 3, bare],
  ["0,1,2\n0.5,1.5,a\n", 3],
  [",a\n0,x\n1,y\n", 2],
];

for (const [text, width, differences] of CASES) {
  test(`detects ${JSON.stringify(text.slice(-120))}`, async () => {
    for (const variant of [text, `\uFEFF${text.replaceAll("\n", "\r\n")}`, text.replaceAll("\n", "\r")]) {
      const table = await read(variant);
      assert.equal({ ...table.dialect, width: table.width }, { ...PLAIN, ...differences, width });
      const terms = Object.fromEntries(Object.entries(table.dialect).map(([term, value]) => [term, [value]]));
      const again = await read(variant, {}, { ...terms, headers: table.header ?? [], width });
      assert.equal([again.dialect, again.rows], [table.dialect, table.rows], "its own record changes nothing");
    }
  });
}

const RECORDED = {
  delimiter: [","],
  quote: ['"'],
  escape: [null],
  trim: [false],
  hasHeader: [true],
  skipRows: [0],
  commentPrefix: [null],
  headers: ["id", "note"],
  width: 2,
};
const HEADLESS = { hasHeader: [false], headers: [] };

/** The file, what is recorded besides the above, and the dialect that results. */
const LATER: [string, object, Partial<Dialect>][] = [
  ["id,note\n1,a;b;c;d\n2,e;f;g;h\n", {}, {}],
  ["id,note\n1,'a'\n2,'b'\n", {}, {}],
  ["id,note\n1, a\n2, b\n", {}, {}],
  ["key,text\nx,y\n", {}, {}],
  ["id;note\n1;a,b\n", {}, { delimiter: ";" }],
  ["id, note\n1, a\n", {}, { trim: true }],
  ["'id','note'\n'1','a'\n", {}, { quote: "'" }],
  ["Notes\n\nid,note\n1,a\n", {}, { skipRows: 2 }],
  ["id,note\n1,a\n", { skipRows: [2] }, {}],
  ["Notes\n\n\nid,note\n1,a\n", { skipRows: [2] }, { skipRows: 2 }],
  ["any,words\nid,note\nx,a\n", { skipRows: [1] }, { skipRows: 1 }],
  ["1,a\n2,b\n", {}, bare],
  ["id,note\n1,a\n", { quote: ["'"], escape: ["\\"], trim: [true] }, { quote: "'", escape: "\\", trim: true }],
  ["id,note\n1,a\n", { commentPrefix: ["#"] }, { commentPrefix: "#" }],
  ["id;note\n1;a\n", { delimiter: [",", ";"] }, { delimiter: ";" }],
  ["id;note\n1;a\n", { headers: ["id"], width: 1 }, { delimiter: ";" }],
  ["id\na;b\nc;d\ne;f\n", { headers: ["id"], width: 1 }, {}],
  ["x,y\nz,w\n", HEADLESS, bare],
  ["Oops,Al\n2,Bo\n3,Cy\n", HEADLESS, bare],
  ["id,n\n1,2\n3,4\n", HEADLESS, {}],
  ["1,2\n3,4\n", { ...HEADLESS, delimiter: [";"] }, bare],
];

for (const [text, recorded, differences] of LATER) {
  test(`with ${JSON.stringify(recorded)} recorded, reads ${JSON.stringify(text)}`, async () => {
    assert.equal((await read(text, {}, { ...RECORDED, ...recorded })).dialect, { ...PLAIN, ...differences });
  });
}

test("a row of words is a certain header, unless its words recur below it", async () => {
  assert.is((await read("name,city\nAda,Leeds\n")).headerUncertain, false);
  assert.is((await read("Cy,Leeds\nAda,Leeds\nBo,Leeds\n")).headerUncertain, true);
});

test.run();
