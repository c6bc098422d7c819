import type { MergedColumn } from "../../stats/merge.js";
import { formatsOf, formatsTerm, suits } from "../../values/format.js";
import { holds, isNumeric, widest, type ColumnType } from "../../values/types.js";
import type { ColumnDeclaration } from "../declarations.js";
import { impliedType } from "../declared-values.js";
import type { Column } from "../document.js";
import { chooseFormats, type ColumnCells, type FormatContext } from "./choose-formats.js";
import { infer, type Inferred } from "./infer.js";
import { summarizeColumn, type ColumnSummary } from "./summary.js";
import type { DraftedNative } from "../natives.js";

interface EvolveOptions {
  /** Whether a reading or null option changed, so that types and formats are inferred anew. */
  afresh: boolean;
  set: ColumnDeclaration;
  /** The column as the contract on disk has it. */
  previous: Pick<Column, keyof Inferred | "overrides"> | undefined;
  /** Row names are labels, even while they are the numbers that R gives by default. */
  holdsRowNames?: boolean;
  native?: DraftedNative;
}

type Typed = Pick<Inferred, "type" | "formats" | "provisional">;

/** The type and formats to keep from the contract on disk. Those of an override that was removed are not kept. */
function inherited({ previous, afresh, set }: EvolveOptions, hasValues: boolean): FormatContext["known"] {
  if (!previous || previous.provisional || (afresh && (hasValues || previous.type === "string"))) return undefined;
  const was = previous.overrides ?? {};
  if ((was.type && !set.type) || (was.formats && !set.formats)) return undefined;
  const implied = impliedType(set);
  if (implied && (previous.type === "string" || widest(implied, previous.type) === "string")) return undefined;
  return { type: previous.type, formats: formatsOf(previous.type, previous.formats) };
}

/** The narrowest type within `implied` that the cells need, or undefined when no cell is of that kind. */
function narrowest(types: Iterable<ColumnType>, implied: ColumnType): ColumnType | undefined {
  const needed = [...types].filter((type) => type !== "string" && holds(implied, type));
  if (needed.length === 0) return undefined;
  return isNumeric(implied) ? needed.reduce(widest, "integer") : needed.reduce(widest);
}

/** A column whose type the config declares, or limits by its formats or its range. Other cells are violations. */
export function typeUnderDeclaration(
  cells: ColumnCells,
  implied: ColumnType,
  known: FormatContext["known"],
  set: ColumnDeclaration,
): Typed | undefined {
  if (implied === "string") return { type: implied };
  const recorded = known ? [known.type] : [];
  if (set.formats) {
    const formats = formatsOf(implied, set.formats);
    const types = cells.classes.flatMap(({ cellClass }) =>
      cellClass.readings.filter(({ format, typed }) => typed || formats.includes(format)).map(({ type }) => type),
    );
    const numeric = isNumeric(implied) ? narrowest([...types, ...recorded], implied) : undefined;
    return { type: set.type ?? numeric ?? implied };
  }
  const usable = known && { type: known.type, formats: known.formats.filter((format) => suits(format, implied)) };
  const { types, formats } = chooseFormats(cells, { known: usable, within: implied });
  const withoutValues = cells.classes.length === 0 ? implied : undefined;
  const type = set.type ?? narrowest([...types.values(), ...recorded], implied) ?? withoutValues;
  // `true` among declared numbers is a violation, not one more format.
  const allowed = formats.filter((format) => format.kind !== "boolean" || type === "boolean");
  return type && { type, formats: formatsTerm(type, allowed) };
}

interface Evolved {
  summary: ColumnSummary;
  terms: Inferred;
  /** The config puts a range on a column that has never had a value of that kind. */
  rangeCannotApply: boolean;
}

/** Keeps each inferred term that the data still fits, and widens the rest. */
export function evolveColumn(cells: MergedColumn, options: EvolveOptions): Evolved {
  const { set, previous, native: { native, type: declaredByFile, isRedeclared } = {} } = options;
  const known = isRedeclared ? undefined : inherited(options, cells.classes.length > 0);
  const implied = impliedType(set);
  const summary = summarizeColumn(cells, { known: implied ? undefined : known });
  const inferred = infer(summary);
  const fresh: Inferred =
    inferred.provisional && declaredByFile ? { type: declaredByFile, nullable: inferred.nullable } : inferred;

  let typed: Typed | undefined = fresh;
  if (implied) typed = typeUnderDeclaration(cells, implied, known, set);
  else if (options.holdsRowNames) typed = { type: "string" };
  else if (known) {
    const type = inferred.provisional ? known.type : widest(known.type, fresh.type);
    const formats = inferred.provisional ? known.formats : chooseFormats(cells, { known }).formats;
    typed = { type, formats: formatsTerm(type, formats) };
  }
  const kept = (field: "nullable" | "optional"): boolean | undefined =>
    previous && previous.overrides?.[field] === undefined ? (previous[field] ?? false) : undefined;
  const nullable = summary.null_count > 0 || (kept("nullable") ?? fresh.nullable);
  const optional = cells.absentFrom.length > 0 || !!summary.absent_count || kept("optional");
  const { type, formats, provisional } = typed ?? fresh;
  return { summary, terms: { type, native, formats, provisional, nullable, optional }, rangeCannotApply: !typed };
}
