import { suggestDeclarations, type SuggestOptions } from "../../src/commands/suggest/suggester.js";
import type { Suggestion } from "../../src/commands/suggest/suggestion.js";
import { sandbox } from "../support/sandbox.js";

export function table(header: string, rows: number, row: (at: number) => unknown) {
  return `${[header, ...Array.from({ length: rows }, (_, at) => String(row(at)))].join("\n")}\n`;
}

/** A dataset for each file, named after its path. `options` go to every one. */
export function datasetsOf(files: Record<string, string>, options = {}) {
  return Object.keys(files).map((path) => ({ name: path.replace(".csv", "").replaceAll("/", "_"), path, ...options }));
}

export function suggestFor(files: Record<string, string>, options = {}, settings: SuggestOptions = {}) {
  return suggestDeclarations(sandbox(files).root, datasetsOf(files, options), settings);
}

/** Each suggestion for one of `options` as a line, which starts with `?` when it is only offered. */
export function lines(suggestions: Suggestion[], ...options: string[]) {
  return suggestions
    .filter(({ option }) => options.includes(option))
    .map(({ sure, column, option, value }) =>
      [!sure && "?", column, option, JSON.stringify(value)].filter(Boolean).join(" "),
    );
}
