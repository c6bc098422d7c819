import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import * as assert from "uvu/assert";
import { UsageError } from "../../src/findings/errors.js";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "flat-config-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export type Files = Record<string, string | Uint8Array>;

/** A new folder with these files, outside any repository and with no node_modules above it. */
export function folder(files: Files, root = mkdtempSync(join(scratch, "case-"))) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

export async function refusal(attempt: Promise<unknown>) {
  const outcome = await attempt.catch((error: unknown) => error);
  assert.instance(outcome, UsageError, `expected a UsageError, not ${outcome}`);
  return outcome as UsageError;
}
