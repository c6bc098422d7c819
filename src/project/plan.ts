import { causeOf } from "../changes/causes.js";
import { termChange } from "../changes/change.js";
import { changeFinding, compareContracts, datasetChange, protectedParties } from "../changes/diff.js";
import { issueDetail, shareNotes, worthMentioning } from "../changes/notes.js";
import { couldTighten } from "../changes/tighten.js";
import type { Project } from "../config/project.js";
import { asList, labelOf, type Contract } from "../contract/document.js";
import { keepEvidence } from "../contract/evidence.js";
import type { Draft } from "../contract/infer/draft.js";
import { hasOtherStyle, styledYaml } from "../contract/style.js";
import { same, toJson } from "../contract/text.js";
import { CELL_QUOTES, omitUndefined, type DatasetSummary, type Finding } from "../findings/finding.js";
import { checkTitle, typedChecks } from "../rules/checks/typed.js";
import type { Wording } from "../rules/structure.js";
import type { ProjectRun } from "./load.js";
import { contractFile, type Stored } from "./store.js";
import { withPlaces } from "../dataset/places.js";

export interface PlanOptions {
  /** Rewrite all evidence. */
  refresh?: boolean;
  reset?: boolean | readonly string[];
}

/** What `generate` would do for one dataset. `check` reports the same plan as drift. */
export interface DatasetPlan {
  summary: DatasetSummary;
  stored: Stored | undefined;
  draft: Draft | undefined;
  /** The contract once the plan is applied. */
  contract: Contract | undefined;
  write?: { file: string; text: string };
  remove?: string;
  /** The exports to write, each with the finding that `check` makes of it. */
  exports?: { file: string; text: string; stale: Finding }[];
  /** Why files are written or removed. */
  changes: Finding[];
  /** What `generate` cannot fix: violations, and whatever kept the dataset from being read. */
  problems: Finding[];
  /** Why the contract is not written, although it has `changes`. */
  withheld?: Finding;
  /** What is worth knowing, and changes no file. */
  notes: Finding[];
}

function contractText(contract: Contract, file: string, { schemaStyle }: Project): string {
  return file.endsWith(".json") ? toJson(contract) : styledYaml(contract, schemaStyle);
}

/** The changes from a contract to a draft, each with the data that caused it. */
export function explainedChanges(
  from: Contract,
  to: Contract,
  draft: Draft,
  wording: Wording,
): { changes: Finding[]; notes: Finding[] } {
  const { changes, notes } = compareContracts(from, to);
  const parties = protectedParties(from, to);
  const explained = changes.map((change) => {
    const [finding, cause] = [changeFinding(change, to.dataset, parties), causeOf(change, from, draft, wording)];
    const quotes = [finding, cause].flatMap((each) => each[CELL_QUOTES] ?? []);
    return { ...finding, ...omitUndefined(cause), [CELL_QUOTES]: quotes };
  });
  return { changes: withPlaces(explained, to, draft.files), notes };
}

function openIssues(contract: Contract): Finding[] {
  const { dataset, columns } = contract;
  return worthMentioning(contract)
    .filter(({ level }) => level === "warning")
    .map((issue) => {
      const column = issue.column_index === null ? undefined : labelOf(columns[issue.column_index]!);
      const message = `${column === undefined ? "" : `${column}: `}${issue.code}`;
      return { code: "issue_appeared", level: "info", dataset, column, message, ...issueDetail(issue, contract) };
    });
}

/** Leaves out a note on something that a change or a problem already reports. */
function dropRedundantNotes(notes: Finding[], reported: Finding[]): Finding[] {
  const columns = new Set(
    reported.filter(({ code }) => code !== "csvw_unsupported").flatMap(({ column }) => column ?? []),
  );
  const tightened = new Set(notes.filter(({ code }) => code === "could_tighten").map(({ column }) => column));
  const ragged = reported.some(({ code }) => code === "ragged_row");
  return notes.filter(({ code, column, from, to }) => {
    if (column === undefined) return !(ragged && (to ?? from) === "ragged_rows");
    return !columns.has(column) && !(code === "issue_resolved" && tightened.has(column));
  });
}

function fileChange(dataset: string, from: string, to: string | null): Finding {
  return changeFinding(termChange("metadata_changed", "harmless", "file", from, to), dataset, []);
}

