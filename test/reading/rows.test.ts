// Rows that are not data: what `init` skips, what it must not, and what `check` makes of later files.
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { brief, generated, sandbox, type Files } from "../support/sandbox.js";

const HEADER = "day,shop,units,amount\n";
const ROWS = "2024-03-14,Oslo,2,10.5\n2024-03-15,Bergen,3,20.25\n2024-03-16,Oslo,7,31\n2024-03-17,Bodø,4,8.25\n";
const SALES = HEADER + ROWS;
const PEOPLE = "name,age,score\nAda,31,7.5\nBen,45,6\nCleo,28,9.5\nDev,52,4\n";
const WORDS = "name,town\nAda,Oslo\nBen,Bergen\nCleo,Bodø\n";

const project = (files: Files, options = {}, path = "t.csv") =>
  generated(files, { datasets: { t: { path, ...options } } });
const issuesOf = async (files: Files, options = {}, path = "t.csv") =>
  (await project(files, options, path)).contract("t").issues;

/** Each kind of file, with the rows to skip below the header and at the end. */
const KINDS: Record<string, [text: string, belowHeader: number, footer: number]> = {
  units: [`${HEADER},,pieces,EUR\n${ROWS}`, 1, 0],
  "one unit": ["name,weight\n,kg\nAda,61\nBen,80\n", 1, 0],
  "units in brackets": ["site,depth,temp\nname,[m],[°C]\nA,1,4.5\nB,2,4.1\nC,3,3.9\n", 1, 0],
  "types and units": [`${HEADER}date,string,int,float\nUTC,,1/d,EUR\n${ROWS}`, 2, 0],
  "an empty row and units": [`${HEADER},,,\n,,pieces,EUR\n${ROWS}`, 2, 0],
  "HXL tags": [PEOPLE.replace("\n", "\n#name,#age,#indicator+num\n"), 1, 0],
  "pandas columns of two levels": [",price,price,qty\n,min,max,sum\nshop,,,\nOslo,1.5,3,12\nBergen,2,4.5,9\n", 2, 0],
  "a survey with questions": [PEOPLE.replace("\n", '\nYour name,How old are you?,"Rate us,\nplease"\n'), 1, 0],
  "a logger with a wide table": [
    "TOA5,Hill,CR300,1,Std,CPU:a,9,T\nTIMESTAMP,RECORD,a,b,c,d,e,f\nTS,RN,V,V,V,V,V,V\n,,Avg,Avg,Avg,Avg,Avg,Avg\n" +
      "2024-03-14 01:00:00,0,1,2,3,4,5,6\n2024-03-14 02:00:00,1,1,2,3,4,5,6\n",
    2,
    0,
  ],
  "a device line": [`Station,Hill,Serial,5521,Firmware,3.2\n${HEADER},,pieces,EUR\n${ROWS}${ROWS}`, 1, 0],
  sqlcmd: ["id,name,n\n--,----,-\n1,a,4\n2,b,5\n3,c,6\n\n(3 rows affected)\n", 1, 1],
  psql: ["name|town\nAda|Oslo\nBen|Bergen\nCleo|Bodø\n(3 rows)\n", 0, 1],
  "a total on top": [PEOPLE.replace("\n", "\nTotal,156,27\n"), 1, 0],
  "totals at both ends": [`${HEADER}Total,,16,70\n${ROWS}Total,,16,70\n`, 1, 1],
  "a total in a column of text": [`${PEOPLE}Total,156,27\n`, 0, 1],
  "a total and an average": [`${PEOPLE}Total,156,27\nAverage,39,6.75\n`, 0, 2],
  "a total with no label": [`${SALES},,16,70.00\n`, 0, 1],
  "a total in the second column": [`${SALES},Total,16,70\n`, 0, 1],
  "a German total": ["Ort;Betrag\nUlm;1.200,50\nKiel;300,25\nJena;10,00\nSumme;1.510,75\n", 0, 1],
  "pandas margins": [`${PEOPLE}All,156,27\n`, 0, 1],
  "a trailer with a count": [`${SALES}TRAILER,4\n`, 0, 1],
  "a trailer's record type": ["type,id,amount\nD,1,5.5\nD,2,6.5\nD,3,1.5\nT,000003\n", 0, 1],
  "a padded end marker": [`${PEOPLE}END OF FILE,,\n`, 0, 1],
  "a total and notes": [`${SALES}Total,,16,70\n\nSource: the tills\n"Figures are provisional, and rounded."\n`, 0, 3],
  "notes below a padded blank row": [`${PEOPLE},,\nProvisional,,\nAsk the office,,\n`, 0, 2],
  "a sentence": [`${PEOPLE}These figures were collected during the spring\n`, 0, 1],
  "a legend": [`${SALES}\nCode,Meaning\nx,suppressed\np,provisional\n`, 0, 3],
  "a closing balance": [`${SALES}Closing balance:,,,70.00\n`, 0, 1],
  "a note below text": [`${WORDS}\nExported on 2024-03-18\n`, 0, 1],

  "a truncated last row": [`${SALES}2024-03-18,Os`, 0, 0],
  "a row cut in its first cell": [`${SALES}2024-0`, 0, 0],
  "a row cut in its first word": [`${PEOPLE}Eleanor van der Be`, 0, 0],
  "a cut row below a blank line": [`${SALES}\n2024-03-18,Os`, 0, 0],
  "a last cell with a line break and no quotes": [
    "id,text\n1,Short\n2,Brief\n3,A review that runs on and\non to a second line of text\n",
    0,
    0,
  ],
  "a sparse last row": [`${PEOPLE}Eve,,\n`, 0, 0],
  "a last row with no key": [`${SALES},Oslo,5,12\n`, 0, 0],
  "a last row of numbers alone": [`${SALES},,5,12\n`, 0, 0],
  "a bad value in the last row": [`${SALES}not known yet,Oslo,5,12\n`, 0, 0],
  "a last row of missing values": [`${PEOPLE}Eve,did not say,did not say\n`, 0, 0],
  "a sparse row below a blank line": [`${PEOPLE}\nEve,40,\n`, 0, 0],
  "a company called Total": ["firm,staff\nShell,90\nEni,32\nBP,70\nTotal,101\n", 0, 0],
  "a person called Max": [`${PEOPLE}Max,52,9.5\n`, 0, 0],
  "a category called Total": ["sex,year,n\nF,2020,1\nM,2020,2\nTotal,2020,3\nF,2021,2\nM,2021,2\nTotal,2021,4\n", 0, 0],
  "groups of rows": [`${SALES}\n${ROWS}\n${ROWS}`, 0, 0],
  "a bad value in the first row": [`${HEADER}2024-03-13,Oslo,two,1\n${ROWS}`, 0, 0],
  "a first row of missing values": [PEOPLE.replace("\n", "\nZoe,withheld,absent\n"), 0, 0],
  "a first row below a limit": ["site,lead,zinc\nA,<0.5,<0.1\nB,1.5,2\nC,2.5,3\n", 0, 0],
  "a sparse first row": [PEOPLE.replace("\n", "\nZoe,,\n"), 0, 0],
};

