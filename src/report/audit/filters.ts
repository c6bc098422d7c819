import type { DatasetAudit } from "../../history/types.js";
import { markup, type Markup } from "./markup.js";
import { formerNames } from "./steps.js";

/** An option for each name that a column has had. */
function columnOptions({ name, columns }: DatasetAudit, at: number): Markup {
  const options = columns.flatMap((column, index) =>
    [column.name, ...formerNames(column).map((former) => `${former} (now ${column.name})`)].map(
      (label) => markup`<option value="d${at}-c${index}">${label}</option>`,
    ),
  );
  return markup`<optgroup label="${name}" data-dataset="d${at}">${options}</optgroup>`;
}

/** The form is hidden until the script shows it, since it needs JavaScript. */
export function filtersHtml(datasets: readonly DatasetAudit[], hasAcceptances: boolean): Markup {
  return markup`<form id="filters" role="search" aria-label="Filter the changes" autocomplete="off" hidden>
    <label>Dataset <select name="dataset"><option value="">All</option>
    ${datasets.map(({ name }, at) => markup`<option value="d${at}">${name}</option>`)}</select></label>
    <label>Column <select name="column"><option value="">All</option>${datasets.map(columnOptions)}</select></label>
    <label>Impact <select name="impact"><option value="">All</option><option value="breaking">Breaking</option>
    ${hasAcceptances && markup`<option value="unaccepted">Breaking, not accepted</option>`}
    <option value="risky">Risky</option><option value="safe">Safe</option>
    ${datasets.some(({ incidents }) => incidents) && markup`<option value="incident">Incident</option>`}</select></label>
    <label>From <input type="date" name="since"></label><label>To <input type="date" name="until"></label>
    <button type="reset">Clear</button><p id="count" role="status"></p></form>
    <p id="filtered" class="note" hidden></p>
    <p id="empty" class="note" hidden>No change matches these filters. Widen them, or press Clear.</p>`;
}
