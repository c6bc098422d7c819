// Applies the table of rules to a config: finds its mistakes, and collects the rules for a draft.
import type { ColumnDeclaration, Declarations, Mistake } from "../contract/declarations.js";
import { formatProblems, impliedType, type DeclarationProblem } from "../contract/declared-values.js";
import { isUndecided, type Column } from "../contract/document.js";
import type { DeclaredRules } from "../contract/infer/build.js";
import { rivalChoices } from "../contract/infer/infer.js";
import { COLUMN_RULES, DATASET_RULES, optionsAt } from "./table.js";

/** What is wrong with an override's `set`, whatever the data, apart from checks that must load a library. */
export function declarationProblems(set: ColumnDeclaration): DeclarationProblem[] {
  const type = impliedType(set);
  return [...formatProblems(set, type), ...COLUMN_RULES.flatMap((rule) => rule.problems?.(set, type) ?? [])];
}

/** Everything that is wrong with an override's `set`, whatever the data. */
export async function allDeclarationProblems(set: ColumnDeclaration): Promise<DeclarationProblem[]> {
  const syntax = await Promise.all(COLUMN_RULES.flatMap((rule) => rule.syntaxProblems?.(set) ?? []));
  return [...declarationProblems(set), ...syntax.flat()];
}

function columnProblems(column: Column, inKey: boolean, declarations: Declarations): string[] {
  const own = column.overrides ? declarationProblems(column.overrides) : [];
  const undecided = (inKey || COLUMN_RULES.some((rule) => rule.needsOneFormat?.(column))) && isUndecided(column);
  return [
    ...own.map(({ field, message }) => `${field} ${message}`),
    ...(undecided ? [`its values fit rival readings, so a key or a range on it needs ${rivalChoices(column)}`] : []),
    ...DATASET_RULES.flatMap((rule) => rule.columnProblem?.(column, declarations) ?? []),
  ];
}

/** What is wrong with a dataset's rules, whatever the data, that loading the config leaves to be reported later. */
export async function syntaxMistakes(declarations: Declarations): Promise<Mistake[]> {
  return (await Promise.all(DATASET_RULES.flatMap((rule) => rule.syntaxMistakes?.(declarations) ?? []))).flat();
}

export function declaredRules(declarations: Declarations): DeclaredRules {
  return {
    fields: Object.assign({}, ...DATASET_RULES.map((rule) => rule.declare(declarations))),
    columnLists: DATASET_RULES.flatMap((rule) => rule.declaredColumns(declarations)),
    columnOptions: Object.keys(optionsAt("column")),
    typeMistakes: (columns) => DATASET_RULES.flatMap((rule) => rule.typeMistakes?.(declarations, columns) ?? []),
    columnProblems: (column, inKey) => columnProblems(column, inKey, declarations),
  };
}