for (const [name, [text, belowHeader, footer]] of Object.entries(KINDS)) {
  test(`${name}: ${belowHeader} below the header and ${footer} at the end are not data`, async () => {
    const issues = await issuesOf({ "t.csv": text });
    const set = Object.assign({}, ...issues.map(({ details }) => details.set));
    assert.equal([set.skipRowsAfterHeader ?? 0, set.skipFooterRows ?? 0], [belowHeader, footer]);
    assert.not.ok(issues.some(({ code }) => code === "second_table"));
    if (belowHeader + footer === 0) return;
    assert.not.match(issues.map(({ message }) => message).join(), /so the column is string|labelled like a total/);
    const { code, findings } = await (await project({ "t.csv": text }, set)).json("check --fail-on warning");
    assert.equal([code, findings], [0, []]);
  });
}

test("the issue names the lines and the option, and counts the rows that are skipped already", async () => {
  const files = { "t.csv": `Sales\n\n${SALES}Total,,16,70\n\nSource: the tills\nNote: rounded\n` };
  const issues = await issuesOf(files, { skipRows: 2, skipFooterRows: 1 });
  assert.match(issues.find(({ code }) => code === "footer_rows")!.message, /^Lines 8 to 10 .* skipFooterRows: 3 /);
  assert.not.ok((await issuesOf(files, { skipFooterRows: 0 })).some(({ code }) => code === "footer_rows"));
});

test("init takes the header row that names every column", async () => {
  const box = sandbox({
    "t.csv": `when,where,Sold,Sold,Sold\nday,shop,units,amount,tax\n${ROWS.replaceAll("\n", ",1\n")}`,
  });
  box.commit();
  await box.flat("init");
  const columns = box.contract("t").columns.map(({ name, type }) => `${name} ${type}`);
  assert.equal(columns, ["day date", "shop string", "units integer", "amount number", "tax integer"]);
});

