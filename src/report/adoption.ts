// The one screen that `init` and `add` end with. Each section has a limit, which falls until the screen fits.
import picocolors from "picocolors";
import type { Adoption } from "../commands/init/adoption.js";
import type { Suggestion } from "../commands/suggest/suggestion.js";
import { asList } from "../contract/document.js";
import type { ForeignKey } from "../contract/declarations.js";
import { isChange, type Finding, type Report } from "../findings/finding.js";
import { digits, plural } from "../findings/words.js";
import { visible } from "./escape.js";
import { fileLines, foldKey } from "./fold.js";
import { clipped, gridLines, paragraphs } from "./grid.js";
import { isNote } from "./verdict.js";

const MOST = { datasets: 8, options: 8, causes: 4, notes: 3, issues: 5, problems: 2 };
const MOST_LINES = 60;
const WIDEST_ADVICE = 116;
const WIDEST_CELL = 50;
const WIDEST_LIST = 90;

export interface ScreenOptions {
  color: boolean;
  verbose?: boolean;
  /** Sentences that are never left out. */
  remarks?: readonly string[];
  /** The last lines. */
  next: readonly string[];
}

function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** As many items as fit on a line, and a count of the rest. */
function listLine(items: readonly string[]): string {
  let count = 1;
  while (count < items.length && items.slice(0, count + 1).join(", ").length <= WIDEST_LIST) count++;
  const shown = clipped(items.slice(0, count).join(", "), WIDEST_LIST);
  return count < items.length ? `${shown} and ${digits(items.length - count)} more` : shown;
}

/** Breaks a sentence between words, and indents the lines that continue it. */
function wrapped(text: string): string[] {
  const lines: string[] = [];
  for (const word of visible(text).split(" ")) {
    const last = lines.at(-1);
    if (last === undefined) lines.push(word);
    else if (last.length + word.length < WIDEST_ADVICE) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(`  ${word}`);
  }
  return lines;
}

function declarationText({ dataset, option, column, value }: Suggestion): string {
  if (option === "guards") return dataset;
  if (option === "primaryKey") return `${dataset} (${(value as string[]).join(", ")})`;
  if (option === "foreignKeys") {
    const [{ columns, references }] = value as unknown as [ForeignKey];
    return `${dataset}.${columns.join("+")} → ${references.dataset}`;
  }
  return `${column === undefined ? dataset : `${dataset}.${column}`} ${JSON.stringify(value)}`;
}

class Screen {
  /** Whether something was left out that `--verbose` would show. */
  isCut = false;

  constructor(
    private readonly adoption: Adoption,
    private readonly report: Report,
    private readonly options: ScreenOptions,
    /** By how many items each section's limit is lowered. */
    private readonly fewer: number,
  ) {}

  covered(): string[] {
    const rows = new Map(this.report.datasets.map((summary) => [summary.name, summary.rows]));
    const datasets = this.adoption.datasets.toSorted(
      (a, b) => b.files.length - a.files.length || (rows.get(b.name) ?? 0) - (rows.get(a.name) ?? 0),
    );
    const [shown, more] = this.first(datasets, MOST.datasets);
    const lines = gridLines(
      shown.map(({ name, path, part = {}, files }) => [
        this.cell(name),
        this.cell([asList(path).join(", "), ...Object.values(part)].join(" > ")),
        [
          files.length > 1 && plural(files.length, "file"),
          rows.get(name) !== undefined && plural(rows.get(name)!, "row"),
        ]
          .filter(Boolean)
          .join(", "),
      ]),
    );
    const files = new Set(datasets.flatMap((dataset) => dataset.files)).size;
    return this.section(`Covered: ${plural(files, "file")} in ${plural(datasets.length, "dataset")}`, [
      ...lines,
      ...more,
    ]);
  }

  declared(): string[] {
    const { declared, cover, guardsAll } = this.adoption;
    const { verbose } = this.options;
    const groups = groupsOf(declared, ({ option }) => option).sort((a, b) => b.length - a.length);
    const [shown, more] = this.first(groups, MOST.options);
    this.isCut ||=
      !verbose && shown.some((group) => listLine(group.map(declarationText)) !== group.map(declarationText).join(", "));
    const rows = shown.flatMap((group) =>
      verbose
        ? group.map((each) => [each.option, `${declarationText(each)}: ${each.why}`])
        : [[group[0]!.option, listLine(group.map(declarationText))]],
    );
    if (guardsAll) rows.push(["guards", "on for every dataset"]);
    if (cover.length > 0) rows.push(["cover", verbose ? cover.join(", ") : listLine(cover)]);
    return this.section("Declared", [...gridLines(rows), ...more]);
  }

