import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Contract } from "../../src/contract/document.js";
import { exportOf } from "../../src/convert/export/exporters.js";
import { SUPPORT } from "../../src/convert/export/rule-support.js";
import { EXPORT_FORMATS, type ExportFormat } from "../../src/convert/export/target.js";
import { RULES, type RuleName } from "../../src/rules/table.js";
import { generated } from "../support/sandbox.js";

const on = (column: string, set: object) => ({ overrides: [{ column, set }] });

/** For each rule, the ways to declare it on the dataset `items`. */
const SAMPLES: Record<RuleName, object[]> = {
  length: [on("code", { length: { max: 5 } })],
  range: [on("id", { minimum: 1 }), on("day", { maximum: "2030-01-01" })],
  pattern: [on("code", { pattern: "[a-z]+" })],
  enum: [on("code", { enum: ["a", "b"] }), on("day", { enum: ["2024-01-05", "2024-01-06"] })],
  unique: [on("code", { unique: true })],
  primaryKey: [{ primaryKey: ["id"] }, { primaryKey: ["id", "code"] }],
  uniqueKeys: [{ uniqueKeys: [["code"]] }, { uniqueKeys: [["id", "code"]] }],
  foreignKeys: [{ foreignKeys: [{ columns: ["id"], references: { dataset: "parents", columns: ["id"] } }] }],
  checks: [{ checks: [{ assert: "id > 0" }] }, { checks: [{ assert: "count(*) > 0" }] }],
  guards: [{ guards: true }],
};

/** Generates `items` with these declarations, and gives a function that exports it. */
async function exporterWith(declarations: object) {
  const box = await generated(
    { "items.csv": "id,code,day\n1,a,2024-01-05\n2,b,2024-01-06\n", "parents.csv": "id,name\n1,x\n2,y\n" },
    {
      datasets: { items: { path: "items.csv", ...declarations }, parents: { path: "parents.csv", primaryKey: ["id"] } },
    },
  );
  const [items, parents] = [box.contract("items"), box.contract("parents")] as Contract[];
  return async (format: ExportFormat) => {
    const { withoutNotes, losses } = await exportOf(items!, format, { parent: () => parents, pathTo: (path) => path });
    return { text: withoutNotes, losses: new Set(losses) };
  };
}

for (const rule of Object.keys(RULES) as RuleName[]) {
  test(`every format writes ${rule} or reports a loss`, async () => {
    assert.ok(SAMPLES[rule]?.length, `${rule} needs a sample`);
    const without = await exporterWith({});
    for (const sample of SAMPLES[rule]) {
      const withRule = await exporterWith(sample);
      for (const format of EXPORT_FORMATS) {
        const [before, after] = [await without(format), await withRule(format)];
        const written = after.text !== before.text;
        const reported = [...after.losses].some((loss) => !before.losses.has(loss));
        const label = `${format} with ${JSON.stringify(sample)}`;
        assert.ok(written || reported, label);
        if (SUPPORT[rule][format] === "lost")
          assert.equal({ written, reported }, { written: false, reported: true }, label);
      }
    }
  });
}

test.run();