test("a second table is reported, and left to the user", async () => {
  const seconds = [
    "\nbadge,first,last\n71,Ana,Reed\n",
    "\nStaff\nfirst,last,role\nAna,Reed,cook\nBo,Lund,guide\n",
    "region,target\nNorth,5\nSouth,7\n",
    `\nweek,depot,crates,cost\n${ROWS}`,
  ];
  for (const second of seconds) {
    const issues = await issuesOf({ "t.csv": SALES + second });
    const { message, details } = issues.find(({ code }) => code === "second_table") ?? assert.unreachable(second)!;
    assert.equal(details, { line: second.startsWith("\n") ? 7 : 6 });
    const skipFooterRows = Number(/skipFooterRows: (\d+)/.exec(message)![1]);
    const box = await project({ "t.csv": SALES + second }, { skipFooterRows });
    assert.equal([box.contract("t").profile.rows_profiled, (await box.json("check")).findings], [4, []]);
  }
});

test("the ends of a file that is longer than the sample are judged, however it is stored", async () => {
  const text = `${HEADER},,pieces,EUR\n${ROWS.repeat(1500)}Total,,24000,105000\n\n*** END ***`;
  for (const bytes of [text, gzipSync(text), Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}\r\n`, "utf16le")]) {
    const issues = (await issuesOf({ "t.csv": bytes })).filter(({ details }) => details.set);
    assert.equal(
      issues.map(({ details }) => details),
      [
        { lines: [2, 2], set: { skipRowsAfterHeader: 1 } },
        { lines: [6003, 6005], set: { skipFooterRows: 2 } },
      ],
    );
  }
  const two = `${HEADER}${ROWS.repeat(1500)}\nbadge,name\n${"71,Ana Reed\n".repeat(9000)}`;
  assert.ok((await issuesOf({ "t.csv": two })).some(({ code }) => code === "second_table"));
});

test("a glob gets the option only when its files agree", async () => {
  const total = `${SALES}Total,,16,70\n`;
  const footerIssue = async (files: Files) =>
    (await issuesOf(files, {}, "*.csv")).find(({ code }) => code === "footer_rows")!;
  assert.equal((await footerIssue({ "a.csv": total, "b.csv": total })).details.set, { skipFooterRows: 1 });
  const { details, message } = await footerIssue({ "a.csv": total, "b.csv": SALES });
  assert.is(details.set, undefined);
  assert.match(message, /Line 6 of a\.csv .* b\.csv differs/);
});

test("a bad first or last row that arrives later fails", async () => {
  const box = await project({ "t.csv": SALES });
  for (const text of [`${SALES}2024-03-18,Os`, `${SALES}*** END ***\n`, `${HEADER}x,y,z,w\n${ROWS}`]) {
    assert.is((await box.write({ "t.csv": text }).flat("check")).code, 1);
    assert.is((await box.flat("validate t.csv --dataset t")).code, 1);
  }
});

test("a skipped row that fits the table is noted, and fails nothing", async () => {
  const options = { skipRowsAfterHeader: 1, skipFooterRows: 1 };
  const box = await project({ "t.csv": `${HEADER},,pieces,EUR\n${ROWS}Total,,1,1\n` }, options);
  assert.equal(brief(await box.json("check")), []);
  box.write({ "t.csv": SALES });
  for (const command of ["check --fail-on warning", "validate t.csv --dataset t"]) {
    const result = await box.json(command);
    assert.equal([result.code, brief(result).sort()], [0, ["data_row_skipped @2", "data_row_skipped @5"]]);
  }
});

test("titles that only change in length are no drift", async () => {
  const titled = (count: number) => `Sales report\n${"Filter,shop,is,open\n".repeat(count)}\n${SALES}`;
  const box = sandbox({ "data/2024-01.csv": `Sales report\nMarch\n\n${SALES}` });
  box.configure({ datasets: { t: { path: "data/*.csv" } } });
  await box.flat("generate");
  const before = box.read("schemas/t.schema.yaml");
  box.write({ "data/2024-01.csv": titled(0), "data/2024-02.csv": titled(9) });
  assert.equal(brief(await box.json("check")), []);
  const { code, findings } = await box.json("validate data/2024-02.csv --schema schemas/t.schema.yaml");
  assert.equal([code, findings], [0, []]);
  await box.flat("generate");
  assert.is(box.read("schemas/t.schema.yaml"), before);
});

test("a row above the header is not taken for a longer title", async () => {
  const box = await project({ "t.csv": `Sales report\n\n${SALES}` });
  box.write({ "t.csv": `Sales report\n\n2024-03-13,Oslo,-1,5\n${SALES}` });
  const errors = ((await box.json("check")).findings as Finding[]).filter(({ level }) => level === "error");
  assert.ok(errors.some(({ code }) => code === "dialect_changed"));
  assert.is((await box.flat("validate t.csv --dataset t")).code, 1);
});

test.run();
