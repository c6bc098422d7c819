import type { ColumnDeclaration, Override } from "../contract/declarations.js";
import { impliedType } from "../contract/declared-values.js";
import type { Contract } from "../contract/document.js";
import { buildContract } from "../contract/infer/build.js";
import { typeUnderDeclaration } from "../contract/infer/evolve.js";
import { infer, type Inferred } from "../contract/infer/infer.js";
import { datasetName, portablePath } from "../contract/infer/names.js";
import { placeOverrides } from "../contract/infer/overrides.js";
import { typesSeen, type ColumnSummary } from "../contract/infer/summary.js";
import type { Observed } from "../contract/source.js";
import type { Profile, ProfileColumn } from "../dataset/profile/profile.js";
import { UsageError } from "../findings/errors.js";
import { USUAL_SOURCE } from "../input/csv/dialect.js";
import { declarationProblems } from "../rules/declared.js";
import { classifier, classify, formatsOnRequest } from "../values/cell-class.js";
import { formatsOf, formatsTerm } from "../values/format.js";
import { holds, type ColumnType } from "../values/types.js";
import { toleranceMistakes } from "../rules/tolerance-options.js";

export interface SchemaOptions {
  /** A profile from `profileFile`. Only `report_version` and `columns` are needed. */
  profile: Partial<Omit<Profile, "columns" | "report_version">> & {
    report_version: number;
    columns: (Partial<ProfileColumn> & Pick<ProfileColumn, "index">)[];
  };
  overrides?: Override[];
  /** Default: the name of the profiled file. */
  dataset?: string;
}

type GivenColumn = ColumnSummary & Partial<ProfileColumn>;

/** Cells of each type that a declaration could read in another way. */
const SUBSTITUTE_CELLS: Partial<Record<ColumnType, string[]>> = {
  boolean: ["true"],
  integer: ["1", "20000101", "20000101000000"],
  date: ["2000-01-01"],
  datetime: ["2000-01-01T00:00:00"],
};

/** A profile keeps only its first values. Where it counted a type that none of those has, a substitute is added. */
function exampleCells({ sample_values = [], type_evidence, formats, min_length, max_length }: GivenColumn): string[] {
  const sampled = new Set(sample_values.flatMap((text) => classify(text).readings.map(({ type }) => type)));
  const substitutes = typesSeen(type_evidence)
    .filter((type) => !sampled.has(type) && (type === "integer" || !formats))
    .flatMap((type) => SUBSTITUTE_CELLS[type] ?? [])
    .filter(({ length }) => length >= (min_length ?? 0) && length <= (max_length ?? Infinity));
  return [...sample_values, ...substitutes];
}

function termsOf(column: GivenColumn, set: ColumnDeclaration): Inferred {
  const [inferred, implied] = [infer(column), impliedType(set)];
  if (!implied) return inferred;
  const { nullable } = inferred;
  const type = set.type ?? (holds(implied, inferred.type) && !set.formats ? inferred.type : implied);
  const profiled = formatsOf(type, column.formats);
  if (holds(type, inferred.type)) return { type, nullable, formats: formatsTerm(type, profiled) };
  // The profile did not see this type in the column, so its formats are found from cells, as `generate` finds them.
  const classOf = classifier(formatsOnRequest(type));
  const classes = exampleCells(column).map((text) => ({ cellClass: classOf(text), count: 1 }));
  const known = column.formats && { type: inferred.type, formats: formatsOf(inferred.type, column.formats) };
  const { formats } = typeUnderDeclaration({ classes, likelyDecimalMarks: [] }, type, known, { type })!;
  return { type, nullable, formats };
}

/** The contract that a profile supports, with the overrides applied. */
export function schemaFromProfile({ profile, overrides = [], dataset }: SchemaOptions): Contract {
  if (profile?.report_version !== 1 || !Array.isArray(profile.columns)) {
    throw new UsageError("The profile needs report_version: 1 and a list of columns.", "Make one with profileFile.");
  }
  const given = profile.columns
    .toSorted((a, b) => a.index - b.index)
    .map(({ null_count = 0, type_evidence = {}, ...column }) => {
      const counted = Object.values(type_evidence).reduce((sum, count) => sum + count, null_count);
      return { ...column, null_count, type_evidence, rows_observed: column.rows_observed ?? counted };
    });
  const headers = given.map((column) => column.name ?? null);
  const { declared, mistakes } = placeOverrides(overrides, headers);
  for (const [at, override] of overrides.entries()) {
    const { set } = override;
    for (const { path, message } of toleranceMistakes(override))
      mistakes.push({ path: ["overrides", at, ...path], message });
    for (const { field, message } of declarationProblems(set))
      mistakes.push({ path: ["overrides", at, "set", field], message });
    if (set.nullTokens) {
      const message = "the profile has already counted its nulls. Give nullTokens to profileFile, or use a config.";
      mistakes.push({ path: ["overrides", at, "set", "nullTokens"], message });
    }
  }
  const found = given.map((summary, at) => ({
    header: headers[at]!,
    summary,
    terms: { ...termsOf(summary, declared[at]?.set ?? {}), native: summary.native, optional: !!summary.absent_count },
  }));
  const observed: Observed = {
    files: [{ ...USUAL_SOURCE, has_header: headers.some((header) => header !== null), ...profile.source }],
    rows: profile.rows ?? given.reduce((most, column) => Math.max(most, column.rows_observed), 0),
    short: profile.ragged?.short_rows ?? 0,
    long: profile.ragged?.long_rows ?? 0,
    truncated: profile.truncated ?? false,
  };
  const { path = "", null_empty: nullEmpty, null_tokens: nullTokens } = profile;
  const declarations = { name: dataset ?? datasetName(path), path: portablePath(path), nullEmpty, nullTokens };
  return buildContract({ declarations, found, declared, observed, mistakes });
}
