import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { Project } from "../config/project.js";
import type { Finding, Location, Report } from "../findings/finding.js";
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

function repositoryRoot(start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Touches no file until it is asked for a path or a line. Without `contractLines`, no finding is pinned to a contract. */
export function viewOf(
  cwd: string,
  report: Report,
  options: ViewOptions,
  contractLines?: (path: string) => ContractLines | undefined,
): View {
  const { command, project, verdict, failOn, exitCode } = options;
  const home = project?.root ?? cwd;
  let root: string | undefined;
  const fromRoot = (folder: string, file: string): string =>
    relative((root ??= repositoryRoot(home) ?? home), resolve(folder, file)).replaceAll(sep, "/");
  // The files of `validate` are named from the current folder, but those of a parent dataset are the project's.
  const isGiven = (dataset: string | undefined): boolean =>
    command === "validate" && (dataset === undefined || dataset === report.datasets[0]?.name);
  const isStdin = (file: string, dataset: string | undefined): boolean => file === "stdin" && isGiven(dataset);
  const pathOf = (file: string, dataset?: string): string =>
    isStdin(file, dataset) ? file : fromRoot(isGiven(dataset) ? cwd : home, file);

  const finders = new Map<string, ContractLines | undefined>();
  const inContract = (finding: Finding): Location | undefined => {
    const contract = report.datasets.find(({ name }) => name === finding.dataset)?.contract;
    if (contract === undefined) return undefined;
    const path = resolve(options.contractsFrom ?? home, contract);
    if (!finders.has(path)) finders.set(path, contractLines?.(path));
    const line = finders.get(path)?.(finding);
    return line === undefined ? undefined : { file: fromRoot(home, path), line };
  };

  return {
    command,
    verdict,
    pathOf,
    anchorOf(finding: Finding): Location | undefined {
      const { dataset, locations = [] } = finding;
      const places = locations.filter(({ file }) => !isStdin(file, dataset));
      const shown = (place: Location | undefined): Location | undefined =>
        place && { file: pathOf(place.file, dataset), line: place.line };
      return (
        shown(places.find(({ line }) => line !== undefined)) ??
        inContract(finding) ??
        (project ? { file: fromRoot(home, project.configPath), line: 1 } : shown(places[0]))
      );
    },
    fails({ id, level }: Finding): boolean {
      if (command === "diff" && id !== undefined) return exitCode === true;
      return level === "error" || (level === "warning" && failOn === "warning");
    },
  };
}
