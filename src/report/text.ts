import picocolors from "picocolors";
import type { Finding, Level, Location, Report } from "../findings/finding.js";
import { digits, listed, quoted } from "../findings/words.js";
import { codePoints } from "../values/text.js";
import { inert, visible } from "./escape.js";
import { byDataset, isNote, isStockHint, verdictOf, type Command } from "./verdict.js";

export type Colors = ReturnType<typeof picocolors.createColors>;

export interface TextOptions {
  command: Command;
  color: boolean;
  /** Lines between the findings and the verdict. */
  afterword?: string[];
  /** In place of the usual one. */
  verdict?: string;
}

const IMPACT_COLUMN = 70;
const MARKS: Record<Level, [string, "red" | "yellow" | "cyan"]> = {
  error: ["✖", "red"],
  warning: ["▲", "yellow"],
  info: ["•", "cyan"],
};

export function placeOf({ file, line }: Location): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Header lines and bare file names add nothing to a message that is about them. */
export function examplesOf({ count, locations = [] }: Finding): Location[] {
  return count === undefined ? [] : locations;
}

function findingLines(finding: Finding, colors: Colors): string[] {
  const { level, impact, detail, hint } = finding;
  const [mark, color] = MARKS[level];
  const message = visible(finding.message);
  const tag =
    finding.base === undefined
      ? (impact ?? finding.code)
      : `${impact} since ${visible(finding.base)}${level === "info" ? "" : `  ${finding.id}`}`;
  const gap = " ".repeat(Math.max(2, IMPACT_COLUMN - 4 - codePoints(message)));
  const tint = finding.accepted
    ? colors.dim
    : impact === "breaking"
      ? colors.red
      : impact === "risky"
        ? colors.yellow
        : colors.dim;
  const examples = examplesOf(finding);
  const width = examples.reduce((most, location) => Math.max(most, placeOf(location).length), 0);
  const shown = (location: Location): string =>
    location.value === undefined ? placeOf(location) : `${placeOf(location).padEnd(width)}  ${quoted(location.value)}`;
  return [
    `  ${colors[color](mark)} ${message}${gap}${tint(tag)}`,
    ...(detail ? [`    ${visible(detail)}`] : []),
    ...examples.map((location) => colors.dim(`      ${visible(shown(location))}`)),
    ...(finding.accepted ? [`    Accepted: ${visible(finding.accepted.reason)}`] : []),
    ...(hint && !isStockHint(finding) ? [`    ${visible(hint)}`] : []),
  ];
}

/** What is only worth knowing gets a line or two, however much of it there is. */
export function noteSentences(notes: readonly Finding[], most: number): string[] {
  const loose = notes.filter(({ code, detail }) => code === "could_tighten" && !detail);
  const others = notes.filter(({ code, detail }) => code !== "could_tighten" || detail);
  const sentences = others.slice(0, most).map(({ message, detail }) => `${message}.${detail ? ` ${detail}` : ""}`);
  if (others.length > most)
    sentences.push(`${sentences.pop()} (${digits(others.length - most)} more in --format json)`);
  const [first, ...rest] = loose;
  if (first) {
    const more =
      rest.length > 0
        ? ` ${listed(
            rest.map(({ column }) => column!),
            3,
          )} could be tighter too.`
        : "";
    sentences.push(`${first.message}. ${first.hint}${more}`);
  }
  return sentences;
}

export function textReport(report: Report, { command, color, afterword = [], verdict: given }: TextOptions): string {
  const colors = picocolors.createColors(color);
  const blocks: string[][] = [];
  for (const [name, findings] of byDataset(report)) {
    const path = report.datasets.find((dataset) => dataset.name === name)?.path;
    if (name)
      blocks.push([`${colors.bold(visible(name))}${path && path !== name ? `  ${colors.dim(visible(path))}` : ""}`]);
    let joinable = false;
    for (const lines of findings
      .filter((finding) => !isNote(finding))
      .map((finding) => findingLines(finding, colors))) {
      if (joinable && lines.length === 1) blocks.at(-1)!.push(...lines);
      else blocks.push(lines);
      joinable = lines.length === 1;
    }
    const notes = noteSentences(findings.filter(isNote), command === "generate" ? 10 : 1);
    if (notes.length > 0) blocks.push(notes.map((sentence) => colors.dim(`  ${MARKS.info[0]} ${visible(sentence)}`)));
  }
  const verdict = visible(given ?? verdictOf(report, command));
  blocks.push([...afterword.map(visible), report.ok ? colors.green(verdict) : colors.red(verdict)]);
  return inert(`${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`);
}
