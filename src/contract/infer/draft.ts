import type { Finding } from "../../findings/finding.js";
import { quoted } from "../../findings/words.js";
import type { FileStats } from "../../input/format.js";
import { mergeColumns, type MergedColumn } from "../../stats/merge.js";
import { nullPolicy } from "../../stats/nulls.js";
import type { ColumnDeclaration, Declarations } from "../declarations.js";
import { hasHeader, labelOf, layoutOf, nullsOf, type Column, type Contract } from "../document.js";
import { matchColumns } from "../match.js";
import { readingChanged, type Observed } from "../source.js";
import { same } from "../text.js";
import { buildContract, NO_RULES, type DeclaredRules, type FoundColumn } from "./build.js";
import { evolveColumn } from "./evolve.js";
import { expectedColumns, keptHeaders } from "./expected.js";
import { infer, type Inferred } from "./infer.js";
import { nameColumns } from "./names.js";
import { narrowColumn, unusedIrregularities, type Narrowing } from "./narrow.js";
import { placeOverrides } from "./overrides.js";
import { lostColumns } from "./stranded.js";
import { summarizeColumn } from "./summary.js";
import { draftNative } from "../natives.js";
import { isJson } from "../../input/options.js";

export interface DraftInput {
  declarations: Declarations;
  /** Default: none. */
  rules?: DeclaredRules;
  /** Sorted by path. */
  files: readonly FileStats[];
  previous: Contract | undefined;
  examples: number;
  /** Columns that other datasets' foreign keys refer to. */
  referenced?: readonly string[];
  /** Columns that inherit nothing from `previous`. */
  reset?: readonly string[];
  /** Narrows the terms that are wider than the data needs: all, or those of the columns named. */
  tighten?: boolean | readonly string[];
  /** Keeps the types even when a reading or null option changed. For when there is no data to infer them from. */
  keepTypes?: boolean;
}

/** The contract that the data and the config call for, with all its evidence from today. */
export interface Draft {
  contract: Contract;
  /** The cells behind each of its columns. */
  cells: MergedColumn[];
  /** For each of its columns, the terms that are wider than the data needs. */
  narrowings: Narrowing[];
  files: readonly FileStats[];
  /** Whether a reading or null option changed, which makes all recorded evidence stale. */
  afresh: boolean;
}

/** For each column of the data, the index of the recorded column that it continues, or -1. */
function pairColumns(
  previous: Contract,
  cells: readonly MergedColumn[],
  sets: readonly ColumnDeclaration[],
  names: readonly (string | null)[],
  { match }: Declarations,
): number[] {
  const found = cells.map((column, at) => {
    // Types matter only for a column that its name does not match, which is rare.
    let inferred: Inferred | undefined;
    const lazily = (): Inferred => (inferred ??= infer(summarizeColumn(column)));
    return {
      name: names[at]!,
      header: column.header ?? undefined,
      get type(): Column["type"] {
        return sets[at]!.type ?? lazily().type;
      },
      get provisional(): boolean | undefined {
        return lazily().provisional;
      },
    };
  });
  const headers = hasHeader(previous) && cells[0]?.header !== null;
  return matchColumns(previous.columns, found, { headers, byPosition: !headers || match === "position" });
}

function observedIn(files: readonly FileStats[]): Observed {
  const total = (count: (file: FileStats) => number): number => files.reduce((sum, file) => sum + count(file), 0);
  return {
    files: files.map((file) => file.source),
    rows: total((file) => file.rows),
    short: total((file) => file.short.count),
    long: total((file) => file.long.count),
    truncated: false,
  };
}

