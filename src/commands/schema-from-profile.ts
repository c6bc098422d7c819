import { UsageError } from "../findings/errors.js";
import { TOOL, VERSION } from "../findings/version.js";
import type { DetectedSource } from "../input/csv/dialect.js";
import type { Profile, ProfileColumn } from "../dataset/profile.js";
import { formatsOf, formatsTerm } from "../values/format.js";
import { holds } from "../values/types.js";
import type { ColumnDeclaration, Override } from "../contract/declarations.js";
import type { Contract } from "../contract/document.js";
import { infer, type Inferred } from "../contract/infer/infer.js";
import { datasetName, nameColumns, portablePath } from "../contract/infer/names.js";
import { assembleColumn, DeclarationError, placeOverrides, repeatedNames } from "../contract/infer/overrides.js";
import { impliedType, plainProblems } from "../contract/declared-values.js";
import { sourceIssues, sourceOf, type Observed } from "../contract/source.js";
import { canonical } from "../contract/text.js";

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

const USUAL: Omit<DetectedSource, "has_header"> = {
  ...{ encoding: "utf-8", delimiter: ",", quote: '"', escape: null, trim: false, comment_prefix: null },
  ...{ skip_rows: 0, skip_rows_after_header: 0, skip_footer_rows: 0, skip_columns: 0 },
  ...{ encoding_guessed: false, header_uncertain: false, repeated_headers: 0 },
};

function underDeclaredType(inferred: Inferred, patterns: string[] | undefined, set: ColumnDeclaration): Inferred {
  const implied = impliedType(set);
  if (!implied) return inferred;
  const type = set.type ?? (holds(implied, inferred.type) && !set.formats ? inferred.type : implied);
  return { type, nullable: inferred.nullable, formats: formatsTerm(type, formatsOf(type, patterns)) };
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
  const names = nameColumns(headers);
  const { declared, mistakes } = placeOverrides(overrides, headers);
  const parts = given.map((summary, index) => {
    const terms = underDeclaredType(infer(summary), summary.formats, declared[index]?.set ?? {});
    return assembleColumn({
      index,
      header: headers[index]!,
      named: names[index]!,
      summary,
      terms,
      declared: declared[index],
    });
  });
  const columns = parts.map((part) => part.column);
  for (const [at, { set }] of overrides.entries()) {
    for (const { field, message } of plainProblems(set))
      mistakes.push({ path: ["overrides", at, "set", field], message });
  }
  mistakes.push(...repeatedNames(columns));
  if (mistakes.length > 0) throw new DeclarationError(mistakes);

  const observed: Observed = {
    files: [{ ...USUAL, has_header: headers.some((header) => header !== null), ...profile.source }],
    rows: profile.rows ?? given.reduce((most, column) => Math.max(most, column.rows_observed), 0),
    short: profile.ragged?.short_rows ?? 0,
    long: profile.ragged?.long_rows ?? 0,
    truncated: profile.truncated ?? false,
  };
  return canonical({
    schema_version: 1,
    generator: { name: TOOL, version: VERSION },
    dataset: dataset ?? datasetName(profile.path ?? ""),
    profile: {
      report_version: 1,
      null_empty: profile.null_empty ?? true,
      null_tokens: profile.null_tokens ?? [],
      rows_profiled: observed.rows,
    },
    source: sourceOf(portablePath(profile.path ?? ""), observed, {}),
    columns,
    issues: [...parts.flatMap((part) => part.issues), ...sourceIssues(observed, {})],
  });
}
