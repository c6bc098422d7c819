import type { Declarations } from "../contract/declarations.js";
import { layoutOf, type Contract } from "../contract/document.js";
import { targetOf } from "../contract/infer/overrides.js";
import { impliedType } from "../contract/declared-values.js";
import { recordedOf } from "../contract/source.js";
import { nullPolicy } from "./profile.js";
import type { RangeRunner } from "../input/csv/fast/ranges.js";
import type { FileStats } from "../stats/counts.js";
import { surveyTable } from "../input/csv/scan.js";
import { openTable } from "../input/csv/table.js";
import type { Input, TableHead } from "../input/format.js";
import type { RowRules } from "../rules/row-checker.js";
import { locate } from "../rules/structure.js";
import { formatsOf, type Format } from "../values/format.js";
import { formatsOnRequest } from "../values/cell-class.js";
import type { Progress } from "./files.js";

export interface SurveySubject {
  declarations: Declarations;
  previous: Contract | undefined;
  examples: number;
  progress?: Progress;
  pool?: RangeRunner;
}

type Header = Pick<TableHead, "header">;

/** For each column of a file, the formats that its contract and its overrides add to the inferred ones. */
function ownFormats({ declarations, previous }: SurveySubject, head: TableHead, first: Header): Format[][] {
  const formats = Array.from({ length: head.width }, (): Format[] => []);
  if (previous) {
    for (const [at, place] of locate(previous, head).entries()) {
      const { type, formats: patterns } = previous.columns[at]!;
      if (patterns) formats[place]?.push(...formatsOf(type, patterns));
    }
  }
  for (const override of declarations.overrides ?? []) {
    const type = impliedType(override.set);
    if (!type) continue;
    // In a glob, an index counts the dataset's columns, which one file may have in another order.
    const index = override.columnIndex ?? -1;
    const headers = [first.header?.[index], previous && layoutOf(previous).header?.[index]];
    const places = [
      targetOf(override, head.header ?? formats.map(() => null)),
      ...headers.map((header) => head.header?.indexOf(header!) ?? -1),
    ];
    for (const place of new Set(places))
      formats[place]?.push(...formatsOf(type, override.set.formats ?? []), ...formatsOnRequest(type));
  }
  return formats;
}

/** `first` is the dataset's first file, unless this is it. */
export async function surveyFile(
  subject: SurveySubject,
  source: Input,
  first?: Header,
  rules?: RowRules,
): Promise<FileStats> {
  const { declarations, previous, progress, examples } = subject;
  const strict = declarations.mode === "strict";
  const table = await openTable(source, {
    options: declarations,
    recorded: previous && recordedOf(previous),
    onBytes: progress?.advance,
  });
  return surveyTable(table, {
    file: source.name,
    nulls: nullPolicy(declarations),
    examples,
    formats: ownFormats(subject, table, first ?? table),
    ignore: { short: strict, long: strict },
    runner: subject.pool,
    visit: rules?.visitor(source.name, table),
  });
}
