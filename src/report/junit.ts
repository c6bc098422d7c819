import type { Finding, Report } from "../findings/finding.js";
import { TOOL } from "../findings/version.js";
import { escaped, visible } from "../findings/visible.js";
import { byDataset, isNote } from "./verdict.js";
import { explanationOf, headlineOf, type View } from "./view.js";

/** Characters that XML forbids, even as entities. */
const NOT_XML = /[\ud800-\udfff\ufffe\uffff]/gu;
/** Markup, and what a CI runner would take for a command. */
const NEEDS_ENTITY = /[&<>"]|#(?=(?:vso)?\[)|:(?=:)/g;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escapeXml(text: string): string {
  return visible(text)
    .replace(NOT_XML, escaped)
    .replace(NEEDS_ENTITY, (char) => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`);
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? "" : ` ${name}="${escapeXml(String(value))}"`))
    .join("");
}

/** CI tracks a test case by its name, so each name is unique and has no count that could change between runs. */
function testCases(classname: string, findings: Finding[], view: View): string[] {
  if (findings.length === 0) return [`    <testcase${attributes({ classname, name: "contract" })}/>`];
  const seen = new Map<string, number>();
  return findings.flatMap((finding) => {
    const { code, guard, check, column, base, message } = finding;
    const stem = [code, guard, check, column, base && `since ${base}`].filter(Boolean).join(" ");
    seen.set(stem, (seen.get(stem) ?? 0) + 1);
    const name = seen.get(stem) === 1 ? stem : `${stem} (${seen.get(stem)})`;
    const { file, line } = view.anchorOf(finding) ?? {};
    const body = [headlineOf(finding), ...explanationOf(finding, view)].map(escapeXml).join("\n");
    return [
      `    <testcase${attributes({ classname, name, file, line })}>`,
      view.fails(finding)
        ? `      <failure${attributes({ type: code, message })}>${body}</failure>`
        : `      <system-out>${body}</system-out>`,
      "    </testcase>",
    ];
  });
}

/** A suite for each dataset and a case for each finding; a dataset with none has one passing case. */
export function junitReport(report: Report, view: View): string {
  const groups = byDataset({ ...report, findings: report.findings.filter((finding) => !isNote(finding)) });
  const suites = [...new Set([...report.datasets.map(({ name }) => name), ...groups.keys()])].map((name) => {
    const findings = groups.get(name) ?? [];
    const failures = findings.filter((finding) => view.fails(finding)).length;
    return { name: name || TOOL, findings, failures, tests: Math.max(1, findings.length) };
  });
  const total = (key: "tests" | "failures"): number => suites.reduce((sum, suite) => sum + suite[key], 0);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: TOOL, tests: total("tests"), failures: total("failures"), errors: 0 })}>`,
    ...suites.flatMap(({ name, findings, tests, failures }) => [
      `  <testsuite${attributes({ name, tests, failures, errors: 0 })}>`,
      ...testCases(name, findings, view),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
