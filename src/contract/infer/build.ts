// The one place where a contract is put together, whether its columns come from a scan or from a profile.
import { TOOL, VERSION } from "../../findings/version.js";
import { listed, quoted } from "../../findings/words.js";
import { nullPolicy } from "../../stats/nulls.js";
import type { ColumnDeclaration, ColumnList, Declarations, Mistake } from "../declarations.js";
import { impliedType } from "../declared-values.js";
import { labelOf, warning } from "../document.js";
import type { Column, Contract, ContractSource, Issue, Note } from "../document.js";
import { countOtherRows, isSymptom, otherRowIssues, type FileRows } from "../other-rows.js";
import { configuredTerms, sourceIssues, sourceOf, type Observed } from "../source.js";
import { canonical, same } from "../text.js";
import { schemaVersionOf } from "../version.js";
import { columnNotes, infer, isRoutine, type Inferred } from "./infer.js";
import { nameColumns, type Named } from "./names.js";
import { DeclarationError, noSuchColumn, type ColumnOverrides } from "./overrides.js";
import type { ColumnSummary } from "./summary.js";

/** What the table of rules makes of a dataset's declarations. That table lies above this folder, so it is passed in. */
export interface DeclaredRules {
  /** Top-level fields of the contract. */
  fields: Partial<Contract>;
  columnLists: readonly ColumnList[];
  /** The options of an override that are rules. */
  columnOptions: readonly string[];
  /** Why the rules that span columns do not fit them. */
  typeMistakes(columns: readonly Column[]): Mistake[];
  /** Why the rules cannot apply to a column. `inKey` is whether a key of any dataset names it. */
  columnProblems(column: Column, inKey: boolean): string[];
}

export const NO_RULES: DeclaredRules = {
  fields: {},
  columnLists: [],
  columnOptions: [],
  typeMistakes: () => [],
  columnProblems: () => [],
};

/** A column of the data, with the terms that inference gave it. */
export interface FoundColumn {
  header: string | null;
  summary: ColumnSummary;
  terms: Inferred;
  /** The recorded column that it continues. */
  before?: Column;
}

interface BuildInput {
  declarations: Declarations;
  found: readonly FoundColumn[];
  /** For each column, its overrides. */
  declared: readonly (ColumnOverrides | undefined)[];
  observed: Observed;
  /** Absent for a profile, which does not say which rows are not data. */
  files?: readonly FileRows[];
  /** Its terms stay while every file fits them. */
  previousSource?: ContractSource;
  rules?: DeclaredRules;
  /** The names that keys use, those of other datasets' foreign keys included. */
  keyed?: ReadonlySet<string>;
  /** Those found so far, so that all are reported at once. */
  mistakes: readonly Mistake[];
}

function overrideNotes(set: ColumnDeclaration, inferred: Inferred): Note[] {
  const fields = Object.keys(set).sort();
  if (fields.length === 0) return [];
  const notes: Note[] = [
    { level: "info", code: "override_applied", message: `The config sets ${listed(fields, 12)}.`, details: { fields } },
  ];
  for (const field of ["type", "nullable"] as const) {
    const [overridden_value, inferred_value] = [set[field], inferred[field]];
    if (overridden_value === undefined || overridden_value === inferred_value) continue;
    const message = `The config sets ${field} to ${overridden_value}, where the data alone gives ${inferred_value}.`;
    notes.push(warning("override_conflicts_with_profile", message, { field, overridden_value, inferred_value }));
  }
  return notes;
}

/** Lays the overrides over a column's inferred terms, and records where each came from. */
function assembleColumn(
  { header, summary, terms }: FoundColumn,
  index: number,
  named: Named,
  declared: ColumnOverrides | undefined,
): { column: Column; issues: Issue[] } {
  const set = declared?.set ?? {};
  const fields = Object.keys(set).sort();
  const name = set.name ?? named.name;
  const { rows_observed, null_count, missing_count } = summary;
  const { nullTokens, ...sameNamed } = set;
  const column: Column = {
    index,
    ...terms,
    ...sameNamed,
    null_tokens: nullTokens && [...nullPolicy({ nullTokens }).tokens],
    name,
    header: header !== null && header !== name ? header : undefined,
    optional: (set.optional ?? terms.optional) || undefined,
    unique: set.unique || undefined,
    tolerances: declared?.tolerances,
    overrides: fields.length > 0 ? set : undefined,
    reason: declared?.reason,
    provenance: {
      basis: "profile",
      rows_observed,
      null_count,
      null_rate: { num: null_count, den: rows_observed },
      missing_count,
      overrides: fields.length > 0 ? fields : undefined,
    },
  };
  const naming = named.note && set.name === undefined ? [named.note] : [];
  const notes = [...columnNotes(summary, column), ...naming, ...overrideNotes(set, infer(summary))];
  return { column, issues: notes.map((note) => ({ ...note, column_index: index })) };
}

