import type { Mistake } from "../contract/declarations.js";
import { UsageError } from "../findings/errors.js";
import { nearest } from "../findings/nearest.js";
import { plural, quoted } from "../findings/words.js";

export type OptionPath = Mistake["path"];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `. Did you mean "x"?`, when a candidate is close. */
export function didYouMean(wanted: string, candidates: Iterable<string>): string | undefined {
  const near = nearest(wanted, candidates);
  return near === undefined ? undefined : `. Did you mean ${quoted(near)}?`;
}

/** Writes a path as in JavaScript, such as `datasets["my data"].overrides[0].set`. */
export function pathText(path: OptionPath): string {
  const steps = path.map((key): string => {
    if (typeof key !== "string") return `[${key}]`;
    return /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${quoted(key)}]`;
  });
  return steps.join("").replace(/^\./, "") || "the config";
}

export function mistakesError(file: string, mistakes: Mistake[]): UsageError {
  // A mistake in `defaults` is found again under every dataset.
  const lines = [...new Set(mistakes.map(({ path, message }): string => `  ${pathText(path)}: ${message}`))];
  return new UsageError(
    `${file} has ${plural(lines.length, "mistake")}:\n${lines.join("\n")}`,
    "Correct the config, then run the command again.",
  );
}

/** The error for a config file that could not be parsed or run. */
export function unloadableError(file: string, line: number | undefined, reason: string): UsageError {
  const place = line === undefined ? file : `${file}:${line}`;
  return new UsageError(`${place}: ${reason}`, "Correct that file, then run the command again.");
}
