// Keeps a report on many datasets short, by saying once what many of them have in common.
import type { Finding } from "../findings/finding.js";
import { listed, plural } from "../findings/words.js";
import { isNote } from "./verdict.js";

/** Up to this many datasets, or files, are each shown. */
const MOST_UNFOLDED = 5;

/** The same for findings that one line can stand for. Undefined for one that needs a look of its own. */
export function foldKey(finding: Finding): string | undefined {
  const { code, level, impact, base, message, from, to } = finding;
  if (code === "issue_appeared" || code === "issue_resolved") return JSON.stringify([code, to ?? from]);
  if (isNote(finding) || code === "contract_missing") return code;
  if (impact !== "safe") return undefined;
  return JSON.stringify([code, level, base, code === "dataset_added" ? "" : message]);
}

export interface Fold {
  /** The first of the findings. */
  example: Finding;
  /** Such as "and the like in 199 more datasets: a, b, c and 196 more". */
  others: string;
}

/** Takes out the findings that many datasets share. */
export function foldFindings(findings: readonly Finding[]): { kept: Finding[]; folds: Fold[] } {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const key = finding.dataset === undefined ? undefined : foldKey(finding);
    if (key !== undefined && !groups.get(key)?.push(finding)) groups.set(key, [finding]);
  }
  const datasetsOf = (group: readonly Finding[]): string[] => [...new Set(group.map(({ dataset }) => dataset!))];
  const large = [...groups.values()].filter((group) => datasetsOf(group).length > MOST_UNFOLDED);
  const folded = new Set(large.flat());
  const folds = large.map((group): Fold => {
    const [, ...names] = datasetsOf(group);
    return {
      example: group[0]!,
      others: `${plural(names.length, "more dataset has", "more datasets have")} the like: ${listed(names, 3)}.`,
    };
  });
  return { kept: findings.filter((finding) => !folded.has(finding)), folds };
}

/** A line for each file that was written or deleted, or one for all those of a folder that has many. */
export function fileLines(verb: string, files: readonly string[], verbose: boolean = false): string[] {
  const folders = new Map<string, string[]>();
  for (const file of files) {
    const folder = file.slice(0, file.lastIndexOf("/") + 1) || "./";
    if (!folders.get(folder)?.push(file)) folders.set(folder, [file]);
  }
  return [...folders].flatMap(([folder, own]) =>
    verbose || own.length <= MOST_UNFOLDED
      ? own.map((file) => `${verb} ${file}`)
      : `${verb} ${plural(own.length, "file")} in ${folder}`,
  );
}
