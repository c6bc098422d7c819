import { runGit } from "./process.js";

/**
 * The files under `folder` that Git tracks or would offer to add, relative to `folder` and with `/` between names.
 * It may list a tracked file that has been deleted. `undefined` when there is no repository, or no Git.
 * `within` limits it to some files and folders.
 */
export async function unignoredFiles(folder: string, within: readonly string[] = []): Promise<string[] | undefined> {
  const args = ["--literal-pathspecs", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ...within];
  const { ok, stdout } = await runGit(folder, args);
  return ok ? [...new Set(stdout.split("\0").filter(Boolean))] : undefined;
}
