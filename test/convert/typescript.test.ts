import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { awkwardProject, examplesProject } from "../support/export-data.js";
import { sandbox } from "../support/sandbox.js";
import { exported, linkPackages, termsProject } from "../support/typed-rows.js";

const USES = `
import type { OrdersRow } from "./orders.typescript.mjs";
import type { AwkwardRow } from "./awkward.typescript.mjs";
import type { PartsRow } from "./parts.typescript.mjs";
import awkward from "./awkward.zod.mjs";

const order: OrdersRow = { order_id: 1, customer_id: 1, sku: "a", qty: 1, status: "paid", placed_at: "", discount: null };
const row: AwkwardRow = awkward.parse({});
export const good: [bigint, string, "x"[], PartsRow["x_2"]] = [row['a "b"'], row.__proto__, [], null];
// @ts-expect-error
export const status: OrdersRow = { ...order, status: "lost" };
// @ts-expect-error
export const blank: OrdersRow = { ...order, sku: null };
// @ts-expect-error
export const rounded: AwkwardRow = { ...row, "it's": 1 };
// @ts-expect-error
export const untyped: string = awkward.parse({}).select;
`;

test("row types and zod modules compile strictly, and refuse bad rows", async () => {
  const files: Record<string, string> = { "uses.mts": USES };
  const projects = [
    [examplesProject(), ["customers", "orders", "products"]],
    [await awkwardProject(), ["awkward"]],
    [await termsProject(), ["terms", "bare", "parts"]],
  ] as const;
  for (const [project, datasets] of projects)
    for (const dataset of datasets)
      for (const format of ["typescript", "zod"])
        files[`${dataset}.${format}.mts`] = (await exported(project, dataset, format)).text;
  const box = sandbox(files);
  linkPackages(box);
  const options: ts.CompilerOptions = {
    strict: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2020,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2020.d.ts"],
    types: [],
  };
  const paths = Object.keys(files).map((file) => box.path(file));
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(paths, options));
  assert.is(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)), "");
});

test("lists the rules that a type cannot hold", async () => {
  assert.equal((await exported(examplesProject(), "customers", "typescript")).losses, [
    "country: pattern",
    "postcode: length",
    "guards",
    "that (customer_id) is unique across rows",
  ]);
});

test.run();
