import { plural } from "../../findings/words.js";
import type { ColumnHistory, ColumnState, DatasetAudit, PastChange } from "../../history/types.js";
import { COLUMN_TYPES } from "../../values/types.js";
import { shortHash } from "../history.js";
import { isolated, markup, type Markup } from "./markup.js";
import { commitOf, commitDay, formerNames, type Step } from "./steps.js";

/** As many steps as fit a printed page. A longer history is split into panels. */
const PANEL_STEPS = 20;

const SCREEN_READER_BREAKING = markup`<span class="unseen"> breaking</span>`;

interface Cell {
  kind: "bar" | "absent" | "removed" | "gap";
  span: number;
  state?: ColumnState;
  /** How the column's state differs from the cell before. Absent when it is the same. */
  events?: string[];
  /** The changes to terms at the cell's first step. */
  changes: PastChange[];
}

function eventsBetween(was: ColumnState, now: ColumnState): string[] {
  const retyped = was.type !== now.type;
  return [
    was.name !== now.name && "renamed",
    retyped && "new type",
    !retyped && JSON.stringify(was.formats ?? []) !== JSON.stringify(now.formats ?? []) && "new format",
    was.nullable !== now.nullable && (now.nullable ? "nullable" : "not null"),
    was.optional !== now.optional && (now.optional ? "optional" : "required"),
  ].filter((event) => event !== false);
}

function cellAt(column: ColumnHistory, step: Step): Cell {
  if (step.gap) return { kind: "gap", span: 1, changes: [] };
  const [was, state] = [column.states[step.at - 1], column.states[step.at]];
  const changes = (column.changes[step.at] ?? []).flatMap((at) => step.entry.changes[at] ?? []);
  const cell = { span: 1, changes: changes.filter(({ impact }) => impact !== undefined) };
  if (!state) return { ...cell, kind: was ? "removed" : "absent" };
  if (!was) return { ...cell, kind: "bar", state, events: step.at === 0 ? [] : ["added"] };
  const events = eventsBetween(was, state);
  return { ...cell, kind: "bar", state, events: events.length > 0 ? events : undefined };
}

/** One cell for each run of steps in which nothing happened to the column. */
function cellsOf(column: ColumnHistory, steps: readonly Step[]): Cell[] {
  const cells: Cell[] = [];
  for (const cell of steps.map((step) => cellAt(column, step))) {
    const last = cells.at(-1);
    if (last?.kind !== cell.kind && cell.kind === "bar") cell.events ??= [];
    if (last?.kind === cell.kind && !cell.events && cell.changes.length === 0) last.span += 1;
    else cells.push(cell);
  }
  return cells;
}

function cellHtml({ kind, span, state, events, changes }: Cell, column: ColumnHistory): Markup {
  const colspan = span > 1 && markup` colspan="${span}"`;
  if (kind === "absent") return markup`<td${colspan}></td>`;
  if (kind === "gap") return markup`<td class="gap"${colspan}><span class="unseen">unknown</span></td>`;
  const breaks = changes.some(({ impact }) => impact === "breaking");
  const title = changes.length > 0 && markup` title="${changes.map(({ message }) => message).join("; ")}"`;
  const breakClass = breaks && " breaks";
  const announcement = breaks && SCREEN_READER_BREAKING;
  if (!state) return markup`<td class="removed${breakClass}"${title}>removed${announcement}</td>`;
  const open = markup`<td class="bar ${state.type}${events && " start"}${breakClass}"${colspan}${title}>`;
  if (!events) {
    const moved = changes.every(({ code }) => code === "column_moved");
    return markup`${open}<i>${moved ? "moved" : "edited"}</i>${announcement}</td>`;
  }
  const label = `${state.type}${state.nullable ? "?" : ""}${state.optional ? "*" : ""}`;
  const notes = events.length > 0 && markup` <b>${events.join(", ")}</b>`;
  const name = state.name !== column.name && markup` <bdi class="then" title="${state.name}">${state.name}</bdi>`;
  return markup`${open}<span class="label">${label}</span>${notes}${name}${announcement}</td>`;
}

function stepHeader(step: Step): Markup {
  const commit = commitOf(step);
  const day = commitDay(commit);
  const mark = step.gap ? "gap" : step.entry.unaccepted && "unaccepted";
  return markup`<th scope="col" data-step="${step.id}"><a href="#${step.id}" title="${commit.subject}"><span>${day.slice(0, 5)}</span><span>${day.slice(5)}</span>
    <small>${shortHash(commit)}</small></a>${mark && markup`<em class="${mark}-step">${mark}</em>`}</th>`;
}

