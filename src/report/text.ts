import picocolors from "picocolors";
import { hasRowChanges, type Finding, type Level, type Location, type Report } from "../findings/finding.js";
import { compareText, digits, listed, quoted } from "../findings/words.js";
import { codePoints } from "../values/text.js";
import { visible } from "./escape.js";
import { foldFindings, type Fold } from "./fold.js";
import { paragraphs } from "./grid.js";
import { rowBlocks } from "./rows/text.js";
import { byDataset, isNote, isStockHint, verdictOf, type Command } from "./verdict.js";
import { examplesOf, placeOf } from "./view.js";

type Colors = ReturnType<typeof picocolors.createColors>;

interface TextOptions {
  command: Command;
  color: boolean;
  /** Lines between the findings and the verdict. */
  afterword?: string[];
  /** Replaces the default verdict. */
  verdict?: string;
  /** Folds nothing. */
  verbose?: boolean;
}

const IMPACT_COLUMN = 70;
const IMPACT_COLORS = { breaking: "red", risky: "yellow", safe: "dim" } as const;
const MARKS: Record<Level, [string, "red" | "yellow" | "cyan"]> = {
  error: ["✖", "red"],
  warning: ["▲", "yellow"],
  info: ["•", "cyan"],
};

function findingLines(finding: Finding, colors: Colors): string[] {
  const { level, impact, detail, hint } = finding;
  const [mark, color] = MARKS[level];
  const message = visible(finding.message);
  const tag =
    finding.base === undefined
      ? (impact ?? finding.guard ?? finding.code)
      : `${impact} since ${visible(finding.base)}${level === "info" ? "" : `  ${finding.id}`}`;
  const gap = " ".repeat(Math.max(2, IMPACT_COLUMN - 4 - codePoints(message)));
  const tint = impact && !finding.accepted ? colors[IMPACT_COLORS[impact]] : colors.dim;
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

/** Condenses notes: at most `most` sentences, and one more for all the columns that could be tighter. */
function noteSentences(notes: readonly Finding[], most: number): string[] {
  const tightenable = notes.filter(({ code, detail }) => code === "could_tighten" && !detail);
  const others = notes.filter(({ code, detail }) => code !== "could_tighten" || detail);
  // `check` shows one note, and a row that goes unchecked matters most.
  others.sort((a, b) => Number(b.code === "data_row_skipped") - Number(a.code === "data_row_skipped"));
  const sentences = others
    .slice(0, most)
    .map(({ code, message, detail, hint }) =>
      [`${message}.`, detail, code === "file_uncovered" && hint].filter(Boolean).join(" "),
    );
  if (others.length > most)
    sentences.push(`${sentences.pop()} (${digits(others.length - most)} more in --format json)`);
  const [first, ...rest] = tightenable;
  if (first) {
    const columns = rest.map(({ column }) => column ?? "`source.irregular`");
    const more = columns.length > 0 ? ` ${listed(columns, 3)} could be tighter too.` : "";
    sentences.push(`${first.message}. ${first.hint}${more}`);
  }
  return sentences;
}

function foldLines({ example, others }: Fold, colors: Colors): string[] {
  const { dataset, message } = example;
  const named = { ...example, message: `${dataset}: ${message}` };
  const lines = isNote(example)
    ? noteSentences([named], 1).map((sentence) => colors.dim(`  ${MARKS.info[0]} ${visible(sentence)}`))
    : findingLines(named, colors);
  return [...lines, colors.dim(`    ${visible(others)}`)];
}

export function textReport(report: Report, options: TextOptions): string {
  const { command, color, afterword = [], verdict: given, verbose } = options;
  const mayFold = !verbose && (command === "check" || command === "generate");
  const { kept, folds } = mayFold ? foldFindings(report.findings) : { kept: report.findings, folds: [] };
  const colors = picocolors.createColors(color);
  const blocks: string[][] = [];
  const groups = byDataset({ ...report, findings: kept });
  const withRows = new Map(
    report.datasets.filter((each) => command === "diff" && hasRowChanges(each)).map((each) => [each.name, each]),
  );
  for (const name of [...new Set([...groups.keys(), ...withRows.keys()])].sort(compareText)) {
    const findings = groups.get(name) ?? [];
    const path = report.datasets.find((dataset) => dataset.name === name)?.path;
    if (name)
      blocks.push([`${colors.bold(visible(name))}${path && path !== name ? `  ${colors.dim(visible(path))}` : ""}`]);
    let afterOneLiner = false;
    for (const finding of findings.filter((each) => !isNote(each))) {
      const lines = findingLines(finding, colors);
      if (afterOneLiner && lines.length === 1) blocks.at(-1)!.push(...lines);
      else blocks.push(lines);
      afterOneLiner = lines.length === 1;
    }
    const notes = noteSentences(findings.filter(isNote), verbose ? Infinity : command === "generate" ? 10 : 1);
    if (notes.length > 0) blocks.push(notes.map((sentence) => colors.dim(`  ${MARKS.info[0]} ${visible(sentence)}`)));
    if (withRows.has(name)) blocks.push(...rowBlocks(withRows.get(name)!, colors.dim));
  }
  if (folds.length > 0) blocks.push([`${colors.bold("In many datasets")}  ${colors.dim("--verbose lists each")}`]);
  for (const fold of folds) blocks.push(foldLines(fold, colors));
  const verdict = visible(given ?? verdictOf(report, command));
  blocks.push([...afterword.map(visible), report.ok ? colors.green(verdict) : colors.red(verdict)]);
  return paragraphs(blocks);
}
