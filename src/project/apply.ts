import { randomUUID } from "node:crypto";
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { explainFileErrors } from "../findings/file-errors.js";
import type { DatasetPlan } from "./plan.js";

const HINT = "Check that its folder is writable, and that the disk has room.";

/** Writes through a temporary file, so that a crash leaves either the old text or the new one. */
export function writeAtomically(root: string, file: string, text: string): void {
  const path = resolve(root, file);
  const temporary = join(dirname(path), `.flat-${randomUUID()}.tmp`);
  explainFileErrors(`write ${file}`, HINT, () => {
    mkdirSync(dirname(path), { recursive: true });
    const descriptor = openSync(temporary, "wx");
    try {
      try {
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

export function writesOf({ write, exports = [] }: DatasetPlan): { file: string; text: string }[] {
  return [...(write ? [write] : []), ...exports];
}

/** The only code that writes or deletes contracts. */
export function applyPlans(root: string, plans: readonly DatasetPlan[]): void {
  for (const { file, text } of plans.flatMap(writesOf)) writeAtomically(root, file, text);
  for (const { remove } of plans)
    if (remove) explainFileErrors(`delete ${remove}`, HINT, () => rmSync(resolve(root, remove), { force: true }));
}
