import { randomUUID } from "node:crypto";
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../findings/errors.js";
import type { DatasetPlan } from "./plan.js";

function attempt(verb: string, file: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new UsageError(
      `Cannot ${verb} ${file} (${code}).`,
      "Check that its folder is writable, and that the disk has room.",
    );
  }
}

/** A reader sees the old file or the new one, whenever the process or the machine stops. */
export function writeAtomically(root: string, file: string, text: string): void {
  const path = resolve(root, file);
  const temporary = join(dirname(path), `.flat-${randomUUID()}.tmp`);
  attempt("write", file, () => {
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
    if (remove) attempt("delete", remove, () => rmSync(resolve(root, remove), { force: true }));
}
