import { layoutOf } from "../../contract/document.js";
import { recordedOf } from "../../contract/source.js";
import type { Finding } from "../../findings/finding.js";
import { fromPortable, toPortable, type Portable } from "../../stats/portable.js";
import type { FileStats } from "../../stats/counts.js";
import type { Input } from "../../input/format.js";
import type { Subject } from "../steps.js";
import { isUnchanged, type Content } from "./contents.js";
import { digestOf, type Entries } from "./entries.js";

/** Declarations that no survey depends on. Any other is taken to matter. */
const UNREAD = ["path", "description", "owner", "protect", "primaryKey", "uniqueKeys", "foreignKeys"];

/** All that `surveyFile` takes from its subject. */
function surveyTerms({ declarations, previous, examples }: Subject): unknown {
  return [
    Object.entries(declarations).filter(([option]) => !UNREAD.includes(option)),
    examples,
    previous && [
      recordedOf(previous),
      layoutOf(previous),
      previous.match,
      previous.columns.map(({ type, formats }) => formats && [type, formats]),
    ],
  ];
}

/** What earlier runs learnt of one dataset: each file's survey, and the findings that needed every row. */
export class DatasetCache {
  /** Stands for everything that the dataset's rows are judged by. None when some file has no known content. */
  private readonly key: string | undefined;
  private readonly terms: string;

  constructor(
    private readonly entries: Entries,
    private readonly subject: Subject,
    private readonly contents: ReadonlyMap<string, Content>,
  ) {
    const { declarations, previous, examples, referenced, reset, inputs } = subject;
    const files = inputs.map((source) => [source.name, this.contentOf(source)?.id]);
    this.terms = digestOf(surveyTerms(subject));
    this.key = files.every(([, id]) => id)
      ? digestOf([files, declarations, previous, examples, referenced, reset])
      : undefined;
  }

  /** `first` is the dataset's first file, unless this is it. */
  survey(source: Input, first: FileStats | undefined): FileStats | undefined {
    const key = this.surveyKey(source, first);
    const portable = key && (this.entries.get(key) as Portable<FileStats> | undefined);
    return portable && fromPortable(portable);
  }

  keepSurvey(source: Input, first: FileStats | undefined, survey: FileStats): void {
    const key = this.surveyKey(source, first);
    if (key && this.isSteady(source)) this.entries.set(key, toPortable(survey));
  }

  /** The violations of constraints and unique keys; or, given the datasets that they refer to, of foreign keys. */
  findings(parents: readonly DatasetCache[] = []): Finding[] | undefined {
    const key = this.findingsKey(parents);
    return key && (this.entries.get(key) as Finding[] | undefined);
  }

  keepFindings(findings: readonly Finding[], parents: readonly DatasetCache[] = []): void {
    const key = this.findingsKey(parents);
    if (key && [this, ...parents].every((each) => each.subject.inputs.every((source) => each.isSteady(source))))
      this.entries.set(key, findings);
  }

  private contentOf({ path }: Input): Content | undefined {
    return path === undefined ? undefined : this.contents.get(path);
  }

  /** Whether what was read is what was identified. */
  private isSteady(source: Input): boolean {
    return isUnchanged(source.path!, this.contentOf(source)!);
  }

  private surveyKey(source: Input, first: FileStats | undefined): unknown[] | undefined {
    const content = this.contentOf(source);
    return content && ["survey", content.id, source.name, this.terms, first ? first.header : "first"];
  }

  private findingsKey(parents: readonly DatasetCache[]): unknown[] | undefined {
    const keys = [this, ...parents].map(({ key }) => key);
    return keys.includes(undefined) ? undefined : ["findings", ...keys];
  }
}
