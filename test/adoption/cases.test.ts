// Each case is a folder of data for `init`, and perhaps a later version for `check`. expected.json has the results.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const fixture = (path: string) => fileURLToPath(new URL(`fixtures/${path}`, import.meta.url));

interface Case {
  datasets?: number;
  datasets_at_most?: number;
  /** Of the first dataset's columns. */
  types?: string[];
  nullable?: boolean[];
  /** Of `check`, once `next/` is copied over the data. */
  exit?: number;
  codes?: string[];
}

for (const [name, each] of Object.entries<Case>(JSON.parse(readFileSync(fixture("expected.json"), "utf8")))) {
  test(name, async () => {
    const box = sandbox();
    cpSync(fixture(`${name}/first`), box.root, { recursive: true });
    box.git("init", "-q", "-b", "main");
    const { code, datasets } = await box.json("init");
    assert.is(code, 0);
    box.commit();
    assert.is((await box.flat("check")).code, 0);

    if (each.datasets_at_most) assert.ok(datasets.length <= each.datasets_at_most);
    else assert.is(datasets.length, each.datasets ?? 1);
    const { columns } = box.contract(datasets[0].name);
    if (each.types)
      assert.equal(
        columns.map(({ type }) => type),
        each.types,
      );
    if (each.nullable)
      assert.equal(
        columns.map(({ nullable }) => nullable),
        each.nullable,
      );

    if (!existsSync(fixture(`${name}/next`))) return;
    cpSync(fixture(`${name}/next`), box.root, { recursive: true });
    const next = await box.json("check");
    assert.is(next.code, each.exit);
    const errors = (next.findings as Finding[]).filter(({ level }) => level === "error");
    if (each.codes) assert.equal([...new Set(errors.map((error) => error.code))].sort(), each.codes);
  });
}

test.run();
