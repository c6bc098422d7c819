// Usage: npm run build && node --import tsx bench/read-rows.ts [MEGABYTES] [RUNS]. The default is 1000 MB, once.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { DATA_KINDS, dataFile } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

const [megabytes = 1000, runs = 1] = process.argv.slice(2).map(Number);
const folder = dirname(dataFile(`read-rows-${megabytes}`, DATA_KINDS.mixed!, { bytes: megabytes * 1e6 }));
const url = (specifier: string): string => JSON.stringify(import.meta.resolve(specifier));

// The zod export holds these rules too. It cannot hold a key.
const overrides = [
  { column: "qty", set: { minimum: 0, maximum: 490 } },
  { column: "email", set: { pattern: "[a-z0-9]+@[a-z.]+" } },
];
const datasets = { plain: { path: "data.csv", overrides }, keyed: { path: "data.csv", overrides, primaryKey: ["id"] } };
writeFileSync(join(folder, "flat.config.json"), JSON.stringify({ datasets }));
measure([FLAT, "generate", "--reset"], folder, 1);
const { code } = transformSync(measure([FLAT, "export", "plain", "--to", "zod"], folder).stdout, { loader: "ts" });
writeFileSync(join(folder, "schema.mjs"), code.replace('"zod"', url("zod")));

/** Each program sums one column over the good rows, and counts the others. */
function program(name: string, imports: string, loop: string): string[] {
  const text = `import fs from "node:fs"; ${imports}; let [sum, bad] = [0, 0]; ${loop}; console.log(sum, bad);`;
  writeFileSync(join(folder, `${name}.mjs`), text);
  return [`${name}.mjs`];
}

const withReadRows = (name: string, dataset: string, input: string): string[] =>
  program(
    name,
    `import { parseContract, readRows } from ${url("../dist/index.js")}`,
    `const contract = parseContract(fs.readFileSync("schemas/${dataset}.schema.yaml", "utf8"));
    for await (const row of readRows({ input: ${input}, contract })) row.ok ? (sum += row.value.qty) : bad++`,
  );

const programs = {
  "readRows on a path": withReadRows("path", "plain", '"data.csv"'),
  "readRows on a stream": withReadRows("stream", "plain", 'fs.createReadStream("data.csv")'),
  "readRows with a primary key": withReadRows("keyed", "keyed", '"data.csv"'),
  "csv-parse with the zod export": program(
    "zod",
    `import { parse } from ${url("csv-parse")}; import schema from "./schema.mjs"`,
    `for await (const cells of fs.createReadStream("data.csv").pipe(parse({ from_line: 2 }))) {
      const row = schema.safeParse(cells);
      row.success ? (sum += row.data.qty) : bad++;
    }`,
  ),
};
const results = medians(Object.values(programs), folder, runs);
for (const [at, name] of Object.keys(programs).entries()) console.log(`${name}: ${shown(results[at]!)}`);
assert.equal(new Set(results.map(({ stdout }) => stdout)).size, 1, "The programs disagree on the rows");
