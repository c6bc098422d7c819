import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { chosenReading } from "../config/backslashes.js";
import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { exportOf, type Exported } from "../convert/export/exporters.js";
import { MARKER, type ExportFormat } from "../convert/export/target.js";
import { pathFrom } from "../dataset/files.js";
import { UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { shellWord } from "../findings/words.js";
import { DISK, treeOf, type FileTree } from "../input/file-tree.js";
import type { DatasetPlan } from "./plan.js";
import { storedContract } from "./store.js";

/** `folder` is where the export will be written. `parent` finds other datasets' contracts. */
export function exportContract(
  contract: Contract,
  format: ExportFormat,
  { root, folder }: { root: string; folder: string },
  parent: (dataset: string) => Contract | undefined,
): Promise<Exported> {
  return exportOf(contract, format, {
    parent: (dataset) => (dataset === contract.dataset ? contract : parent(dataset)),
    pathTo: (path) => pathFrom(folder, resolve(root, chosenReading(root, path))),
  });
}

/** The text of an earlier export, or undefined when there is no file, or null when it is someone else's. */
export function ownExport(path: string, tree: FileTree = DISK): string | null | undefined {
  const stats = tree.lstat(path);
  const text = stats?.isFile() ? tree.readText(path) : undefined;
  return stats && (text?.includes(MARKER) || text === "" ? text : null);
}

/** The path's text was checked with the config, but a symbolic link in it could still lead out of the project. */
function refuseEscape(root: string, file: string, dataset: string): void {
  let folder = dirname(resolve(root, file));
  while (!existsSync(folder)) folder = dirname(folder);
  const inside = relative(realpathSync(root), realpathSync(folder));
  if (inside.split(sep)[0] !== ".." && !isAbsolute(inside)) return;
  const message = `datasets.${dataset}.exports: ${file} leaves the project through a link.`;
  throw new UsageError(message, "Choose a path inside the config's folder.");
}

/**
 * Release 0.1.0 wrote no notes, and an upgrade must not make its exports stale. They gain their notes when they are
 * next rewritten, or with `refresh`.
 */
function isCurrent(existing: string | undefined, { text, withoutNotes }: Exported, refresh: boolean): boolean {
  const equals = (wanted: string): boolean => existing?.replaceAll("\r\n", "\n") === wanted.replaceAll("\r\n", "\n");
  return equals(text) || (!refresh && equals(withoutNotes));
}

/** Adds each dataset's exports to its plan, from the contracts as they will be once the plans are applied. */
export async function planExports(project: Project, plans: readonly DatasetPlan[], refresh: boolean): Promise<void> {
  const parent = (dataset: string): Contract | undefined =>
    plans.find(({ summary, contract }) => summary.name === dataset && contract)?.contract ??
    storedContract(project, dataset)?.contract;
  for (const plan of plans.filter(({ draft }) => draft)) {
    const dataset = plan.summary.name;
    const { exports = {} } = project.datasets.find(({ name }) => name === dataset)!;
    for (const [format, given] of Object.entries(exports)) {
      const file = pathFrom(project.root, given);
      refuseEscape(project.root, file, dataset);
      const place = { root: project.root, folder: dirname(resolve(project.root, file)) };
      const exported = await exportContract(plan.contract!, format as ExportFormat, place, parent);
      const existing = ownExport(resolve(project.root, file), treeOf(project));
      const about = { code: "export_stale", level: "error", dataset, locations: [{ file }] } satisfies Partial<Finding>;
      if (existing === null) {
        const message = `${file} was not written by this tool, so it is left alone`;
        plan.problems.push({ ...about, message, hint: "Delete or move it, or give the export another path." });
      } else if (!isCurrent(existing, exported, refresh)) {
        const message = `The ${format} export ${file} is ${existing === undefined ? "missing" : "out of date"}`;
        const hint = `Run \`flat generate ${shellWord(dataset)}\`, and commit it.`;
        (plan.exports ??= []).push({ file, text: exported.text, stale: { ...about, message, hint } });
      }
    }
  }
}
