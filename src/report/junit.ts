import type { Finding, Report } from "../findings/finding.js";
import { TOOL } from "../findings/version.js";
import { visible } from "./escape.js";
import { byDataset, isNote } from "./verdict.js";
import { explanationOf, headlineOf, type View } from "./view.js";

/** XML cannot hold these even as references. */
const NOT_XML = /[\ud800-\udfff\ufffe\uffff]/gu;
/** Markup, and what a CI runner would take for a command. */
const REFERENCED = /[&<>"]|#(?=(?:vso)?\[)|:(?=:)/g;
const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function xml(text: string): string {
  return visible(text)
    .replace(NOT_XML, (char) => `\\u${char.charCodeAt(0).toString(16)}`)
    .replace(REFERENCED, (char) => NAMED[char] ?? `&#${char.charCodeAt(0)};`);
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? "" : ` ${name}="${xml(String(value))}"`))
    .join("");
}

/** A case is named without counts, since CI follows it from run to run by name, and merges cases that share one. */
function cases(classname: string, findings: Finding[], view: View): string[] {
  if (findings.length === 0) return [`    <testcase${attributes({ classname, name: "contract" })}/>`];
  const seen = new Map<string, number>();
  return findings.flatMap((finding) => {
    const { code, column, base, message } = finding;
    const stem = [code, column, base && `since ${base}`].filter(Boolean).join(" ");
    seen.set(stem, (seen.get(stem) ?? 0) + 1);
    const name = seen.get(stem) === 1 ? stem : `${stem} (${seen.get(stem)})`;
    const { file, line } = view.anchorOf(finding) ?? {};
    const body = [headlineOf(finding), ...explanationOf(finding, view)].map(xml).join("\n");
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
      ...cases(name, findings, view),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
