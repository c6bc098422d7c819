// The terms that today's data would let a contract narrow. `could_tighten` names them, and `--tighten` narrows them.
import type { FileStats } from "../../input/format.js";
import type { MergedColumn } from "../../stats/merge.js";
import { holds, PLAIN } from "../../values/types.js";
import type { ColumnDeclaration } from "../declarations.js";
import type { ContractSource, Irregularity } from "../document.js";
import { evolveColumn } from "./evolve.js";
import type { Inferred } from "./infer.js";

/** The narrower value of each term that has one. `formats` comes with `type`, and is undefined for the plain format. */
export type Narrowing = Partial<Pick<Inferred, "type" | "formats" | "nullable" | "optional">>;

/** The type and formats of today's values, where they are narrower than `terms`. */
function narrowerType(cells: MergedColumn, terms: Inferred, today: Inferred, set: ColumnDeclaration): Narrowing {
  const [recorded, needed] = [terms.formats ?? [PLAIN], today.formats ?? [PLAIN]];
  const stillUsed = needed.filter((format) => recorded.includes(format));
  if (today.type === terms.type) {
    const isFewer = !set.formats && stillUsed.length === needed.length && needed.length < recorded.length;
    return isFewer ? { formats: today.formats } : {};
  }
  if (!holds(terms.type, today.type)) return {};
  if (terms.type === "string" || stillUsed.length === 0) return { type: today.type, formats: today.formats };
  // Today's values alone may fit both day first and month first, where the contract knows which it is.
  const previous = { ...today, formats: stillUsed, overrides: set };
  const { type, formats } = evolveColumn(cells, { afresh: false, set, previous }).terms;
  return type === terms.type ? {} : { type, formats };
}

/** `suitsRules` says whether the column's rules could still be checked with a narrower type. */
export function narrowColumn(
  cells: MergedColumn,
  terms: Inferred,
  set: ColumnDeclaration,
  suitsRules: (terms: Inferred) => boolean,
): Narrowing {
  const atNarrowest = !terms.nullable && !terms.optional && !terms.formats && /^(boolean|date|time)$/.test(terms.type);
  if (cells.classes.length === 0 || atNarrowest) return {};
  const today = evolveColumn(cells, { afresh: false, set, previous: undefined }).terms;
  const typed = narrowerType(cells, terms, today, set);
  return {
    ...("formats" in typed && suitsRules({ ...terms, ...typed }) && typed),
    ...(terms.nullable && !today.nullable && set.nullable === undefined && { nullable: false }),
    ...(terms.optional && !today.optional && set.optional === undefined && { optional: false }),
  };
}

/** The kinds of irregular row that `source` allows and no file has. Data with no rows shows nothing. */
export function unusedIrregularities({ irregular = [] }: ContractSource, files: readonly FileStats[]): Irregularity[] {
  if (files.every(({ rows }) => rows === 0)) return [];
  // A broken row is short or long too, but is in neither count.
  const counts: Record<Irregularity, (file: FileStats) => number> = {
    short_rows: ({ short, broken }) => short.count + (broken?.count ?? 0),
    long_rows: ({ long, broken }) => long.count + (broken?.count ?? 0),
    repeated_header: ({ source }) => source.repeated_headers,
  };
  return irregular.filter((kind) => files.every((file) => counts[kind](file) === 0));
}
