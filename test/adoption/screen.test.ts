import { test } from "uvu";
import * as assert from "uvu/assert";
import { sandbox } from "../support/sandbox.js";

const letters = (at: number) => [...String(at)].map((digit) => "ghijklmnop"[Number(digit)]).join("");
const lineCount = ({ stdout }: { stdout: string }) => stdout.split("\n").length;

test("init, generate and check stay short on many datasets, and --verbose has the rest", async () => {
  const box = sandbox();
  for (let at = 0; at < 40; at++) {
    box.write({ [`data/${letters(at)}.csv`]: `id,zip,${letters(at)}\n1,01234,a\n2,99999,b\n` });
    box.write({ [`junk/${letters(at)}.csv`]: at % 4 === 0 ? "" : "<!doctype html><html></html>" });
  }
  const init = await box.flat("init");
  assert.ok(init.code === 0 && lineCount(init) <= 60, init.stdout);
  for (const part of ["40 files in 40 datasets", "(30 files like this)", "(10 files like this)", "zip: leading_zeros"])
    assert.match(init.stdout, part);

  const missing = await box.write({ schemas: null }).flat("check");
  assert.ok(lineCount(missing) < 15 && missing.stdout.includes("40 errors"), missing.stdout);
  assert.ok(lineCount(await box.flat("generate --dry-run --verbose")) > 200);
  const generate = await box.flat("generate");
  assert.ok(lineCount(generate) < 15 && generate.stdout.includes("Wrote 40 files in schemas/"), generate.stdout);

  // A breaking change is never folded away.
  for (let at = 0; at < 8; at++) box.write({ [`data/${letters(at)}.csv`]: "id,zip\n1,01234\n2,99999\n" });
  assert.is((await box.flat("check")).stdout.match(/removed/g)?.length, 8);

  const verbose = await box.write({ schemas: null, "flat.config.ts": null }).flat("init --verbose");
  assert.is(verbose.stdout.match(/^ {2}junk\//gm)?.length, 40);
});

test("long advice is wrapped", async () => {
  const { stdout } = await sandbox({ "t.csv": ",a\n1,x\n2,y\n" }).flat("init");
  assert.match(stdout, /blank_header.*\n {4}\S/);
  assert.ok(
    stdout.split("\n").every((line) => line.length <= 120),
    stdout,
  );
});

test.run();