function rowHtml(column: ColumnHistory, key: string, steps: readonly Step[]): Markup | undefined {
  const cells = cellsOf(column, steps);
  if (cells.every(({ kind }) => kind === "absent" || kind === "gap")) return undefined;
  const name = column.states.at(-1) ? isolated(column.name) : markup`<s>${isolated(column.name)}</s>`;
  const former = formerNames(column).map((each) => markup` <small>was ${isolated(each)}</small>`);
  return markup`<tr data-column="${key}"><th scope="row">${name}${former}</th>${cells.map((cell) => cellHtml(cell, column))}</tr>\n`;
}

/** A row for the changes that concern no single column, such as to a delimiter or a key. */
function datasetRow({ columns }: DatasetAudit, steps: readonly Step[]): Markup | false {
  const own = steps.map((step) => {
    if (step.gap) return [];
    const taken = new Set(columns.flatMap(({ changes }) => changes[step.at] ?? []));
    return step.entry.changes.filter(({ code, impact }, at) => impact && !taken.has(at) && code !== "dataset_added");
  });
  const cells = own.map((changes) => {
    const words = new Set(changes.map(({ code }) => code.replace(/_changed$/, "").replace("_", " ")));
    const breaks = changes.some(({ impact }) => impact === "breaking");
    return markup`<td${breaks && markup` class="breaks"`}><b>${[...words].join(", ")}</b>${breaks && SCREEN_READER_BREAKING}</td>`;
  });
  return own.flat().length > 0 && markup`<tr class="whole"><th scope="row"><i>Whole dataset</i></th>${cells}</tr>`;
}

function panel(dataset: DatasetAudit, id: string, steps: readonly Step[]): Markup {
  return markup`<div class="scroll life" role="group" tabindex="0" aria-label="Columns of ${dataset.name}, ${period(steps)}">
    <table class="steps-${steps.length}"><thead><tr><th scope="col">Column</th>${steps.map(stepHeader)}</tr></thead>
    <tbody>${datasetRow(dataset, steps)}${dataset.columns.map((column, at) => rowHtml(column, `${id}-c${at}`, steps))}</tbody></table></div>`;
}

function period(steps: readonly Step[]): string {
  return `${commitDay(commitOf(steps[0]!))} to ${commitDay(commitOf(steps.at(-1)!))}`;
}

function legend({ columns, gaps }: DatasetAudit): Markup {
  const states = columns.flatMap((column) => column.states);
  const types = COLUMN_TYPES.filter((type) => states.some((state) => state?.type === type));
  return markup`<ul class="legend" aria-label="Legend">${types.map((type) => markup`<li class="key ${type}">${type}</li>`)}
    <li><b>?</b> nullable</li>${states.some((state) => state?.optional) && markup`<li><b>*</b> optional</li>`}
    <li><span class="key breaks"></span> breaking change</li><li><i>edited</i>: another term changed, such as a constraint</li>
    ${gaps.length > 0 && markup`<li><span class="key gap"></span> gap: could not be read</li>`}</ul>`;
}

/** A table needs a width for its steps to be equal, and the page's policy allows no style attribute. */
export const PANEL_WIDTHS: string = Array.from(
  { length: PANEL_STEPS },
  (_, at) => `.steps-${at + 1}{--steps:${at + 1}}`,
).join("");

/** A dataset's history: a row for each column, and a step for each entry. Only the latest panel is unfolded. */
export function columnChartHtml(dataset: DatasetAudit, id: string, steps: readonly Step[]): Markup | undefined {
  if (dataset.columns.length === 0 || steps.length === 0) return undefined;
  const count = Math.ceil(steps.length / PANEL_STEPS);
  const boundary = (at: number): number => Math.floor((at * steps.length) / count);
  const [latest, ...earlier] = Array.from({ length: count }, (_, at) =>
    steps.slice(boundary(at), boundary(at + 1)),
  ).reverse();
  const folds = earlier.map(
    (part) =>
      markup`<details class="panel"><summary>${period(part)} (${plural(part.length, "step")})</summary>${panel(dataset, id, part)}</details>`,
  );
  const before = `${plural(steps.length - latest!.length, "earlier step")}, newest first`;
  return markup`<h3>Columns over time</h3>${legend(dataset)}${panel(dataset, id, latest!)}
    ${folds.length > 1 ? markup`<details class="panel"><summary>${before}</summary>${folds}</details>` : folds}`;
}
