import { byImportance, type Finding, type Level, type Report } from "../findings/finding.js";
import { listed, plural } from "../findings/words.js";
import { clipped } from "./grid.js";
import { inert, visible } from "./escape.js";
import { isNote, verdictOf } from "./verdict.js";
import { explanationOf, headlineOf, type View } from "./view.js";

/** GitHub shows no more annotations of one level from one step. */
const MOST = 10;
const COMMANDS: Record<Level, string> = { error: "error", warning: "warning", info: "notice" };

const data = (text: string): string => inert(text).replace(/[%\r\n]/g, encodeURIComponent);
const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent);

function annotation(finding: Finding, view: View): string {
  const anchor = view.anchorOf(finding);
  const properties = [
    // A line break in a file's name has an escape of its own, which keeps the annotation on that file.
    anchor && `file=${property(anchor.file.replace(/[^\r\n]+/g, visible))}`,
    anchor?.line !== undefined && `line=${anchor.line}`,
    `title=${property(visible(clipped([finding.dataset, finding.code].filter(Boolean).join(": "), 200)))}`,
  ];
  const lines = [headlineOf(finding), ...explanationOf(finding, view)].map((line) => visible(clipped(line, 1000)));
  return `::${COMMANDS[finding.level]} ${properties.filter(Boolean).join(",")}::${data(lines.join("\n"))}\n`;
}

/** Workflow commands that pin the most important findings to their lines. */
export function githubAnnotations(report: Report, view: View): string {
  const findings = report.findings.filter((finding) => !isNote(finding)).sort(byImportance);
  const groups = Object.entries(COMMANDS).map(([level, noun]) => ({
    noun,
    own: findings.filter((finding) => finding.level === level),
  }));
  const lines = groups.flatMap(({ own }) => own.slice(0, MOST).map((finding) => annotation(finding, view)));
  const rest = groups.flatMap(({ noun, own }) => (own.length > MOST ? plural(own.length - MOST, noun) : []));
  if (rest.length > 0) lines.push(`Left out, since GitHub shows ${MOST} annotations a level: ${listed(rest)}.\n`);
  return lines.join("");
}

/** The annotations, and the verdict for the log. */
export function githubReport(report: Report, view: View): string {
  return `${githubAnnotations(report, view)}${inert(visible(view.verdict ?? verdictOf(report, view.command)))}\n`;
}
