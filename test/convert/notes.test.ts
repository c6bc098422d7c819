import { execFileSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { exportOf } from "../../src/convert/export/exporters.js";
import { shellArgument } from "../../src/convert/export/sql/shell.js";
import { EXPORT_FORMATS, SQL_FORMATS } from "../../src/convert/export/target.js";
import { visible } from "../../src/findings/visible.js";
import { examplesProject } from "../support/export-data.js";
import { generated } from "../support/sandbox.js";

const HOSTILE = 'a\nDROP TABLE t;\r\u2028*/ --> $& \uffff"';

test("every loss is in the file, and no name breaks out of the notes", async () => {
  const overrides = [{ column: "n", set: { name: HOSTILE, minimum: 0 }, tolerate: "1%" }];
  const box = await generated({ "t.csv": "n\n1\n" }, { datasets: { t: { path: "t.csv", guards: true, overrides } } });
  for (const format of EXPORT_FORMATS.filter((each) => each !== "markdown")) {
    const surroundings = { parent: () => undefined, pathTo: (path: string) => path };
    const { text, withoutNotes, losses } = await exportOf(box.contract("t"), format, surroundings);
    const isJson = text.startsWith("{");
    const notes = isJson ? (JSON.parse(text).$comment ?? JSON.parse(text)["rdfs:comment"]) : text;
    assert.ok(losses.length > 0, format);
    for (const loss of losses)
      assert.ok(notes.includes(visible(loss).replace("\uffff", "\\uffff")), `${format}: ${loss}`);
    const code = (source: string) =>
      source.split(/[\n\r\u2028]/).filter((line) => !/^(--|\/\/|#| +"(\$|rdfs:)comment")/.test(line));
    assert.equal(code(text), code(withoutNotes), format);
    if (text.startsWith("#")) assert.equal(parse(text), parse(withoutNotes));
  }
});

test("a SQL export opens with its load command, and says what the raw file would get wrong", async () => {
  const box = examplesProject();
  const opening = async (args: string) => (await box.flat(`export ${args}`)).stdout.split("\nCREATE TABLE")[0]!;
  for (const engine of SQL_FORMATS) {
    const comment = await opening(`products --to ${engine}`);
    assert.match(comment, `--   flat convert examples/products.csv --dataset products --for ${engine} | `);
    assert.match(comment, /delimiter is ";"[^]*price: .* 1.200 would be stored as 1.2/);
  }
  assert.match(await opening("products --to postgres"), /launched: .* 2 March/);
  assert.match(await opening("orders --to sqlite"), /Load customers and products first[^]*"N\/A" for null/);
  assert.not.match(await opening("customers --to postgres"), "raw file");
});

test("a shell reads each argument back as it was", () => {
  const texts = ["", "a b", "it's", "it's $(echo x) `echo y` \\ \"", "it's!", "*", HOSTILE, "'; echo \n é😀\n"];
  const command = `printf '%s\\0' ${texts.map(shellArgument).join(" ")}`;
  assert.is(visible(command), command);
  assert.equal(execFileSync("bash", ["-c", command], { encoding: "utf8" }).split("\0").slice(0, -1), texts);
});

test.run();