function repeatedNames(columns: readonly Column[]): Mistake[] {
  const seen = new Set<string | null>();
  return columns
    .filter(({ name }) => name !== null && (seen.has(name) || !seen.add(name)))
    .map(({ name }) => ({ path: ["overrides"], message: `two columns would be named ${quoted(name!)}.` }));
}

function ruleMistakes(columns: readonly Column[], { rules = NO_RULES, keyed, found }: BuildInput): Mistake[] {
  const names = columns.map((column) => column.name);
  const unknown = rules.columnLists
    .filter(({ ofCheck }) => !ofCheck)
    .flatMap(({ path, names: wanted }) =>
      wanted.flatMap((name) => (names.includes(name) ? [] : { path, message: noSuchColumn(name, names, "name") })),
    );
  const inapplicable = columns.flatMap((column) => {
    const problems = rules.columnProblems(column, keyed?.has(labelOf(column)) === true);
    return problems.map((problem) => ({ path: ["overrides"], message: `${quoted(labelOf(column))}: ${problem}.` }));
  });
  // A rule that fitted a column until its type drifted is no mistake in the config.
  const undrifted = columns.map((column) => {
    const { type, formats, provisional } =
      (!impliedType(column.overrides ?? {}) && found[column.index]!.before) || column;
    return { ...column, type, formats, provisional };
  });
  const isMistaken = ({ path }: Mistake): boolean =>
    rules.typeMistakes(undrifted).some((each) => same(each.path, path));
  return [...unknown, ...inapplicable, ...rules.typeMistakes(columns).filter(isMistaken)];
}

/** Rows that are not data get one issue, in place of those that they cause in each column. */
function withOtherRows(issues: Issue[], { files = [], found, observed, declarations }: BuildInput): Issue[] {
  const causes = otherRowIssues(files, declarations);
  if (causes.length === 0) return issues;
  const oddRows = ({ column_index: at }: Issue): number => {
    if (at === null) return observed.short + observed.long;
    const { rows_observed, null_count, type_evidence } = found[at]!.summary;
    const texts = type_evidence.string ?? 0;
    return Math.min(texts, rows_observed - null_count - texts);
  };
  const explained = countOtherRows(files, causes);
  return [...issues.filter((issue) => !isSymptom(issue) || isRoutine(issue) || oddRows(issue) > explained), ...causes];
}

/** Throws a `DeclarationError` that lists every declaration that does not fit the columns. */
export function buildContract(input: BuildInput): Contract {
  const { declarations, found, declared, observed } = input;
  const { mode, match, expectColumns, protect } = declarations;
  const names = nameColumns(found.map(({ header }) => header));
  const parts = found.map((column, index) => assembleColumn(column, index, names[index]!, declared[index]));
  const columns = parts.map((part) => part.column);
  const mistakes = [...input.mistakes, ...ruleMistakes(columns, input), ...repeatedNames(columns)];
  if (mistakes.length > 0) throw new DeclarationError(mistakes);
  const nulls = nullPolicy(declarations);
  const source = sourceOf(declarations.path, observed, declarations, input.previousSource);
  const contract = canonical({
    schema_version: 1,
    generator: { name: TOOL, version: VERSION },
    dataset: declarations.name,
    description: declarations.description,
    owner: declarations.owner,
    mode: mode === "relaxed" ? undefined : mode,
    match: match === "name" ? undefined : match,
    expect_columns: expectColumns,
    protect: protect === "readers" ? undefined : protect,
    profile: {
      report_version: 1,
      null_empty: nulls.empty,
      null_tokens: [...nulls.tokens],
      rows_profiled: observed.rows,
      configured: configuredTerms(declarations),
    },
    source: expectColumns ? { ...source, irregular: undefined } : source,
    columns,
    ...input.rules?.fields,
    issues: withOtherRows([...parts.flatMap((part) => part.issues), ...sourceIssues(observed, declarations)], input),
  });
  return { ...contract, schema_version: schemaVersionOf(contract) };
}
