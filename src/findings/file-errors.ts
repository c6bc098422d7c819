import { UsageError } from "./errors.js";

/** Runs `action`, and turns a file system error into one such as "Cannot write a.yaml (EACCES)." */
export function explainFileErrors(what: string, hint: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new UsageError(`Cannot ${what} (${code}).`, hint);
  }
}

/** Gives undefined if the action throws, for where a missing or unreadable file is no error. */
export function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
