import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { canonicalEncoding } from "../../src/input/csv/options.js";
import { pipeInput } from "../../src/input/input.js";
import { inChunks, read, refusal } from "./read.js";

const WORDS: Record<string, string[]> = {
  "windows-1252": [
    "café",
    "Müller Straße",
    "São Paulo,Peña",
    "Bjørn,Århus",
    "£5,20°C",
    "it’s “so” – ok",
    "crème,Genève",
    "€",
    "Zoë,Søren,José,Åsa,François",
    "città,però",
    "ÉCOLE,MÜNCHEN",
    "Reykjavík,Þór",
    "m²,µg",
    "Côte d’Ivoire",
    "größe",
    "90’s",
    "Ærø",
  ],
  "windows-1250": ["Łódź,Kraków,Gdańsk,Śląsk", "Dvořák,Plzeň,Šťastný", "Kovačević,Šibenik", "Němec,Černý", "Wałęsa"],
  "iso-8859-2": [
    "Łódź,Gdańsk,Śląsk",
    "Dvořák,Šťastný,Žižkov",
    "Győr,Pécs,műszak",
    "Bucureşti,Timişoara,Brăila",
    "Košice,Žilina",
  ],
  macintosh: ["café,André", "Köln,München", "García,España", "größe,Käse", "crème brûlée", "Zoë,São Paulo"],
  "windows-1251": ["Москва", "имя,город,Иван", "ИВАНОВ,ПЕТРОВ", "Київ,Львів", "да,нет"],
  "koi8-r": ["имя,город,Иван,Москва"],
  ibm866: ["имя,город,Иван,Москва"],
  "windows-1253": ["όνομα,πόλη,Αθήνα,Γιώργος"],
  "windows-1254": ["İstanbul,Şişli,Çağrı"],
  "windows-1255": ["שם,עיר,ירושלים,שלום"],
  "windows-1256": ["الاسم,المدينة,القاهرة"],
  shift_jis: ["名前,東京", "すし,ラーメン", "佐藤,鈴木,高橋", "表,能力", "ﾔﾏﾀﾞ ﾀﾛｳ,ｽｽﾞｷ"],
  gbk: ["姓名,北京", "苹果,香蕉", "张三,李四", "订单,客户,状态"],
  big5: ["姓名,台北,高雄"],
  "euc-kr": ["이름,서울,부산"],
  "euc-jp": ["名前,東京,すし"],
};

for (const [encoding, lines] of Object.entries(WORDS)) {
  for (const line of lines) {
    test(`detects ${encoding} from ${line}`, async () => {
      const table = await read(iconv.encode(`id,text\n1,"${line}"\n`, encoding));
      assert.equal([table.rows, table.encodingGuessed], [[["1", line]], true]);
    });
  }
}

test("UTF-8 and UTF-16 read alike, with or without a mark, however they are cut", async () => {
  for (const encoding of ["utf-8", "utf-16le", "utf-16be"]) {
    for (const addBOM of [true, false]) {
      const bytes = iconv.encode(`名前,n\n${"東京😀,1\n".repeat(500)}`, encoding, { addBOM });
      const table = await read(pipeInput(inChunks(bytes, 7), "t.csv"));
      assert.equal([table.encoding, table.encodingGuessed, table.header], [encoding, false, ["名前", "n"]]);
      assert.equal(table.rows, Array(500).fill(["東京😀", "1"]));
    }
  }
});

test("a mark does not make ASCII anything else", async () => {
  assert.is((await read("\uFEFFa,b\n1,2\n")).encoding, "ascii");
});

test("the first non-ASCII byte may come after the sample", async () => {
  const table = await read(iconv.encode(`a,b\n${`1,${"x".repeat(999)}\n`.repeat(1200)}2,café €\n`, "windows-1252"));
  assert.equal([table.encoding, table.rows.at(-1)], ["windows-1252", ["2", "café €"]]);
});

test("valid UTF-8 comes before the recorded page, and that before detection", async () => {
  const recorded = { encoding: ["windows-1250"] };
  assert.equal((await read("a\nè\n", {}, recorded)).rows, [["è"]]);
  assert.equal((await read(Buffer.from("a\ncr\xe8me\n", "latin1"), {}, recorded)).rows, [["crčme"]]);
});

test("a configured encoding is no guess", async () => {
  const table = await read(Buffer.from("a\n\x80\n", "latin1"), { encoding: "latin1" });
  assert.equal([table.rows, table.encoding, table.encodingGuessed], [[["€"]], "windows-1252", false]);
});

test("bad bytes are an error with their line", async () => {
  const mixed = Buffer.concat([Buffer.from("a\r\nZoë\r\n"), Buffer.from("Andr\xe9\r\n", "latin1")]);
  assert.is((await refusal(mixed)).line, 3);
  assert.is((await refusal(Buffer.from("a\nb\n\xe9x\n", "latin1"), { encoding: "utf8" })).line, 3);
  assert.is((await refusal(Buffer.from("\uFEFFa\n\ud800b\n", "utf16le"))).line, 2);
  assert.is((await refusal(Buffer.from("a\néé\né").subarray(0, -1))).line, 3);
  assert.equal((await read("a\n\uFFFD\n")).rows, [["\uFFFD"]]);
});

test("labels have one canonical name", () => {
  const labels = ["UTF8", "cp1252", "Latin-2", "mac_roman", "Shift-JIS", "klingon"];
  assert.equal(labels.map(canonicalEncoding), [
    "utf-8",
    "windows-1252",
    "iso-8859-2",
    "macintosh",
    "shift_jis",
    undefined,
  ]);
});

test.run();
