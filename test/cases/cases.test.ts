// fixtures/expected.json says what `flat infer` makes of each small file, with no option set.
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseContract } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const LONG: Record<string, string> = {
  "late-decimal.csv": `n,k\n${"1,a\n".repeat(30_000)}2.5,b\n`,
  "late-quote.csv": `n,k\n${"1,a\n".repeat(30_000)}2,"x"",y"\n`,
};

interface Case {
  why: string;
  error?: string;
  source?: object;
  issues?: string[];
  no_issues?: string[];
}

for (const [file, each] of Object.entries<Case>(JSON.parse(fixture("expected.json").toString()))) {
  const { why, error, source = {}, issues = [], no_issues = [], ...expected } = each;
  test(`${file}: ${why}`, async () => {
    const box = sandbox({ [file]: LONG[file] ?? fixture(file) });
    const { code, stdout, stderr } = await box.flat(["infer", file, "--format", "json"]);
    if (error) {
      assert.is(code, 1);
      assert.match(stderr.replaceAll(file, ""), new RegExp(error, "i"));
      return assert.not.match(stderr, /^\s+at /m);
    }
    const contract = parseContract(stdout);
    const found: Record<string, unknown> = {
      names: contract.columns.map(({ name }) => name),
      types: contract.columns.map(({ type }) => type),
      nullable: contract.columns.map(({ nullable }) => nullable),
      rows: contract.profile.rows_profiled,
    };
    assert.equal(found, { ...found, ...expected });
    assert.equal(contract.source, { ...contract.source, ...source });
    const recorded = (issue: string) => contract.issues.some(({ code }) => code === issue);
    assert.equal([...issues, ...no_issues].filter(recorded), issues);

    const validated = await box.write({ "contract.json": stdout }).flat(`validate ${file} --schema contract.json`);
    assert.is(validated.code, 0, validated.stdout);
  });
}

test.run();
