import { FileError } from "../findings/errors.js";

/** How to get what a clone lacks. Remedies with the same `command` merge into one that has all their `operands`. */
export interface Remedy {
  advice: string;
  command?: string;
  operands?: readonly string[];
}

/** One hint for several remedies. It ends with the commands, so that they can be copied. */
export function hintFor(remedies: readonly Remedy[]): string {
  const operands = new Map<string, Set<string>>();
  for (const { command, operands: more = [] } of remedies)
    if (command) operands.set(command, new Set([...(operands.get(command) ?? []), ...more]));
  const advice = [...new Set(remedies.map((remedy) => remedy.advice))].join(". ");
  const commands = [...operands].map(([command, words]) => [command, ...words].join(" "));
  return commands.length > 0 ? `${advice}: ${commands.join(" && ")}` : `${advice}.`;
}

/** A commit has something at this path, but this clone cannot show what. */
export class Unreadable extends FileError {
  constructor(
    file: string,
    problem: string,
    readonly remedy: Remedy,
  ) {
    super({ code: "file_missing", file, message: `${file} ${problem}.`, hint: hintFor([remedy]) });
  }
}

/** For `catch`: returns an `Unreadable`, and throws anything else. */
export function onlyUnreadable(error: unknown): Unreadable {
  if (error instanceof Unreadable) return error;
  throw error;
}
