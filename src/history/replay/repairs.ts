// Putting bad data right trips guards too: rows fall when copies go, and two columns that are swapped back are swapped.
import { labelOf } from "../../contract/document.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import type { Finding } from "../../findings/finding.js";
import { compareText } from "../../findings/words.js";
import { isTooMany } from "../../rules/guards/row-loss.js";
import type { Limit } from "../../rules/limit.js";
import { rowsIn, type ReplayedFile } from "./files.js";
import { problemsSince, subjectOf, subjectsOf, worseViolations, type Snapshot } from "./problems.js";

/** An incident that may not have been repaired yet. */
interface OpenIncident {
  /** The version before it. */
  good: Snapshot;
  subjects: Set<string>;
  /** The subjects of the violations that it made fewer, as by losing their rows. They return with a repair. */
  hidden: Set<string>;
  /** The names of the files that its commit changed, added or removed. */
  files: string[];
  rowsAdded: number;
}

/** Each costs two comparisons at every later commit that has a finding. */
const MOST_OPEN = 5;

function rowsOf({ files }: Snapshot): number {
  return files.reduce((sum, file) => sum + rowsIn(file), 0);
}

/** The files of one version that another does not have as they are. */
export function filesNotIn({ files }: Snapshot, other: Snapshot): ReplayedFile[] {
  const kept = new Set(other.files);
  return files.filter((file) => !kept.has(file));
}

function changedNames(before: Snapshot, after: Snapshot): string[] {
  return [...filesNotIn(before, after), ...filesNotIn(after, before)].map(({ name }) => name);
}

/** The problems that a version has since `good`. Only the files named are compared, since a glob may have thousands. */
async function subjectsSince(good: Snapshot, version: Snapshot, names: readonly string[]): Promise<Set<string>> {
  const named = new Set(names);
  const files = [
    ...good.files.filter(({ name }) => !named.has(name)),
    ...version.files.filter(({ name }) => named.has(name)),
  ].sort((a, b) => compareText(a.name, b.name));
  return subjectsOf(await problemsSince(good, { ...version, files }));
}

/** How many rows should not be in a version: repeats, and ragged rows. Of the files, only `files` are counted. */
async function surplusRows(version: Snapshot, files: readonly ReplayedFile[]): Promise<number> {
  let [copies, ragged] = [0, 0];
  for (const file of files) {
    const digest = await version.digestOf(file).catch(onlyFileError);
    if (digest instanceof FileError) continue;
    copies += digest.copies.count;
    ragged += digest.stats.short.count + digest.stats.long.count;
  }
  const repeats = version.violations.flatMap(({ code, count }) => (code === "duplicate_key" ? count! : []));
  return Math.max(copies, ...repeats, ragged);
}

/** Whether the version before an incident can show that a finding is only the way back to it. */
function canExcuse({ good, hidden }: OpenIncident, finding: Finding): boolean {
  const { guard, column } = finding;
  if (guard === undefined) return hidden.has(subjectOf(finding));
  return (
    guard !== "rowLoss" && (column === undefined || good.contract.columns.some((each) => labelOf(each) === column))
  );
}

/** Tells the findings that a repair causes from those of new bad data. */
export class Repairs {
  /** The latest comes first. */
  private open: OpenIncident[] = [];

  /** `subjects` has those of the trips that other findings silenced, too. */
  noteIncident(good: Snapshot, bad: Snapshot, subjects: Set<string>): void {
    const hidden = new Set(worseViolations(bad, good).map(subjectOf));
    const incident = { good, subjects, hidden, files: changedNames(good, bad), rowsAdded: rowsOf(bad) - rowsOf(good) };
    this.open = [incident, ...this.open].slice(0, MOST_OPEN);
  }

  /**
   * Where a commit ends an incident, it keeps only the findings that it also has against the version before that
   * incident. Rows may have been added since, so a fall in rows is instead held against the rows that had to go.
   */
  async withoutRepairs(findings: readonly Finding[], before: Snapshot, after: Snapshot): Promise<Finding[]> {
    const changed = changedNames(before, after);
    // A new file is held against the last one, so it can end what was wrong with that.
    const isAdded = (name: string): boolean => !before.files.some((file) => file.name === name);
    const compared = changed.some(isAdded) ? [...changed, before.files.at(-1)!.name] : changed;
    let [kept, mayGo] = [[...findings], 0];
    for (const incident of this.open) {
      const { good, subjects, files, rowsAdded } = incident;
      const shown = [...(await subjectsSince(good, before, compared))].filter((subject) => subjects.has(subject));
      const now = shown.length > 0 ? await subjectsSince(good, after, changed) : new Set();
      if (shown.some((subject) => !now.has(subject))) {
        kept = kept.filter((each) => now.has(subjectOf(each)) || !canExcuse(incident, each));
        mayGo = Math.max(mayGo, rowsAdded);
      }
      const isOver = !shown.some((subject) => now.has(subject)) && files.every((name) => compared.includes(name));
      if (isOver) this.open = this.open.filter((each) => each !== incident);
    }

    if (!kept.some(({ guard }) => guard === "rowLoss")) return kept;
    const [was, is] = [filesNotIn(before, after), filesNotIn(after, before)];
    mayGo = Math.max(mayGo, (await surplusRows(before, was)) - (await surplusRows(after, is)));
    const limit = after.contract.guards!.row_loss as Limit;
    const isExplained = ({ guard, from, to, count }: Finding): boolean =>
      guard === "rowLoss" && to !== 0 && mayGo > 0 && !isTooMany(limit, Number(from) - mayGo, Number(from) - count!);
    return kept.filter((each) => !isExplained(each));
  }
}
