import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join, relative, resolve } from "node:path";
import { UsageError } from "../findings/errors.js";
import { isRecord } from "./mistakes.js";

export const PACKAGE_NAME = "flat-contracts";
export const CONFIG_EXTENSIONS: readonly string[] = [".ts", ".mts", ".js", ".mjs", ".json", ".yaml", ".yml"];

/** A config file that has been read, but not yet parsed or run. */
export interface ConfigFile {
  path: string;
  text: string;
}

export function holdsConfig(packageJson: string): boolean {
  try {
    const manifest: unknown = JSON.parse(packageJson.trimStart());
    return isRecord(manifest) && Object.hasOwn(manifest, PACKAGE_NAME);
  } catch {
    // If the broken file seems to have our key, choose it, so that loading reports its syntax error.
    return /"flat-contracts"\s*:\s*\{/.test(packageJson);
  }
}

/** The files that may be a folder's config. The first that is one wins. */
const CONFIG_NAMES = [...CONFIG_EXTENSIONS.map((extension): string => `flat.config${extension}`), "package.json"];

/** `start` and the folders above it, up to the root of the repository or else of the file system. */
function foldersUp(start: string): string[] {
  const parent = dirname(start);
  return parent === start || existsSync(join(start, ".git")) ? [start] : [start, ...foldersUp(parent)];
}

/** The path of the nearest config in `cwd` or above it, if there is one. */
export async function nearestConfig(cwd: string): Promise<string | undefined> {
  for (const folder of foldersUp(cwd)) {
    for (const name of CONFIG_NAMES) {
      const path = join(folder, name);
      if (!existsSync(path)) continue;
      // A folder or an unreadable file is passed over.
      const text = await readFile(path, "utf8").catch(() => undefined);
      if (text !== undefined && (name !== "package.json" || holdsConfig(text))) return path;
    }
  }
  return undefined;
}

export async function findConfig(cwd: string, named: string | undefined): Promise<ConfigFile> {
  const path = named === undefined ? await nearestConfig(cwd) : resolve(cwd, named);
  if (path === undefined) {
    throw new UsageError(
      `No config found in ${cwd}${foldersUp(cwd).length > 1 ? " or the folders above it" : ""}.`,
      "Run `flat init` to write flat.config.ts, or name a config with --config.",
    );
  }
  try {
    return { path, text: readFileSync(path, "utf8").replace(/^\uFEFF/, "") };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const problem =
      code === "ENOENT" ? "does not exist" : code === "EISDIR" ? "is a folder" : `is unreadable (${code})`;
    throw new UsageError(
      `The config ${named ?? relative(cwd, path)} ${problem}.`,
      "Give --config the path of a config file, or run `flat init` to write one.",
    );
  }
}
