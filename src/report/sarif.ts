import { createHash } from "node:crypto";
import { CODES, type Code } from "../findings/codes.js";
import type { Finding, Level, Location, Report } from "../findings/finding.js";
import { TOOL, VERSION } from "../findings/version.js";
import { jsonText, visible } from "./escape.js";
import { isRoutine } from "./verdict.js";
import { explanationOf, headlineOf, type View } from "./view.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const LEVELS: Record<Level, string> = { error: "error", warning: "warning", info: "note" };

function ruleOf(id: Code): object {
  const { kind, meaning, remedy } = CODES[id];
  return {
    id,
    shortDescription: { text: meaning },
    fullDescription: { text: meaning },
    help: { text: remedy, markdown: remedy },
    properties: { tags: [kind] },
  };
}

function physicalLocation({ file, line = 1 }: Location): object {
  // The round trip replaces lone surrogates, which have no encoding.
  const uri = Buffer.from(file).toString().split("/").map(encodeURIComponent).join("/");
  return { artifactLocation: { uri, uriBaseId: "%SRCROOT%" }, region: { startLine: line } };
}

/** In SARIF's plain text, `[words](target)` is a link and `{0}` a placeholder. */
function messageText(line: string): string {
  const text = visible(line).replace(/\{\d+\}/g, "{$&}");
  return text.includes("](") ? text.replace(/[\\[\]]/g, "\\$&") : text;
}

/** A fingerprint omits lines, counts and values, so that an alert keeps its identity when rows change. */
function fingerprinter(): (finding: Finding) => string {
  const seen = new Map<string, number>();
  return ({ dataset, code, column, id, base, guard, check }) => {
    const key = JSON.stringify([dataset, code, column, guard ?? check ?? id, base !== undefined]);
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return `${createHash("sha256").update(key).digest("hex").slice(0, 32)}:${seen.get(key)}`;
  };
}

/**
 * SARIF 2.1.0. Notes, tolerated rows and accepted changes are left out: GitHub ignores `suppressions`, so each result becomes
 * an alert that someone has to close.
 */
export function sarifReport(report: Report, view: View): string {
  const findings = report.findings.filter((finding) => !isRoutine(finding) && !finding.accepted);
  const codes = [...new Set(findings.map(({ code }) => code))].sort();
  const fingerprint = fingerprinter();
  const results = findings.map((finding) => {
    const { code, level, dataset, column, id, impact, base, count, guard, check } = finding;
    const hash = fingerprint(finding);
    return {
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: LEVELS[level],
      message: { text: [headlineOf(finding), ...explanationOf(finding, view)].map(messageText).join("\n") },
      locations: [{ physicalLocation: physicalLocation(view.anchorOf(finding) ?? { file: "." }) }],
      // GitHub reads only the first. Without it, an alert is known by the text of its line, which is a row of data.
      partialFingerprints: { primaryLocationLineHash: hash, "flatContracts/v1": hash },
      properties: { dataset, column, id, impact, base, count, guard, check },
    };
  });
  const driver = { name: TOOL, version: VERSION, rules: codes.map(ruleOf) };
  return jsonText({ $schema: SCHEMA, version: "2.1.0", runs: [{ tool: { driver }, results }] });
}
