// Each folder of fixtures/ holds a kind of file that is easy to misread. expected.json has its right result.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseContract, type Finding } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

interface Case {
  rows?: number;
  issues?: string[];
  /** Of `check`, once next/ is copied over the data. `codes` are exactly its errors. */
  exit?: number;
  codes?: string[];
  /** Text that no contract may hold. Refusing the file is fine. */
  never?: string[];
}

for (const [name, each] of Object.entries<Case>(JSON.parse(readFileSync(fixture("expected.json"), "utf8")))) {
  test(name, async () => {
    const { rows, issues = [], exit, codes, never, ...lists } = each;
    const box = sandbox();
    cpSync(fixture(`${name}/first`), box.root, { recursive: true });
    box.commit();
    const hasConfig = readdirSync(box.root).some((file) => file.startsWith("flat.config."));
    const first = await box.flat(hasConfig ? "generate" : "init");
    const texts = box.has("schemas") ? readdirSync(box.path("schemas")).map((file) => box.read(`schemas/${file}`)) : [];
    if (never)
      return assert.equal(
        never.filter((text) => texts.join("").includes(text)),
        [],
      );

    assert.is(first.code, 0, first.stdout + first.stderr);
    assert.is(texts.length, 1);
    box.commit();
    assert.is((await box.flat("check")).code, 0);
    const contract = parseContract(texts[0]!);
    for (const [key, expected] of Object.entries(lists as Record<string, unknown[]>)) {
      const [list, part] = key.split("_") as ["names" | "types" | "nullable", string?];
      const field = ({ names: "name", types: "type", nullable: "nullable" } as const)[list];
      const all = contract.columns.map((column) => column[field]);
      const found = part === "start" ? all.slice(0, expected.length) : part ? all.slice(-expected.length) : all;
      assert.equal(found, expected, key);
    }
    if (rows !== undefined) assert.is(contract.profile.rows_profiled, rows);
    for (const code of issues)
      assert.ok(
        contract.issues.some((issue) => issue.code === code),
        code,
      );

    if (!existsSync(fixture(`${name}/next`))) return;
    cpSync(fixture(`${name}/next`), box.root, { recursive: true });
    const { code, findings } = await box.json("check");
    assert.is(code, exit);
    const errors = (findings as Finding[]).filter(({ level }) => level === "error").map((finding) => finding.code);
    if (codes) assert.equal([...new Set(errors)].sort(), codes);
  });
}

test.run();
