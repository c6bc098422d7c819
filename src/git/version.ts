import { UsageError } from "../findings/errors.js";
import { runGit } from "./process.js";

/** `git rev-parse --end-of-options` came with this release. */
const OLDEST = { major: 2, minor: 30 };

/** Throws if Git is too old. Call it once a command has failed, so that a run that works starts no extra process. */
export async function refuseOldGit(cwd: string): Promise<void> {
  const [version, major, minor] = /(\d+)\.(\d+)\S*/.exec((await runGit(cwd, ["--version"])).stdout) ?? [];
  if (version === undefined || (Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) >= 0) return;
  const oldest = `${OLDEST.major}.${OLDEST.minor}`;
  throw new UsageError(`Git ${version} is too old: this needs ${oldest} or later.`, "Upgrade Git.");
}
