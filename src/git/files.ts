/**
 * The files under `folder` that Git tracks or would offer to add, relative to `folder` and with `/` between names.
 * It may list a tracked file that has been deleted. `undefined` when there is no repository, or no Git.
 */
export async function unignoredFiles(folder: string): Promise<string[] | undefined> {
  const { simpleGit } = await import("simple-git");
  try {
    const listing = await simpleGit(folder).raw(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    return [...new Set(listing.split("\0").filter(Boolean))];
  } catch {
    return undefined;
  }
}
