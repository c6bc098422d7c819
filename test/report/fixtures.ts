import { viewOf } from "../../src/cli/view.js";
import { reportOf, type Finding } from "../../src/findings/finding.js";
import { generated, sandbox } from "../support/sandbox.js";

export const HOSTILE = [
  "<img src=x onerror=alert(1)>",
  "</details><!--",
  "[a](https://example.invalid) ![b](c) [^1]",
  "https://example.invalid www.example.invalid a@example.invalid",
  "@someone @org/team #12 GH-12 a/b#3 :tada: deadbeef1 $x$",
  "a|b \\| \\\\| `|` c\\",
  '`` ` **b** _i_ __j__ ~~s~~ &amp; "a""@b" `a``@b`',
  "x\n::error::boo\r\n::stop-commands::x",
  "::warning::x ##[error]y @##[group] ##vso[task.complete] 100%0A, a:b",
  "\u001b[2J\u0000\u0085\u202e \ud800 \ufffe ]]>",
];

export const COMMAND = /^\s*::|##(vso)?\[/m;
const root = sandbox({ ".git": "" }).root;

export function viewed(findings: Finding[]) {
  const names = new Set(findings.map(({ dataset }) => dataset!));
  const report = reportOf(
    findings,
    [...names].map((name) => ({ name, path: "data.csv" })),
  );
  return [report, viewOf(root, report, { command: "check" })] as const;
}

/** A report with `text` wherever data, a file's name or a reason can reach. */
export function hostile(text: string) {
  const location = { file: `d${text}.csv`, line: 2, value: text };
  const words = { dataset: text, column: text, message: `${text}: ${text}`, detail: text, hint: text };
  return viewed([
    { ...words, code: "type_mismatch", level: "error", count: 2, locations: [location, location] },
    { ...words, code: "column_removed", level: "info", id: "1", impact: "breaking", accepted: { reason: text } },
    { ...words, code: "issue_appeared", level: "info" },
  ]);
}

export function many(count: number, level: Finding["level"]): Finding[] {
  return Array.from({ length: count }, (_, at) => ({
    code: "type_mismatch",
    level,
    dataset: level === "error" ? "z" : "a",
    message: `${level} é ${at}`,
  }));
}

/** A project in a repository's subfolder, whose `qty` has drifted on line 3. */
export async function drifted(config = {}) {
  const box = await generated(
    { "my data.csv": "id,qty\n1,5\n2,6\n", "clean.csv": "id\n1\n" },
    { ...config, datasets: { orders: { path: "my data.csv" }, clean: { path: "clean.csv" } } },
  );
  const files = ["flat.config.json", "clean.csv", "schemas/orders.schema.yaml", "schemas/clean.schema.yaml"];
  const repository = sandbox(Object.fromEntries(files.map((file) => [`app/${file}`, box.read(file)])));
  repository.write({ "app/my data.csv": "id,qty\n1,5\n2,N/A\n3,secret\n" }).commit();
  return repository;
}
