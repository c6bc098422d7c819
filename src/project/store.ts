import { readdirSync, readFileSync } from "node:fs";
import { posix, resolve } from "node:path";
import type { Project } from "../config/project.js";
import type { Contract } from "../contract/document.js";
import { pathFrom } from "../dataset/files.js";
import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { TOOL } from "../findings/version.js";
import { shellWord } from "../findings/words.js";
import { parseContract } from "../rules/stored.js";

/** A contract's file, on disk or in a commit. It has a `contract` or a `problem`. */
export interface Stored {
  /** From the project's root. */
  file: string;
  text: string;
  contract?: Contract;
  problem?: FileError;
}

const CONTRACT_FILE = /^(.+)\.schema\.(yaml|json)$/;
const OWN_GENERATOR = new RegExp(`generator\\W+name\\W+${TOOL}`);

/** The dataset whose contract a file would be, by its name. */
export function datasetOfFile(path: string): string | undefined {
  return CONTRACT_FILE.exec(posix.basename(path))?.[1];
}

export function contractFile(
  project: Project,
  dataset: string,
  format: Project["schemaFormat"] = project.schemaFormat,
): string {
  return pathFrom(project.root, `${project.schemaDir}/${dataset}.schema.${format}`);
}

export function storedOf(file: string, text: string): Stored {
  try {
    return { file, text, contract: parseContract(text, file) };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return { file, text, problem: error };
  }
}

/** Undefined when there is no such file. */
export function readStored(root: string, file: string): Stored | undefined {
  try {
    return storedOf(file, readFileSync(resolve(root, file), "utf8"));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    const message = `${file} cannot be read (${code}).`;
    return {
      file,
      text: "",
      problem: new FileError({
        code: "contract_invalid",
        file,
        message,
        hint: "Check that it is a file, and its permissions.",
      }),
    };
  }
}

/** A dataset's contract on disk. After a switch of `schemaFormat` it is still the one in the other format. */
export function storedContract(project: Project, dataset: string): Stored | undefined {
  const current = readStored(project.root, contractFile(project, dataset));
  if (current) return current;
  const other = readStored(
    project.root,
    contractFile(project, dataset, project.schemaFormat === "yaml" ? "json" : "yaml"),
  );
  // It is about to be replaced, so it must be ours. An exported JSON Schema can have the very same file name.
  return other && (other.problem ? OWN_GENERATOR.test(other.text) : isOwn(other)) ? other : undefined;
}

/** Whether this tool wrote the file, under this name. A copy kept under another name is someone's own. */
export function isOwn({ file, contract }: Stored): boolean {
  return contract?.generator.name === TOOL && contract.dataset === datasetOfFile(file);
}

/** This tool's contracts in `schemaDir` that no dataset uses. */
export function orphanedContracts(project: Project): Stored[] {
  let names: string[];
  try {
    const entries = readdirSync(resolve(project.root, project.schemaDir), { withFileTypes: true });
    names = entries.filter((entry) => entry.isFile() && CONTRACT_FILE.test(entry.name)).map((entry) => entry.name);
  } catch {
    return [];
  }
  const files = new Set(names.sort().map((name) => pathFrom(project.root, `${project.schemaDir}/${name}`)));
  const used = new Set(
    project.datasets.map(({ name }) => {
      const file = contractFile(project, name);
      return files.has(file) ? file : contractFile(project, name, project.schemaFormat === "yaml" ? "json" : "yaml");
    }),
  );
  return [...files].flatMap((file) => (used.has(file) ? [] : (readStored(project.root, file) ?? []))).filter(isOwn);
}

export function missingContract(dataset: string, file: string): Finding {
  const hint = `Run \`flat generate ${shellWord(dataset)}\`, and commit ${file}.`;
  return {
    code: "contract_missing",
    level: "error",
    dataset,
    message: `There is no contract at ${file}`,
    hint,
    locations: [{ file }],
  };
}

export function orphanedContract(dataset: string, file: string): Finding {
  const hint = "Restore the dataset in the config, or run `flat generate` to delete the file.";
  return {
    code: "contract_orphaned",
    level: "error",
    dataset,
    message: `No dataset of the config uses ${file}`,
    hint,
    locations: [{ file }],
  };
}
