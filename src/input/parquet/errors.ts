import { FileError, UsageError } from "../../findings/errors.js";
import { malformed } from "../malformed.js";

/** Why a file cannot be read, from code that does not know its name. The message follows that name. */
export class Refusal extends Error {
  constructor(
    problem: string,
    readonly hint: string,
  ) {
    super(problem);
  }
}

export function damaged(how: string): Refusal {
  return new Refusal(`is a damaged Parquet file: ${how}`, "Download or write it again.");
}

export function encrypted(): Refusal {
  return new Refusal("is an encrypted Parquet file", "Check a decrypted copy.");
}

export function unsupported(what: string): Refusal {
  const hint = "Write it again with its writer's usual settings.";
  return new Refusal(`is a Parquet file that uses ${what}, which cannot be read`, hint);
}

export function pageTooLarge(limit: string): Refusal {
  return new Refusal(`has a page larger than the limit of ${limit}`, "Write it with smaller pages or row groups.");
}

/**
 * The error to report for one that was thrown while `part` of a file was decoded. Decoders meet damage as a read past
 * the end of their bytes or as an impossible length, and their own words for it mean nothing to a user.
 */
export function asRefusal(error: unknown, part: string): Error {
  const isExplained = error instanceof Refusal || error instanceof FileError || error instanceof UsageError;
  return isExplained ? error : damaged(`${part} cannot be decoded`);
}

/** Puts the file's name to a `Refusal`. Any other error stays as it is. */
export function inFile(error: unknown, file: string): unknown {
  return error instanceof Refusal ? malformed(file, error.message, error.hint) : error;
}
