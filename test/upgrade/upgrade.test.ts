// An upgrade is silent. Release 0.1.0 (commit 4b3c889) wrote the contracts and acceptances in fixtures/, so never
// edit those files. Each project there has two states:
// - before/ is a config, its data, and what `flat generate` wrote.
// - after/ is the files that differ after breaking changes, `flat generate` and `flat accept --all`.
// `examples` is a copy of the repository's examples. `cases` has a dataset for each file of test/cases that the release
// could read, and its breaking change points each dataset at the next file.
import { cpSync, readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { loadConfig } from "../../src/config/load.js";
import type { Finding } from "../../src/index.js";
import { sandbox, type Sandbox } from "../support/sandbox.js";

/** Two cases are too long to store. */
const LONG_FILES = {
  "data/late-decimal.csv": `n,k\n${"1,a\n".repeat(30_000)}2.5,b\n`,
  "data/late-quote.csv": `n,k\n${"1,a\n".repeat(30_000)}2,"x"",y"\n`,
};

/** `warned` is the dataset for which the release itself gave a warning (`ragged_row`), in each state. */
const PROJECTS = [
  { name: "examples", schemaDir: "examples/schemas", files: {}, warned: { before: "", after: "" } },
  { name: "cases", schemaDir: "schemas", files: LONG_FILES, warned: { before: "ragged", after: "pipes" } },
];

async function passes(box: Sandbox, args: string[]) {
  const { code, stdout, stderr } = await box.flat(args);
  assert.is(code, 0, `flat ${args.join(" ")}\n${stdout}${stderr}`);
}

async function passesCheck(box: Sandbox, warned: string, flags: string[] = []) {
  const others = (await loadConfig({ cwd: box.root })).datasets
    .map(({ name }) => name)
    .filter((name) => name !== warned);
  if (warned) await passes(box, ["check", ...flags]);
  await passes(box, ["check", ...flags, "--fail-on", "warning", ...(warned ? others : [])]);
}

for (const { name, schemaDir, files, warned } of PROJECTS) {
  /** A repository with the first state on `main`, and the second, if asked for, on a branch. */
  function repositoryAt(state: "before" | "after") {
    const box = sandbox({ ...files, ".gitattributes": "* -text\n" });
    for (const each of new Set(["before", state])) {
      if (each === "after") box.git("checkout", "-q", "-b", "change");
      cpSync(new URL(`fixtures/${name}/${each}`, import.meta.url), box.root, { recursive: true });
      box.commit();
    }
    return box;
  }

  for (const state of ["before", "after"] as const) {
    test(`${name}, ${state}: the contracts pass check, and keep their bytes under generate`, async () => {
      const box = repositoryAt(state);
      await passesCheck(box, warned[state]);
      await passes(box, ["generate"]);
      assert.is(box.git("status", "--porcelain"), "", box.git("diff"));
    });
  }

  test(`${name}: the gate passes with the acceptance, and without it fails on exactly the accepted changes`, async () => {
    const box = repositoryAt("after");
    await passesCheck(box, warned.after, ["--base", "main"]);

    const file = `${schemaDir}/accepted/${readdirSync(box.path(`${schemaDir}/accepted`))[0]}`;
    const accepted = parse(box.read(file)).changes.map(({ id }: Finding) => id);
    const { code, findings } = await box.write({ [file]: null }).json("check --base main");
    const failing = findings.filter(({ id, level }: Finding) => id && level !== "info").map(({ id }: Finding) => id);
    assert.equal([code, failing.sort()], [1, accepted.sort()]);
  });
}

test.run();
