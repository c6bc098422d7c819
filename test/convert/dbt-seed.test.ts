import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { imported } from "../support/imports.js";
import { brief, generated } from "../support/sandbox.js";

const FILES = {
  "seeds/shop_list.csv": "Zip;no;opened;kind;staff\n01234;1;25/12/2024;mall;3\n99501;2;13/01/2024;N/A;N/A\n",
  "seeds/sales.csv": "zip,day,total\n01234,2024-01-05,2.5\n",
};

const project = () =>
  generated(FILES, {
    datasets: {
      shops: {
        ...{
          path: "seeds/shop_list.csv",
          nullTokens: ["N/A"],
          primaryKey: ["zip"],
          exports: { "dbt-seed": "seeds/shops.yml" },
        },
        overrides: [
          { column: "Zip", set: { name: "zip" } },
          { column: "kind", set: { enum: ["mall"] } },
        ],
        checks: [{ assert: "no > 0" }, { assert: "year(opened) > 2000" }],
      },
      sales: {
        path: "seeds/sales.csv",
        overrides: [{ column: "total", set: { enum: [2.5, 3] }, tolerate: 1, level: "warning" }],
        foreignKeys: [{ columns: ["zip"], references: { dataset: "shops", columns: ["zip"] } }],
      },
    },
  });

test("a seed goes by its file and its headers, and a column that would load wrongly is text", async () => {
  const box = await project();
  const [seed] = parse(box.read("seeds/shops.yml"), { version: "1.1" }).seeds;
  const column_types = { Zip: "varchar", no: "bigint", opened: "varchar", kind: "varchar", staff: "varchar" };
  assert.equal([seed.name, seed.config], ["shop_list", { delimiter: ";", quote_columns: true, column_types }]);
  assert.equal(seed.columns[0], { name: "Zip", quote: true, data_tests: ["not_null", "unique"] });
  assert.equal(seed.columns[3].data_tests, [
    { accepted_values: { arguments: { values: ["mall"] }, config: { where: `"kind" not in ('N/A')` } } },
  ]);
  assert.is(seed.data_tests.length, 1);
  const { stderr } = await box.flat("export shops --to dbt-seed");
  for (const loss of [/opened: the type date.*misread/, /staff: .*N\/A as null/, /opened is loaded as it is written/])
    assert.match(stderr, loss);
  assert.match((await box.flat("export sales --to dbt-seed")).stdout, /ref\('shop_list'\)[^]*adapter.quote\('Zip'\)/);
});

test("a file that dbt cannot read is a loss", async () => {
  const box = await generated(
    { "t.tsv": "A title\na\tb\n1\t2\n" },
    { datasets: { t: { path: "t.tsv", skipRows: 1 } } },
  );
  assert.match((await box.flat("export t --to dbt-seed")).stderr, /a seed is one .csv file[^]*skip_rows/);
});

test("exported seeds come back with their types, keys and tolerances", async () => {
  const box = await project();
  const seeds = [];
  for (const name of ["shops", "sales"])
    seeds.push(...parse((await box.flat(`export ${name} --to dbt-seed`)).stdout).seeds);
  const back = await imported({ "seeds/all.yml": JSON.stringify({ seeds }), ...FILES });
  assert.is((await back.flat("generate")).code, 0);
  const { columns, foreign_keys } = back.contract("sales");
  assert.equal(
    columns.map(({ type }) => type),
    ["string", "date", "number"],
  );
  assert.equal(columns[2]!.tolerances, [{ covers: ["enum"], level: "warning", tolerate: 1 }]);
  assert.equal(foreign_keys, [{ columns: ["zip"], references: { dataset: "shop_list", columns: ["Zip"] } }]);
});

test("seeds are found in their project, with its config, and each test is kept or noted", async () => {
  const files = {
    "models/seeds.yml": `
seeds:
  - name: towns
    description: "{{ doc('towns') }}"
    tests:
      - dbt_utils.unique_combination_of_columns: { combination_of_columns: [zip, size] }
      - not_null: { column_name: size }
    columns:
      - name: zip
        tests: [unique, my_macro]
      - name: size
        data_tests:
          - accepted_values: { values: [s, m], config: { severity: warn } }
          - relationships: { to: "ref('a_model')", field: id }
          - unique: { config: { where: "zip > '1'" } }
      - name: people
        tests:
          - dbt_utils.accepted_range: { arguments: { min_value: 0, inclusive: false } }
      - name: gone
        description: Only described
  - { name: old, config: { enabled: false } }
`,
    "dbt_project.yml": `
name: shop
seed-paths: [data]
seeds:
  shop:
    +delimiter: "|"
    geo:
      towns:
        +column_types: { ZIP: varchar(5), people: "numeric(4, 1)" }
`,
    "data/geo/towns.csv": "ZIP|size|people|more\n01234|s|1.5|x\n01234|l|0|x\n123456|NULL|1000|x\n",
  };
  const box = await imported(files);
  for (const note of [
    "my_macro is left out",
    "is not a seed",
    "it has a where",
    "towns.gone",
    "old: the seed",
    "needs Jinja",
  ])
    assert.match(box.notes, note);
  await box.flat("generate");
  assert.equal(brief(await box.json("check")).sort(), [
    ...["check_violation @3", "duplicate_key ZIP @2,3", "enum_violation size @3", "length_violation ZIP @4"],
    ...["null_not_allowed size @4", "range_violation people @4"],
  ]);
  const { datasets } = await box.json("import dbt_project.yml");
  assert.equal([datasets.towns.delimiter, datasets.towns.overrides.length], ["|", 2]);
});

test("an import says that it leaves out what the project sets for tests", async () => {
  const { notes } = await imported({
    "seeds/towns.yml": "seeds:\n  - { name: towns, columns: [{ name: zip, tests: [unique] }] }\n",
    "dbt_project.yml": "name: shop\ndata_tests:\n  +store_failures: true\n  shop: { +severity: warn }\n",
    "seeds/towns.csv": "zip\n01234\n",
  });
  assert.match(notes, "sets for tests is not applied: severity\n");
});

test.run();
