import { exactly } from "./log.js";
import { runGit } from "./process.js";

/**
 * The blob of each file in the work tree that still holds what the index has for it, by its path from the top. Git
 * decides that, so converted line ends and Git LFS are allowed for. `places` are the files and folders to look in.
 */
export async function unchangedBlobs(root: string, places: readonly string[]): Promise<Map<string, string>> {
  const flags = ["-z", "-v", "--stage", "--cached", "--modified"];
  const { stdout } = await runGit(root, ["ls-files", ...flags, "--", ...places.map(exactly)]);
  const rows = [...stdout.matchAll(/(\S) (\d+) (\w+) \d\t([^\0]*)\0/g)];
  const blobs = new Map(rows.map(([, , , id, path]) => [path!, id!]));
  // Any other tag means modified, unmerged, or that Git was told not to look. A link's blob is not its content.
  for (const [, tag, mode, , path] of rows) if (tag !== "H" || !mode!.startsWith("100")) blobs.delete(path!);
  return blobs;
}
