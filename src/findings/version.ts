import { readFileSync } from "node:fs";

export const TOOL: string = "flat-contracts";

/** A test keeps this equal to the version in package.json. */
export const VERSION: string = "0.1.0";

/**
 * The folder of package.json. This file and the command line's bundles both lie two folders below it. In a user's
 * bundle it is some other folder, and in a CommonJS one `import.meta` has no `url`.
 */
export const PACKAGE_ROOT: URL = new URL("../../", import.meta.url || "file:///");

/** False in a user's bundle, where a file beside this code is not the package's. */
export function hasOwnFiles(): boolean {
  try {
    return (JSON.parse(readFileSync(new URL("package.json", PACKAGE_ROOT), "utf8")) as { name?: string }).name === TOOL;
  } catch {
    return false;
  }
}