function styleChange(dataset: string, { schemaStyle }: Project): Finding {
  const from = schemaStyle === "compact" ? "expanded" : "compact";
  return changeFinding(termChange("metadata_changed", "harmless", "schemaStyle", from, schemaStyle), dataset, []);
}

/** A contract whose check cannot work on its columns would check nothing, so it is never written. */
function inapplicableCheck({ contract }: Draft, place: string): Finding | undefined {
  const fitting = typedChecks(contract).map(({ check }) => check);
  const unfit = contract.checks?.find((check) => !fitting.includes(check));
  if (!unfit) return undefined;
  const check = unfit.name ?? unfit.assert;
  const message = `The contract was not written: the check ${checkTitle(unfit)} cannot work on the new types`;
  const hint = `Fix the values, or else declare the column's type or change the check ${checkTitle(unfit)} of ${place}.`;
  return { code: "check_inapplicable", level: "error", dataset: contract.dataset, check, message, hint };
}

/** Decides what becomes of a dataset's contract. It reads and writes nothing. */
export function planDataset(project: Project, run: ProjectRun, options: PlanOptions): DatasetPlan {
  const { declarations, stored, draft } = run;
  const findings = draft
    ? [...withPlaces(run.findings, draft.contract, draft.files), ...(declarations.notices ?? [])]
    : run.findings;
  const file = contractFile(project, declarations.name);
  const previous = stored?.contract;
  const summary = {
    name: declarations.name,
    path: asList(declarations.path).join(", "),
    contract: stored?.file ?? file,
    rows: draft?.contract.profile.rows_profiled,
  };
  const base = { summary, stored, draft, remove: draft && stored && stored.file !== file ? stored.file : undefined };
  if (!draft) return { ...base, contract: previous, changes: [], problems: findings, notes: [] };
  if (!previous) {
    const { contract } = draft;
    const write = { file, text: contractText(contract, file, project) };
    const changes = [datasetChange("dataset_added", contract)];
    const notes = shareNotes(dropRedundantNotes(openIssues(contract), findings));
    return { ...base, contract, write, changes, problems: findings, notes };
  }

  const { changes, notes: issueNotes } = explainedChanges(previous, draft.contract, draft, run);
  const withheld = inapplicableCheck(draft, run.place);
  if (withheld) {
    const drift = changes.map((change) => ({ ...change, hint: change.hint ?? withheld.hint }));
    return { ...base, remove: undefined, contract: previous, changes: drift, problems: findings, notes: [], withheld };
  }
  const rewrite = options.refresh || options.reset === true;
  const columns = typeof options.reset === "object" ? options.reset : [];
  let contract = previous;
  if (rewrite || (draft.afresh && changes.length > 0)) contract = draft.contract;
  else if (changes.length > 0 || columns.length > 0) contract = keepEvidence(previous, draft.contract, columns);
  if (base.remove) changes.push(fileChange(declarations.name, base.remove, file));
  else if (file.endsWith(".yaml") && hasOtherStyle(stored.text, previous, project.schemaStyle))
    changes.push(styleChange(declarations.name, project));

  const text =
    changes.length > 0 || rewrite || !same(contract, previous) ? contractText(contract, file, project) : stored.text;
  const newlyLong = changes.some(({ to }) => same(to, { long_rows: true }));
  const problems = findings.filter(({ code, level }) => !(newlyLong && code === "ragged_row" && level === "warning"));
  const failures = problems.filter(({ level }) => level !== "info");
  const notes = shareNotes(
    dropRedundantNotes([...couldTighten(previous, draft), ...issueNotes], [...changes, ...failures]),
  );
  const write = text !== stored.text || base.remove ? { file, text } : undefined;
  return { ...base, contract, write, changes, problems, notes };
}

/** A contract that no dataset uses is deleted. */
export function planOrphan(project: Project, stored: Stored): DatasetPlan {
  const contract = stored.contract!;
  const [{ dataset }, { file }] = [contract, stored];
  const hasAnotherFile = project.datasets.some(({ name }) => name === dataset);
  const summary = { name: dataset, path: asList(contract.source.path).join(", "), contract: file };
  const changes = [hasAnotherFile ? fileChange(dataset, file, null) : datasetChange("dataset_removed", contract)];
  return { summary, stored, draft: undefined, contract: undefined, remove: file, changes, problems: [], notes: [] };
}
