import type { Finding } from "../../findings/finding.js";
import { TOOL, VERSION } from "../../findings/version.js";
import { compareText, quoted } from "../../findings/words.js";
import { summarizeColumn } from "./summary.js";
import { factsOf } from "../../input/csv/dialect.js";
import { normalHeader } from "../../stats/headers.js";
import { mergeColumns, type MergedColumn } from "../../stats/merge.js";
import { nullPolicy } from "../../dataset/profile.js";
import type { FileStats } from "../../stats/counts.js";
import type { Declarations } from "../declarations.js";
import { hasHeader, isUndecided, labelOf, layoutOf, nullsOf, type Column, type Contract } from "../document.js";
import { evolveColumn } from "./evolve.js";
import { infer, rivalChoices, type Inferred } from "./infer.js";
import { matchColumns } from "../match.js";
import { nameColumns } from "./names.js";
import {
  assembleColumn,
  DeclarationError,
  noSuchColumn,
  placeOverrides,
  repeatedNames,
  type Mistake,
} from "./overrides.js";
import { plainProblems } from "../declared-values.js";
import { configuredTerms, readingChanged, sourceIssues, sourceOf, type Observed } from "../source.js";
import { lostColumns } from "./stranded.js";
import { canonical, same } from "../text.js";

export interface DraftInput {
  declarations: Declarations;
  /** Sorted by path. */
  files: readonly FileStats[];
  previous: Contract | undefined;
  examples: number;
  /** Columns that other datasets' foreign keys refer to. */
  referenced?: readonly string[];
  /** Columns that inherit nothing from `previous`. */
  reset?: readonly string[];
  /** Whether types stand even when a reading or null option changed, there being no data to infer them from. */
  keepTypes?: boolean;
}

/** The contract that the data and the config call for, with all its evidence from today. */
export interface Draft {
  contract: Contract;
  /** The cells behind each of its columns. */
  cells: MergedColumn[];
  files: readonly FileStats[];
  /** Whether a reading or null option changed, which makes all recorded evidence stale. */
  afresh: boolean;
}

function keyPaths({ primaryKey, uniqueKeys = [], foreignKeys = [] }: Declarations): [Mistake["path"], string[]][] {
  return [
    [["primaryKey"], primaryKey ?? []],
    ...uniqueKeys.map((key, at): [Mistake["path"], string[]] => [["uniqueKeys", at], key]),
    ...foreignKeys.map((key, at): [Mistake["path"], string[]] => [["foreignKeys", at, "columns"], key.columns]),
  ];
}

function meaningMistakes(
  columns: readonly Column[],
  declarations: Declarations,
  keyed: ReadonlySet<string>,
): Mistake[] {
  const names = columns.map((column) => column.name);
  const mistakes = keyPaths(declarations).flatMap(([path, key]) =>
    key.filter((name) => !names.includes(name)).map((name) => ({ path, message: noSuchColumn(name, names, "name") })),
  );
  for (const column of columns) {
    const refuse = (message: string): unknown =>
      mistakes.push({ path: ["overrides"], message: `${quoted(labelOf(column))}: ${message}.` });
    for (const { field, message } of plainProblems(column.overrides ?? {})) refuse(`${field} ${message}`);
    const compared =
      keyed.has(labelOf(column)) || column.unique || column.minimum !== undefined || column.maximum !== undefined;
    if (compared && isUndecided(column)) {
      refuse(`its values fit rival readings, so a key or a range on it needs ${rivalChoices(column)}`);
    }
    if (declarations.primaryKey?.includes(labelOf(column)) && (column.nullable || column.optional)) {
      refuse("a column of the primary key can be neither nullable nor optional");
    }
  }
  return [...mistakes, ...repeatedNames(columns)];
}

/** Sorted, so that reordering a list in the config changes nothing. */
function sortedKeys<T>(keys: readonly T[] | undefined): T[] | undefined {
  const byText = new Map(keys?.map((key) => [JSON.stringify(key), key]));
  return byText.size > 0 ? [...byText].sort(([a], [b]) => compareText(a, b)).map(([, key]) => key) : undefined;
}