/** Throws a `DeclarationError` for config that never fitted the data; returns findings for config that no longer does. */
export function draftContract(input: DraftInput): Draft | { lost: Finding[] } {
  const { declarations, rules = NO_RULES, files, previous, examples, referenced = [], reset = [], tighten } = input;
  const { overrides = [] } = declarations;
  const kept = keptHeaders(declarations);
  const recorded = (previous && layoutOf(previous).header) ?? [];
  const merged = mergeColumns(files, { byPosition: declarations.match === "position", examples, recorded, kept });
  const cells = expectedColumns(merged, declarations, files);
  const headers = cells.map((column) => column.header);
  const { declared, mistakes } = placeOverrides(overrides, headers);
  const sets = cells.map((_, at) => declared[at]?.set ?? {});
  const names = nameColumns(headers).map(({ name }, at) => sets[at]!.name ?? name);
  const keyed = new Set([...rules.columnLists.flatMap((list) => (list.ofCheck ? [] : list.names)), ...referenced]);
  const checked = new Set(rules.columnLists.flatMap((list) => (list.ofCheck ? list.names : [])));
  const notNull = new Set(rules.columnLists.flatMap((list) => (list.notNull ? list.names : [])));

  const partners = previous ? pairColumns(previous, cells, sets, names, declarations) : [];
  if (previous) {
    const locations = files.slice(0, examples).map(({ file, line }) => ({ file, line }));
    const pairing = { declarations, previous, headers, partners, keyed, checked, names: new Set(names), locations };
    const lost = lostColumns({ ...pairing, columnOptions: rules.columnOptions });
    if (lost.length > 0) return { lost };
  }

  const observed = observedIn(files);
  const afresh =
    !!previous &&
    !input.keepTypes &&
    (!same(nullPolicy(declarations), nullsOf(previous)) || readingChanged(declarations, observed.files, previous));
  const narrowings = cells.map((): Narrowing => ({}));
  const found = cells.map((column, index): FoundColumn => {
    const label = labelOf({ name: names[index]!, index });
    const isAmong = (asked: readonly string[]): boolean =>
      asked.includes(label) || asked.includes(column.header ?? label);
    const before = isAmong(reset) ? undefined : previous?.columns[partners[index] ?? -1];
    const holdsRowNames = index === 0 && column.header === "" && files.some(({ source }) => source.row_names);
    const nulls = nullPolicy({ ...declarations, nullTokens: sets[index]!.nullTokens ?? declarations.nullTokens });
    const hasOtherNulls = !!before && !input.keepTypes && !same(nulls, nullsOf(previous!, before));
    const { summary, terms, rangeCannotApply } = evolveColumn(column, {
      afresh: afresh || hasOtherNulls,
      holdsRowNames,
      set: sets[index]!,
      previous: before,
      native: draftNative(files, column.places, before, previous?.source),
    });
    // A file with nothing under a blank last header seems to lack the column. Once it is recorded, those cells are nulls.
    if (!before && column.header === "" && column.absentFrom.length > 0) terms.nullable = true;
    if (notNull.has(label)) terms.nullable = false;
    // A record that lacks a key has a null there, which a foreign key or a unique key allows.
    const mayLackKey =
      !!summary.absent_count || (!!before?.optional && files.some(({ source }) => isJson(source.format)));
    const isNeeded = mayLackKey ? notNull.has(label) || sets[index]!.nullable === false : keyed.has(label);
    if (isNeeded || (checked.has(label) && before && !before.optional)) terms.optional = false;
    if (declarations.expectColumns && declared[index]) terms.optional = false;
    if (rangeCannotApply) {
      const message = `${quoted(label)}: its minimum or maximum cannot apply to a column of the type ${terms.type}. Declare its type and formats, or remove the range.`;
      mistakes.push({ path: ["overrides"], message });
    }
    if (!before) return { header: column.header, summary, terms };

    const set = sets[index]!;
    const suitsRules = (narrower: Inferred): boolean => {
      const narrowed = { ...before, ...narrower, ...set, name: names[index]!, index, overrides: set };
      const staysText = !holdsRowNames || narrower.type === "string";
      const mistakesWith = (each: Column): number =>
        rules.typeMistakes(previous!.columns.with(before.index, each)).length;
      const suitsChecks =
        !checked.has(label) || mistakesWith(narrowed) <= mistakesWith({ ...narrowed, ...terms, ...set });
      return staysText && suitsChecks && rules.columnProblems(narrowed, keyed.has(label)).length === 0;
    };
    const narrowing = narrowColumn(column, terms, set, suitsRules);
    if (typeof tighten === "object" ? isAmong(tighten) : tighten) Object.assign(terms, narrowing);
    else narrowings[index] = narrowing;
    return { header: column.header, summary, terms, before };
  });
  const unused = previous && tighten === true ? unusedIrregularities(previous.source, files) : [];
  const irregular = afresh ? [] : previous?.source.irregular?.filter((kind) => !unused.includes(kind));
  const previousSource = previous && { ...previous.source, irregular };
  const contract = buildContract({
    declarations,
    found,
    declared,
    observed,
    files,
    previousSource,
    rules,
    keyed,
    mistakes,
  });
  return { contract, cells, narrowings, files, afresh };
}
