import { posix, resolve } from "node:path";
import { foldName } from "../config/names.js";
import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { pathFrom } from "../dataset/files.js";
import { FileError } from "../findings/errors.js";
import { quietly } from "../findings/file-errors.js";
import type { Finding } from "../findings/finding.js";
import { TOOL } from "../findings/version.js";
import { shellWord } from "../findings/words.js";
import { DISK, treeOf, type FileTree } from "../input/file-tree.js";
import { parseContract } from "../rules/stored.js";

/** A contract's file, on disk or in a commit. Exactly one of `contract` and `problem` is set. */
export interface Stored {
  /** Relative to the project's root. */
  file: string;
  text: string;
  contract?: Contract;
  problem?: FileError;
}

const CONTRACT_FILE = /^(.+)\.schema\.(yaml|json)$/;
const OWN_GENERATOR = new RegExp(`generator\\W+name\\W+${TOOL}`);

/** `schemas/orders.schema.yaml` gives `orders`. Undefined for a file that is not named like a contract. */
export function datasetOfFile(path: string): string | undefined {
  return CONTRACT_FILE.exec(posix.basename(path))?.[1];
}

export function contractFile({ root, schemaDir, schemaFormat }: Project, dataset: string): string {
  return pathFrom(root, `${schemaDir}/${dataset}.schema.${schemaFormat}`);
}

/** Where the contract was before `schemaFormat` was switched. */
function otherFormatFile(project: Project, dataset: string): string {
  return contractFile({ ...project, schemaFormat: project.schemaFormat === "yaml" ? "json" : "yaml" }, dataset);
}

export function parseStored(file: string, text: string): Stored {
  try {
    return { file, text, contract: parseContract(text, file) };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return { file, text, problem: error };
  }
}

/** Undefined when there is no such file. */
export function readStored(root: string, file: string, tree: FileTree = DISK): Stored | undefined {
  try {
    return parseStored(file, tree.readText(resolve(root, file)));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    const message = `${file} cannot be read (${code}).`;
    const hint = "Check that it is a file, and its permissions.";
    return { file, text: "", problem: new FileError({ code: "contract_invalid", file, message, hint }) };
  }
}

/** Whether a disk that ignores letter case opened the contract of `Orders` when asked for that of `orders`. */
function belongsToOtherSpelling(project: Project, { file, contract }: Stored): boolean {
  const name = datasetOfFile(file)!;
  if (!contract || contract.dataset === name || foldName(contract.dataset) !== foldName(name)) return false;
  return !filesIn(resolve(project.root, posix.dirname(file)), treeOf(project)).includes(posix.basename(file));
}

/** A dataset's contract on disk. Falls back to the other format, for when `schemaFormat` was just switched. */
export function storedContract(project: Project, dataset: string): Stored | undefined {
  const current = readStored(project.root, contractFile(project, dataset), treeOf(project));
  if (current && !belongsToOtherSpelling(project, current)) return current;
  const other = readStored(project.root, otherFormatFile(project, dataset), treeOf(project));
  // `generate` will delete it, so this tool must have written it. An exported JSON Schema can have the same name.
  return other && (other.problem ? OWN_GENERATOR.test(other.text) : isGenerated(other)) ? other : undefined;
}

/** Whether this tool wrote the file under this name. A copy under another name belongs to the user. */
export function isGenerated({ file, contract }: Stored): boolean {
  return contract?.generator.name === TOOL && contract.dataset === datasetOfFile(file);
}

/** The names of the regular files in a folder, sorted. A folder that cannot be read has none. */
export function filesIn(folder: string, tree: FileTree = DISK): string[] {
  const entries = quietly(() => tree.list(folder)) ?? [];
  return entries.flatMap((entry) => (entry.isFile() ? entry.name : [])).sort();
}

/** This tool's contracts in `schemaDir` that no dataset uses. */
export function orphanedContracts(project: Project): Stored[] {
  const { root, schemaDir, datasets } = project;
  const names = filesIn(resolve(root, schemaDir), treeOf(project)).filter((name) => CONTRACT_FILE.test(name));
  const unused = new Set(names.map((name) => pathFrom(root, `${schemaDir}/${name}`)));
  for (const { name } of datasets)
    if (!unused.delete(contractFile(project, name))) unused.delete(otherFormatFile(project, name));
  return [...unused].flatMap((file) => readStored(root, file, treeOf(project)) ?? []).filter(isGenerated);
}

export function missingContract(dataset: string, file: string): Finding {
  const message = `There is no contract at ${file}`;
  const hint = `Run \`flat generate ${shellWord(dataset)}\`, and commit ${file}.`;
  return { code: "contract_missing", level: "error", dataset, message, hint, locations: [{ file }] };
}

export function orphanedContract(dataset: string, file: string): Finding {
  const message = `No dataset of the config uses ${file}`;
  const hint = "Restore the dataset in the config, or run `flat generate` to delete the file.";
  return { code: "contract_orphaned", level: "error", dataset, message, hint, locations: [{ file }] };
}
