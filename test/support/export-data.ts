import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Check } from "../../src/contract/declarations.js";
import { generated, sandbox } from "./sandbox.js";

/** A copy of this repository's config and examples: `customers`, `products` and `orders`. */
export function examplesProject() {
  const box = sandbox();
  for (const path of ["examples", "flat.config.ts"])
    cpSync(fileURLToPath(new URL(`../../${path}`, import.meta.url)), box.path(path), { recursive: true });
  return box;
}

export const AWKWARD_HEADERS = [
  "select",
  'a "b"',
  "it's",
  "__proto__",
  "1st",
  "größe",
  "a\\b",
  "x*/ --y",
  "${z} {{ w }}",
  "two\nlines",
  "Case",
  "case",
  "a|b",
  "",
];
export const AWKWARD_ROWS = [
  [
    "1",
    "9007199254740993",
    "123456789012345678901234567890",
    "p",
    "1.5",
    "it's",
    "2024-01-05",
    "true",
    "09:30:00",
    "2024-01-05T10:00:00",
    "A",
    "b",
    "",
    "0",
  ],
  ["2", "-5", "7", "q", "-2", 'a "q"', "2024-02-29", "false", "17:05:59", "2024-02-29T23:59:59", "C", "d", "x", "1"],
];

export const csvOf = (rows: string[][]) =>
  rows
    .map((row) => `${row.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",")}\n`)
    .join("");

/** One dataset, `awkward`, in awkward.csv: headers that need escaping in every target, and very large integers. */
export function awkwardProject() {
  const overrides = [
    { column: "größe", set: { enum: ["it's", 'a "q"'], description: "Ends */ a comment,\n-- and `starts` {{ one }}" } },
    { column: "1st", set: { minimum: -2, maximum: 10 } },
    { column: "__proto__", set: { pattern: "[p-q]\\d?", length: { max: 2 } } },
  ];
  const dataset = { path: "awkward.csv", primaryKey: ["select"], description: "Line one\nline */ two", overrides };
  return generated({ "awkward.csv": csvOf([AWKWARD_HEADERS, ...AWKWARD_ROWS]) }, { datasets: { awkward: dataset } });
}

/** One dataset, `sales`, with checks that each target holds or loses for a different reason. Two of its ten rows are late. */
export function checksProject() {
  const rows = Array.from({ length: 10 }, (_, at) => [
    `${at + 1}`,
    "2.5",
    "2024-01-05",
    at < 2 ? "2024-02-20" : "2024-01-07",
    "paid",
    "x",
    "25:10:00",
  ]);
  const isPrompt = "shipped <= placed + 30";
  const checks: Check[] = [
    { assert: "shipped >= placed" },
    { name: `it's "odd"`, assert: `"{{ a }} ""b""" not in ('{{ c }}', '{object}', '''); --')`, reason: "{% raw %} *" },
    { name: "warned", assert: isPrompt, level: "warning" },
    { name: "counted", assert: isPrompt, tolerate: 2 },
    { name: "within a share", assert: isPrompt, tolerate: "20%" },
    { name: "past a share", assert: isPrompt, tolerate: "19.9%" },
    { name: "priced", assert: "qty * price < 100" },
    { name: "lowered", assert: "status = lower(status)" },
    { name: "sorted", assert: "qty > lag(qty)" },
    { name: "past", assert: "placed <= current_date" },
    { name: "late", assert: "leaves < '26:00:00'" },
    { name: "filled", assert: "count(status) >= 0.9 * count(*)" },
  ];
  const header = ["qty", "price", "placed", "shipped", "status", '{{ a }} "b"', "leaves"];
  const overrides = [{ column: "leaves", set: { type: "time" as const } }];
  return generated(
    { "sales.csv": csvOf([header, ...rows]) },
    { datasets: { sales: { path: "sales.csv", overrides, checks } } },
  );
}
