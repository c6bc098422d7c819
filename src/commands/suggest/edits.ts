import type { ConfigEdit } from "../../config/edit/edit.js";
import { LIST_OPTIONS, overrideOf, type Suggestion } from "./suggestion.js";

/** The edits that declare a suggestion in a config, with its reason as their comment. */
export function editsFor(suggestion: Suggestion): ConfigEdit[] {
  const { dataset, option, column, value, why: reason } = suggestion;
  if (column !== undefined) return [{ kind: "column", dataset, ...overrideOf(suggestion), reason }];
  if (!LIST_OPTIONS.includes(option)) return [{ kind: "set", at: { dataset }, option, value, reason }];
  return (value as unknown[]).map((entry) => ({ kind: "append", at: { dataset }, option, value: entry, reason }));
}
