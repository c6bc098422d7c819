import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { suggestDeclarations } from "../../src/commands/suggest/suggester.js";
import { applySuggestions } from "../../src/commands/suggest/suggestion.js";
import { sandbox } from "../support/sandbox.js";
import { datasetsOf, table } from "./support.js";

// prettier-ignore
const HEADERS = ["id", "tree_id", "parent_id", "code", "country", "date", "end_date", "price", "qty", "line", "kind", "a b", ""];
const ODD_CELLS = ["", "NA", "NaN", "-", "n.d.", "x", "007", "1.0", "-1", "($2.00)", "20240231"];
const VALUES: ((at: number) => string)[] = [
  (at) => `${at + 1}`,
  (at) => `${(at % 3) + 1}`,
  (at) => `${at >> 1}`,
  (at) => `${at}.5`,
  (at) => `$${at}.25`,
  (at) => `202401${10 + (at % 20)}`,
  (at) => `2024-02-${10 + (at >> 1)}`,
  (at) => `0${(at % 9) + 1}/02/2024`,
  (at) => `2024-01-01T${10 + (at % 9)}:00:00${at % 2 ? "+05:00" : "Z"}`,
  (at) => ["DE", "NA", "ZA"][at % 3]!,
  (at) => `k${at}`,
  (at) => "YN"[at % 2]!,
];

const column = fc.record({
  header: fc.constantFrom(...HEADERS),
  values: fc.nat(VALUES.length - 1),
  odd: fc.array(fc.tuple(fc.nat(23), fc.constantFrom(...ODD_CELLS)), { maxLength: 2 }),
});
const file = fc
  .tuple(fc.array(column, { minLength: 2, maxLength: 5 }), fc.constantFrom(3, 24))
  .map(([columns, rows]) =>
    table(columns.map(({ header }) => header).join(), rows, (at) =>
      columns.map(({ values, odd }) => odd.find(([row]) => row === at)?.[1] ?? VALUES[values]!(at)),
    ),
  );

test("what is suggested passes at once, and leaves nothing more to write", async () => {
  const holds = async (trees: string, picks: string, sureOnly: boolean) => {
    const files = { "trees.csv": trees, "picks.csv": picks };
    const box = sandbox(files);
    const before = datasetsOf(files, { hasHeader: true, delimiter: "," });
    const suggestions = await suggestDeclarations(box.root, before, { sureOnly });
    const after = before.map((each) => applySuggestions(each, suggestions));
    box.configure({ datasets: Object.fromEntries(after.map(({ name, ...options }) => [name, options])) });
    for (const command of ["generate", "check"]) {
      const { code, stdout, stderr } = await box.flat(command);
      assert.is(code, 0, stdout + stderr);
    }
    const contractOf = (name: string) => box.contract(name);
    const again = await suggestDeclarations(box.root, after, { sureOnly, contractOf });
    assert.equal(again, [], JSON.stringify(again));
  };
  await fc.assert(fc.asyncProperty(file, file, fc.boolean(), holds), { seed: 17, numRuns: 12, endOnFailure: true });
});

test.run();
