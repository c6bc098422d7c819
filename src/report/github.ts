import { byImportance, type Finding, type Level, type Report } from "../findings/finding.js";
import { listed, plural } from "../findings/words.js";
import { clipped } from "./grid.js";
import { escapeCiCommands, visible } from "./escape.js";
import { isRoutine, verdictOf } from "./verdict.js";
import { explanationOf, headlineOf, type View } from "./view.js";

/** How many annotations of each level GitHub shows for one step. */
const LIMIT = 10;
const COMMANDS: Record<Level, string> = { error: "error", warning: "warning", info: "notice" };

const escapeData = (text: string): string => escapeCiCommands(text).replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function annotation(finding: Finding, view: View): string {
  const anchor = view.anchorOf(finding);
  const properties = [
    // Line breaks are left for `escapeProperty`, so that GitHub still recognises the file's name.
    anchor && `file=${escapeProperty(anchor.file.replace(/[^\r\n]+/g, visible))}`,
    anchor?.line !== undefined && `line=${anchor.line}`,
    `title=${escapeProperty(visible(clipped([finding.dataset, finding.code].filter(Boolean).join(": "), 200)))}`,
  ];
  const lines = [headlineOf(finding), ...explanationOf(finding, view)].map((line) => visible(clipped(line, 1000)));
  return `::${COMMANDS[finding.level]} ${properties.filter(Boolean).join(",")}::${escapeData(lines.join("\n"))}\n`;
}

/** Workflow commands that annotate the lines of the most important findings. */
export function githubAnnotations(report: Report, view: View): string {
  const findings = report.findings.filter((finding) => !isRoutine(finding)).sort(byImportance);
  const lines: string[] = [];
  const rest: string[] = [];
  for (const [level, noun] of Object.entries(COMMANDS)) {
    const ofLevel = findings.filter((finding) => finding.level === level);
    lines.push(...ofLevel.slice(0, LIMIT).map((finding) => annotation(finding, view)));
    if (ofLevel.length > LIMIT) rest.push(plural(ofLevel.length - LIMIT, noun));
  }
  if (rest.length > 0) lines.push(`Left out, since GitHub shows ${LIMIT} annotations a level: ${listed(rest)}.\n`);
  return lines.join("");
}

/** The annotations, and the verdict for the log. */
export function githubReport(report: Report, view: View): string {
  return `${githubAnnotations(report, view)}${escapeCiCommands(visible(view.verdict ?? verdictOf(report, view.command)))}\n`;
}
