import type { Declarations } from "../contract/declarations.js";
import { layoutOf, type Contract } from "../contract/document.js";
import { draftContract, type Draft } from "../contract/draft.js";
import { targetOf } from "../contract/overrides.js";
import { impliedType } from "../contract/settings.js";
import { recordedOf } from "../contract/source.js";
import { FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { nullPolicy } from "../profile/profile.js";
import { surveyTable, type FileSurvey } from "../profile/survey.js";
import { openTable } from "../read/table.js";
import type { Source, TableHead } from "../read/types.js";
import { RowRules, sameRowRules } from "../validate/row-rules.js";
import { locate, structureViolations, type Wording } from "../validate/structure.js";
import { formatsOf, type Format } from "../values/format.js";
import { spellingsOnRequest } from "../values/shape.js";
import { sizeOf, type Progress } from "./sources.js";

export interface Subject extends Wording {
  declarations: Declarations;
  sources: readonly Source[];
  previous: Contract | undefined;
  /** The column lists that foreign keys refer to. */
  referenced?: readonly string[][];
  reset?: readonly string[];
  progress?: Progress;
}

/** What a dataset's files show. With no `draft`, the findings say why none could be made. */
export interface Examination {
  draft?: Draft;
  findings: Finding[];
  /** Holds the dataset's keys, until it is closed. */
  rules?: RowRules;
}

/** For each column of a file, the formats that its contract and its overrides add to the inferred ones. */
function ownFormats({ declarations, previous }: Subject, head: TableHead, first: TableHead): Format[][] {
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
      formats[place]?.push(...formatsOf(type, override.set.formats ?? []), ...spellingsOnRequest(type));
  }
  return formats;
}

/** `first` is the dataset's first file, unless this is it. */
export async function surveyFile(
  subject: Subject,
  source: Source,
  first?: TableHead,
  rules?: RowRules,
): Promise<FileSurvey> {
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
    visit: rules?.visitor(source.name, table),
  });
}

async function surveyAll(
  subject: Subject,
  rules: RowRules | undefined,
): Promise<{ files: FileSurvey[]; problems: Finding[] }> {
  const files: FileSurvey[] = [];
  const problems: Finding[] = [];
  subject.progress?.expect(sizeOf(subject.sources));
  for (const source of subject.sources) {
    try {
      files.push(await surveyFile(subject, source, files[0], rules));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      problems.push(findingOf(error, subject.declarations.name));
    }
  }
  return { files, problems };
}

/**
 * Reads a dataset, drafts its contract and holds the data against what the config declares. Constraints and keys
 * need typed values, so the pass uses the types on disk; only when those turn out stale is there a second one.
 */
export async function examine(subject: Subject): Promise<Examination> {
  const { declarations, previous, examples, referenced = [], reset } = subject;
  // A hand-edited contract may hold a pattern that does not compile; the config's is used in the second pass.
  let rules = previous && (await RowRules.of(previous, { examples, referenced }).catch(() => undefined));
  let handedOver = false;
  try {
    const { files, problems } = await surveyAll(subject, rules);
    if (problems.length > 0) return { findings: problems };
    const draft = draftContract({ declarations, files, previous, examples, referenced: referenced.flat(), reset });
    if ("lost" in draft) return { findings: draft.lost };
    if (!rules || !sameRowRules(previous!, draft.contract, files, referenced)) {
      rules?.close();
      rules = await RowRules.of(draft.contract, { examples, referenced });
      const again = rules.isEmpty ? [] : (await surveyAll(subject, rules)).problems;
      if (again.length > 0) return { findings: again };
    }
    handedOver = true;
    return { draft, rules, findings: [...structureViolations(draft.contract, files, subject), ...rules.findings()] };
  } finally {
    if (!handedOver) rules?.close();
  }
}
