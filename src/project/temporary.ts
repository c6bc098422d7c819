import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { quietly } from "../findings/file-errors.js";
import { filesIn } from "./store.js";

/** As `writeAtomically` names them. The number is the writer's process id. Earlier releases left it out. */
const TEMPORARY_NAME = /^\.flat-(?:(\d+)-)?[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\.tmp$/;
/** The time given to a writer whose process cannot be seen, such as one in another container. */
const GRACE_MS = 2000;
/** No write takes this long, so a process with the id of an older file's writer is another process. */
const LONGEST_WRITE_MS = 3_600_000;

function isOtherRunningProcess(pid: number): boolean {
  try {
    // Signal 0 sends nothing.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

async function removeIfAbandoned(path: string, pid: string | undefined): Promise<void> {
  const modified = (): number | undefined => quietly(() => statSync(path).mtimeMs);
  const before = modified();
  if (before === undefined) return;
  const age = Math.max(0, Date.now() - before);
  if (pid !== undefined && age < LONGEST_WRITE_MS && isOtherRunningProcess(Number(pid))) return;
  if (age < GRACE_MS) await sleep(GRACE_MS - age);
  if (modified() === before) quietly(() => rmSync(path));
}

/** Deletes the temporary files that killed runs left in these folders. A failure to delete one is no error. */
export async function removeAbandonedFiles(folders: readonly string[]): Promise<void> {
  const removals = [...new Set(folders)].flatMap((folder) =>
    filesIn(folder).flatMap((name) => {
      const match = TEMPORARY_NAME.exec(name);
      return match ? removeIfAbandoned(join(folder, name), match[1]) : [];
    }),
  );
  await Promise.all(removals);
}
