import { randomUUID } from "node:crypto";
import { closeSync, fchmodSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { explainFileErrors } from "../findings/file-errors.js";

export const WRITE_HINT = "Check that its folder is writable, and that the disk has room.";

/** Writes through a temporary file, so that a crash leaves either the old text or the new one. */
export function writeAtomically(root: string, file: string, text: string, mode?: number): void {
  const path = resolve(root, file);
  const temporary = join(dirname(path), `.flat-${process.pid}-${randomUUID()}.tmp`);
  explainFileErrors(`write ${file}`, WRITE_HINT, () => {
    mkdirSync(dirname(path), { recursive: true });
    const descriptor = openSync(temporary, "wx");
    try {
      try {
        if (mode !== undefined) fchmodSync(descriptor, mode);
        writeFileSync(descriptor, text);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}
