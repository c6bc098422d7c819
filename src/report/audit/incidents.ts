import type { Finding } from "../../findings/finding.js";
import { plural } from "../../findings/words.js";
import type { DatasetAudit, Incident } from "../../history/types.js";
import { findingLabel, NO_INCIDENTS, placesOf } from "../history.js";
import { commitHeading } from "./entries.js";
import { isolated, markup, type Markup } from "./markup.js";
import { commitDay } from "./steps.js";

/** An incident's HTML anchor, from its dataset's and its index. */
export const incidentId = (id: string, at: number): string => `${id}-i${at}`;

function findingHtml(finding: Finding, columns: string): Markup {
  const { accepted, detail, message } = finding;
  const more = [detail, placesOf(finding)].filter(Boolean).join(" ");
  return markup`<li class="finding" data-impact="incident" data-columns="${columns}"><span class="badge ${accepted ? "safe" : "breaking"}">${findingLabel(finding)}</span>
    <div><bdi dir="ltr">${message}</bdi>${accepted && markup`<span class="why"><b>Accepted:</b> ${isolated(accepted.reason)}</span>`}${
      more !== "" && markup`<bdi class="detail" dir="ltr">${more}</bdi>`
    }</div></li>\n`;
}

function incidentHtml({ columns }: DatasetAudit, id: string, incident: Incident, at: number): Markup {
  const findings = incident.findings.map((finding, nth) => {
    const own = columns.flatMap(({ findings }, index) => (findings?.[at]?.includes(nth) ? `${id}-c${index}` : []));
    return findingHtml(finding, own.join(" "));
  });
  return markup`<li class="entry incident" id="${incidentId(id, at)}" data-day="${commitDay(incident)}" data-commit="${incident.commit}" tabindex="-1">
    ${commitHeading(incident)}<ul class="findings">${findings}</ul></li>\n`;
}

/** A dataset's incidents, newest first. */
export function incidentsHtml(dataset: DatasetAudit, id: string): Markup | false {
  const { incidents, entries } = dataset;
  if (!incidents || entries.length === 0) return false;
  if (incidents.length === 0) return markup`<h3>Incidents <small>none</small></h3><p class="meta">${NO_INCIDENTS}</p>`;
  return markup`<h3>Incidents <small>${plural(incidents.length, "commit")} in all, newest first</small></h3>
    <ol class="entries">${incidents.map((incident, at) => incidentHtml(dataset, id, incident, at)).reverse()}</ol>`;
}
