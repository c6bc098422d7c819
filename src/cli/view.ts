import { relative, resolve, sep } from "node:path";
import type { Project } from "../config/project.js";
import type { Finding, Location, Report } from "../findings/finding.js";
import { foldersToRoot } from "../git/root.js";
import { DISK, treeOf, type FileTree } from "../input/file-tree.js";
import { realFile, splitName } from "../input/zip/names.js";
import type { Command } from "../report/verdict.js";
import type { View } from "../report/view.js";
import type { ContractLines } from "./contract-lines.js";

export interface ViewOptions {
  command: Command;
  project?: Project;
  verdict?: string;
  /** The folder that the contracts' paths start from, when it is not the project's. */
  contractsFrom?: string;
  failOn?: string;
  exitCode?: boolean;
}

/** Reads no file until a path or a line is asked for. Without `contractLines`, no finding points into a contract. */
export function viewOf(
  cwd: string,
  report: Report,
  options: ViewOptions,
  contractLines?: (path: string, tree: FileTree) => ContractLines | undefined,
): View {
  const { command, project, verdict, failOn, exitCode } = options;
  const projectRoot = project?.root ?? cwd;
  let root: string | undefined;
  const fromRoot = (folder: string, file: string): string =>
    relative((root ??= foldersToRoot(projectRoot)?.at(-1) ?? projectRoot), resolve(folder, file)).replaceAll(sep, "/");
  // The arguments of `validate` are relative to the current folder. All other files are relative to the project.
  const isArgument = (dataset: string | undefined): boolean =>
    command === "validate" && (dataset === undefined || dataset === report.datasets[0]?.name);
  const isStdin = (file: string, dataset: string | undefined): boolean =>
    realFile(file) === "stdin" && isArgument(dataset);
  const pathOf = (file: string, dataset?: string): string => {
    if (isStdin(file, dataset)) return file;
    // A member's name may have `..`, which must not be resolved.
    const real = realFile(file);
    return fromRoot(isArgument(dataset) ? cwd : projectRoot, real) + file.slice(real.length);
  };

  const finders = new Map<string, ContractLines | undefined>();
  const inContract = (finding: Finding): Location | undefined => {
    const contract = report.datasets.find(({ name }) => name === finding.dataset)?.contract;
    if (contract === undefined) return undefined;
    const path = resolve(options.contractsFrom ?? projectRoot, contract);
    if (!finders.has(path)) finders.set(path, contractLines?.(path, project ? treeOf(project) : DISK));
    const line = finders.get(path)?.(finding);
    return line === undefined ? undefined : { file: fromRoot(projectRoot, path), line };
  };

  return {
    command,
    verdict,
    pathOf,
    anchorOf(finding: Finding): Location | undefined {
      const { dataset, locations = [] } = finding;
      const places = locations.filter(({ file }) => !isStdin(file, dataset));
      const shown = (place: Location | undefined): Location | undefined => {
        if (!place) return undefined;
        // A member's lines are not its archive's.
        const { file, member } = splitName(place.file);
        return { file: pathOf(file, dataset), line: member === undefined ? place.line : 1 };
      };
      return (
        shown(places.find(({ line }) => line !== undefined)) ??
        inContract(finding) ??
        (project ? { file: fromRoot(projectRoot, project.configPath), line: 1 } : shown(places[0]))
      );
    },
    fails({ id, level }: Finding): boolean {
      if (command === "diff" && id !== undefined) return exitCode === true;
      return level === "error" || (level === "warning" && failOn === "warning");
    },
  };
}
