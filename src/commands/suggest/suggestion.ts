import type { Declarations, GuardSettings, Override } from "../../contract/declarations.js";
import type { Json } from "../../findings/finding.js";

/** One declaration that today's data supports. */
export interface Suggestion {
  dataset: string;
  /** The config key: an option of the dataset or, with `column`, a field of an override's `set`. */
  option: string;
  /** The column's header text, or its label (`#2`) where `columnIndex` names it. */
  column?: string;
  /** Only for a column that no header text singles out. */
  columnIndex?: number;
  /**
   * As the config writes it. For `foreignKeys`, `uniqueKeys` and `checks` it is a list of one entry, which joins those
   * that the dataset has. For `guards`, an object joins the settings that the dataset has.
   */
  value: Json;
  /** Whether it can be declared without asking. The others are only offered. */
  sure: boolean;
  /** One short sentence, fit for a comment. It has no cell value but well-known null tokens. */
  why: string;
}

/** The options to which a suggestion adds an entry. */
export const LIST_OPTIONS: readonly string[] = ["foreignKeys", "uniqueKeys", "checks"];

/** The override that declares a suggestion about a column. */
export function overrideOf({ option, column, columnIndex, value }: Suggestion): Override {
  return { ...(columnIndex === undefined ? { column } : { columnIndex }), set: { [option]: value } };
}

function withOverride(overrides: readonly Override[], added: Override): Override[] {
  // An override's tolerance would cover the new constraint too, and its reason would seem to explain it.
  const at = overrides.findIndex(
    ({ column, columnIndex, level, tolerate, reason }) =>
      column === added.column && columnIndex === added.columnIndex && (level ?? tolerate ?? reason) === undefined,
  );
  return at < 0
    ? [...overrides, added]
    : overrides.with(at, { ...added, set: { ...overrides[at]!.set, ...added.set } });
}

function withGuards(declared: GuardSettings | undefined, added: GuardSettings): GuardSettings {
  if (typeof declared !== "object") return added;
  return typeof added === "object" ? { ...declared, ...added } : declared;
}

function withSuggestion(declarations: Declarations, suggestion: Suggestion): Declarations {
  const { option, column, value } = suggestion;
  if (column !== undefined)
    return { ...declarations, overrides: withOverride(declarations.overrides ?? [], overrideOf(suggestion)) };
  if (option === "guards") return { ...declarations, guards: withGuards(declarations.guards, value as GuardSettings) };
  if (!LIST_OPTIONS.includes(option)) return { ...declarations, [option]: value };
  const declared = (declarations[option as keyof Declarations] ?? []) as unknown[];
  return { ...declarations, [option]: [...declared, ...(value as Json[])] };
}

/** A dataset's declarations with those of the suggestions that are about it. Neither argument is changed. */
export function applySuggestions(declarations: Declarations, suggestions: readonly Suggestion[]): Declarations {
  return suggestions.filter(({ dataset }) => dataset === declarations.name).reduce(withSuggestion, declarations);
}
