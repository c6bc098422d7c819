import { relative } from "node:path";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { layoutConfig } from "../scripts/eslint-layout.js";
import { sandbox } from "./support/sandbox.js";

/** Lints these files as the folder src/, and gives each problem as `file rule`. */
async function problems(files: Record<string, string>) {
  const box = sandbox(Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text])));
  const overrideConfig = [{ languageOptions: { parser: tseslint.parser } }, layoutConfig(box.root)];
  const results = await new ESLint({ cwd: box.root, overrideConfigFile: true, overrideConfig }).lintFiles("src");
  return results
    .flatMap(({ filePath, messages }) =>
      messages.map(({ ruleId }) => `${relative(box.path("src"), filePath)} ${ruleId}`),
    )
    .sort();
}

const IMPORTS: Record<string, (path: string) => string> = {
  static: (path) => `import { x } from "${path}";`,
  "type-only": (path) => `import type { X } from "${path}";`,
  "inline type": (path) => `type X = import("${path}").X;`,
  "re-exporting": (path) => `export * from "${path}";`,
  dynamic: (path) => `const load = () => import("${path}");`,
};

for (const [kind, importOf] of Object.entries(IMPORTS)) {
  test(`${kind} imports may not point up, close a cycle, or reach the fast path from outside`, async () => {
    const found = await problems({
      "rules/up.ts": importOf("../project/down.js"),
      "project/down.ts": importOf("../git/a.js"),
      "git/a.ts": importOf("./b.js"),
      "git/b.ts": importOf("./c.js"),
      "git/c.ts": importOf("./a.js"),
      "input/outside.ts": importOf("./csv/fast/scan.js"),
      "input/csv/inside.ts": importOf("./fast/scan.js"),
      "input/csv/fast/scan.ts": `// ${importOf("../inside.js")}`,
    });
    assert.equal(found, [
      "git/a.ts layout/no-cycles",
      "git/b.ts layout/no-cycles",
      "git/c.ts layout/no-cycles",
      "input/outside.ts layout/private-fast-path",
      "rules/up.ts layout/layers",
    ]);
  });
}

test("no folder but cli/ may hold more than 20 files", async () => {
  const filled = (folder: string, count: number) =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`${folder}/${at}.ts`, ""]));
  const found = await problems({ ...filled("cli", 21), ...filled("input", 20), ...filled("input/csv", 21) });
  assert.equal(
    found,
    Object.keys(filled("input/csv", 21))
      .map((file) => `${file} layout/folder-size`)
      .sort(),
  );
});

test("the project's own ESLint config turns these rules on", async () => {
  const { rules } = await new ESLint().calculateConfigForFile("src/index.ts");
  for (const name of Object.keys(layoutConfig(".").rules)) assert.equal(rules[name], [2], name);
});

test.run();