  skipped(): string[] {
    const { skipped } = this.adoption;
    // Reasons that differ only in the file and in numbers are one cause.
    const causes = groupsOf(skipped, ({ file, reason }) =>
      this.options.verbose ? file : reason.replace(file, "").replace(/\d+/g, ""),
    );
    const [shown, more] = this.first(
      causes.sort((a, b) => b.length - a.length),
      MOST.causes,
      "more cause",
    );
    this.isCut ||= causes.length < skipped.length;
    const lines = shown.map(
      (same) => `${same[0]!.reason}${same.length > 1 ? ` (${plural(same.length, "file")} like this)` : ""}`,
    );
    return this.section(
      `Skipped: ${plural(skipped.length, "file")} that cannot be read`,
      [...lines, ...more].flatMap(wrapped),
    );
  }

  worthALook(): string[] {
    const [notes, moreNotes] = this.first(this.adoption.notes, MOST.notes, "more note");
    const findings = this.report.findings.filter(({ code, level }) => level !== "error" && code !== "dataset_added");
    const grouped = groupsOf(findings, (finding) =>
      this.options.verbose ? finding : (foldKey(finding) ?? (isChange(finding) ? finding : finding.code)),
    );
    // Changes to a contract that was there matter more than notes, however common those are.
    grouped.sort((a, b) => Number(isNote(a[0]!)) - Number(isNote(b[0]!)) || b.length - a.length);
    const [shown, more] = this.first(grouped, MOST.issues, "more kind");
    return this.section(
      "Worth a look",
      [...notes, ...moreNotes, ...shown.map((same) => this.findingLine(same)), ...more].flatMap(wrapped),
    );
  }

  problems(): string[] {
    const errors = this.report.findings.filter(({ level }) => level === "error");
    const [shown, more] = this.first(errors, MOST.problems);
    const lines = shown.flatMap((error) => [this.findingLine([error]), ...(error.hint ? [`  ${error.hint}`] : [])]);
    return this.section(`Failing: ${plural(errors.length, "error")}`, [...lines, ...more].flatMap(wrapped));
  }

  private findingLine(same: readonly Finding[]): string {
    const { dataset, message, detail, impact } = same[0]!;
    const what = message.replace(/\.$/, "") + (impact ? ` (${impact})` : "");
    this.isCut ||= same.length > 1;
    const count = same.length > 1 ? ` (${digits(same.length)} like this)` : "";
    return `${dataset === undefined ? "" : `${dataset}: `}${what}.${detail ? ` ${detail}` : ""}${count}`;
  }

  private cell(text: string): string {
    return this.options.verbose ? text : clipped(text, WIDEST_CELL);
  }

  /** The items to show, and a line for the rest if there are any. */
  private first<Item>(items: readonly Item[], limit: number, noun?: string): [readonly Item[], string[]] {
    const most = Math.max(1, limit - this.fewer);
    if (this.options.verbose || items.length <= most + 1) return [items, []];
    this.isCut = true;
    const rest = items.length - most;
    return [items.slice(0, most), [`and ${noun ? plural(rest, noun) : `${digits(rest)} more`}`]];
  }

  private section(title: string, lines: readonly string[]): string[] {
    const { bold } = picocolors.createColors(this.options.color);
    return lines.length === 0 ? [] : [bold(title), ...lines.map((line) => `  ${visible(line)}`)];
  }
}

function screenText(adoption: Adoption, report: Report, options: ScreenOptions, fewer: number): string {
  const screen = new Screen(adoption, report, options, fewer);
  const sections = [screen.covered(), screen.declared(), screen.skipped(), screen.worthALook(), screen.problems()];
  const { written, deleted } = adoption.report;
  const { verbose, remarks = [], next } = options;
  const files = fileLines("Wrote", written, verbose);
  const closing = [...remarks, ...files, ...fileLines("Deleted", deleted, verbose)];
  if (screen.isCut)
    closing.push("Some lists are cut short; the config and the contracts have the rest. --verbose prints it all.");
  return paragraphs([...sections, [...closing, ...next].flatMap(wrapped)]);
}

/** `report` stands in for the adoption's own, since it may be redacted. */
export function adoptionText(adoption: Adoption, report: Report, options: ScreenOptions): string {
  for (let fewer = 0; ; fewer++) {
    const text = screenText(adoption, report, options, fewer);
    if (options.verbose || fewer === MOST.datasets || text.split("\n").length <= MOST_LINES) return text;
  }
}
