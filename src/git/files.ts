import { runGit } from "./process.js";

/**
 * The files under `folder` that Git tracks or would offer to add, relative to `folder` and with `/` between names.
 * It may list a tracked file that has been deleted. `undefined` when there is no repository, or no Git.
 */
export async function unignoredFiles(folder: string): Promise<string[] | undefined> {
  const { ok, stdout } = await runGit(folder, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  return ok ? [...new Set(stdout.split("\0").filter(Boolean))] : undefined;
}