/** Throws a `DeclarationError` for config that never fitted the data; returns findings for config that no longer does. */
export function draftContract(input: DraftInput): Draft | { lost: Finding[] } {
  const { declarations, files, previous, examples, referenced = [], reset = [] } = input;
  const { overrides = [], primaryKey, mode, match, protect } = declarations;
  const cells = mergeColumns(files, {
    byPosition: match === "position",
    examples,
    recorded: (previous && layoutOf(previous).header) ?? [],
    kept: new Set(
      overrides.flatMap(({ column, set }) => (set.optional && column !== undefined ? [normalHeader(column)] : [])),
    ),
  });
  const headers = cells.map((column) => column.header);
  const named = nameColumns(headers);
  const { declared, mistakes } = placeOverrides(overrides, headers);
  const delimiters = files.map((file) => file.dialect.delimiter);
  const keyed = new Set([...keyPaths(declarations).flatMap(([, key]) => key), ...referenced]);

  let partners: number[] = [];
  if (previous) {
    const found = cells.map((column, at) => {
      const set = declared[at]?.set;
      // Types matter only for a column that its name does not match, which is rare.
      let inferred: Inferred | undefined;
      const lazily = (): Inferred => (inferred ??= infer(summarizeColumn(column, { delimiters })));
      return {
        name: set?.name ?? named[at]!.name,
        header: column.header ?? undefined,
        get type(): Column["type"] {
          return set?.type ?? lazily().type;
        },
        get provisional(): boolean | undefined {
          return lazily().provisional;
        },
      };
    });
    const bothHeaded = hasHeader(previous) && headers[0] !== null;
    partners = matchColumns(previous.columns, found, {
      headers: bothHeaded,
      byPosition: !bothHeaded || match === "position",
    });
    const locations = files.slice(0, examples).map(({ file, line }) => ({ file, line }));
    const names = new Set(found.map((column) => column.name));
    const lost = lostColumns({ declarations, previous, headers, partners, keyed, names, locations });
    if (lost.length > 0) return { lost };
  }

  const nulls = nullPolicy(declarations);
  const total = (count: (file: FileStats) => number): number => files.reduce((sum, file) => sum + count(file), 0);
  const observed: Observed = {
    files: files.map(factsOf),
    rows: total((file) => file.rows),
    short: total((file) => file.short.count),
    long: total((file) => file.long.count),
    truncated: false,
  };
  const afresh =
    !!previous &&
    !input.keepTypes &&
    (!same(nulls, nullsOf(previous)) || readingChanged(declarations, observed.files, previous));

  const parts = cells.map((column, index) => {
    const set = declared[index]?.set ?? {};
    const label = labelOf({ name: set.name ?? named[index]!.name, index });
    const inherits = !reset.includes(label) && !reset.includes(column.header ?? label);
    const before = inherits ? previous?.columns[partners[index] ?? -1] : undefined;
    const { summary, terms, unfit } = evolveColumn(column, { delimiters, afresh, set, previous: before });
    if (primaryKey?.includes(label)) terms.nullable = false;
    if (keyed.has(label)) terms.optional = false;
    if (unfit) {
      const message = `${quoted(label)}: its minimum or maximum cannot apply to a column of the type ${terms.type}. Declare its type and formats, or remove the range.`;
      mistakes.push({ path: ["overrides"], message });
    }
    return assembleColumn({
      index,
      header: column.header,
      named: named[index]!,
      summary,
      terms,
      declared: declared[index],
    });
  });
  const columns = parts.map((part) => part.column);
  mistakes.push(...meaningMistakes(columns, declarations, keyed));
  if (mistakes.length > 0) throw new DeclarationError(mistakes);

  const contract = canonical({
    schema_version: 1,
    generator: { name: TOOL, version: VERSION },
    dataset: declarations.name,
    description: declarations.description,
    owner: declarations.owner,
    mode: mode === "relaxed" ? undefined : mode,
    match: match === "name" ? undefined : match,
    protect: protect === "readers" ? undefined : protect,
    profile: {
      report_version: 1,
      null_empty: nulls.empty,
      null_tokens: [...nulls.tokens],
      rows_profiled: observed.rows,
      configured: configuredTerms(declarations),
    },
    source: sourceOf(
      declarations.path,
      observed,
      declarations,
      previous && { ...previous.source, ...(afresh && { irregular: [] }) },
    ),
    columns,
    primary_key: primaryKey,
    unique_keys: sortedKeys(declarations.uniqueKeys),
    foreign_keys: sortedKeys(declarations.foreignKeys),
    issues: [...parts.flatMap((part) => part.issues), ...sourceIssues(observed, declarations)],
  });
  return { contract, cells, files, afresh };
}
