import { symlinkSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import type { Override } from "../../src/contract/declarations.js";
import { csvOf } from "./export-data.js";
import { generated, type Sandbox } from "./sandbox.js";

/** By header: a good cell, and what the config declares. */
export const TERMS: Record<string, [string, Override["set"]]> = {
  big: ["9007199254740993", { type: "integer", minimum: 0.5, maximum: "9007199254740995" }],
  size: ["2", { enum: [1, 2] }],
  code: ["ab", { pattern: "(?i)[A-Z]+" }],
  face: ["😀😀", { length: { min: 2, max: 2 } }],
  year: ["2024", { pattern: "20\\d\\d" }],
  flag: ["Y", { enum: ["Y"], formats: ["Y|N"] }],
  day: ["29/02/2024", { formats: ["dd/MM/yyyy"], minimum: "2024-01-01" }],
  at: ["2024-01-05T10:00:00+02:00", { maximum: "2024-01-05T08:00:00Z" }],
  slot: ["9:30 EST", { formats: ["H:mm z"], enum: ["14:30:00Z"] }],
  answer: ["no", { type: "string", enum: ["no", "1:30"], nullable: true, description: "@ts-expect-error" }],
};

/** `terms` has every constraint, `bare` no header, and `parts` padding, a repeated header and an optional column. */
export function termsProject() {
  const entries = Object.entries(TERMS);
  return generated(
    {
      "terms.csv": csvOf([Object.keys(TERMS), entries.map(([, [cell]]) => cell)]),
      "bare.csv": "1,a,2\n2,b\n3,c,2\n",
      "parts/a.csv": "x, x, constructor\n1, a, b\n2, NULL, c\n",
      "parts/b.csv": "x, x\n3, d\n",
    },
    {
      datasets: {
        terms: {
          path: "terms.csv",
          overrides: entries.map(([column, [, set]]) => ({ column, set })),
          uniqueKeys: [["size", "code"]],
        },
        bare: {
          path: "bare.csv",
          hasHeader: false,
          overrides: [{ columnIndex: 2, set: { name: "size" } }],
          foreignKeys: [{ columns: ["size"], references: { dataset: "terms", columns: ["size"] } }],
        },
        parts: { path: "parts/*.csv", trim: true, nullTokens: ["NULL"] },
      },
    },
  );
}

export async function exported(box: Sandbox, dataset: string, format: string) {
  const { code, stdout, stderr } = await box.flat(["export", dataset, "--to", format]);
  if (code !== 0) throw new Error(stderr);
  const losses = stderr.split("\n").slice(1, -1);
  return { text: stdout, losses: losses.map((line) => line.trim()) };
}

/** Lets modules in the sandbox import zod. */
export function linkPackages(box: Sandbox) {
  if (!box.has("node_modules"))
    symlinkSync(fileURLToPath(new URL("../../node_modules", import.meta.url)), box.path("node_modules"), "junction");
}

export async function zodSchema(box: Sandbox, dataset: string) {
  linkPackages(box);
  box.write({ [`${dataset}.mts`]: (await exported(box, dataset, "zod")).text });
  return (await import(pathToFileURL(box.path(`${dataset}.mts`)).href)).default;
}

export function rawRows(box: Sandbox, file: string, delimiter = ",") {
  const [header, ...rows] = parse(box.read(file), { delimiter });
  return rows.map((row) => Object.fromEntries(header!.map((key, at) => [key, row[at]])));
}

export const EXAMPLE_FILES = [
  ["customers", "examples/customers.csv", ","],
  ["products", "examples/products.csv", ";"],
  ["orders", "examples/orders/2024-01.csv", ","],
  ["orders", "examples/orders/2024-02.csv", ","],
] as const;
