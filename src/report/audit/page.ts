import { createHash } from "node:crypto";
import { shown } from "../../changes/change.js";
import { digits, plural } from "../../findings/words.js";
import type { Audit, DatasetAudit } from "../../history/types.js";
import { isUnaccepted, noVersionOf, shortHash } from "../history.js";
import { entriesHtml } from "./entries.js";
import { filtersHtml } from "./filters.js";
import { incidentId, incidentsHtml } from "./incidents.js";
import { isolated, markup, Markup, table } from "./markup.js";
import { PANEL_WIDTHS, columnChartHtml } from "./column-chart.js";
import { rowChartHtml } from "./row-chart.js";
import { SCRIPT } from "./script.js";
import { commitDay, stepsOf } from "./steps.js";
import { STYLE } from "./style.js";

const ORIGINS: Record<Audit["source"], string> = {
  contracts: "From the contracts committed to Git.",
  data: "Rebuilt from the data in Git, as if today's config had been generated and checked at every commit. Acceptances apply only to guards.",
};

const policyHash = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
const deletedMark = ({ deleted }: DatasetAudit): Markup | false =>
  deleted && markup` <span class="badge">deleted</span>`;

function overviewRow(dataset: DatasetAudit, at: number, hasAcceptances: boolean): Markup {
  const { entries, incidents = [], gaps } = dataset;
  const changes = entries.flatMap((entry) => entry.changes);
  const unaccepted = entries.flatMap((entry) => entry.changes.filter((change) => isUnaccepted(entry, change))).length;
  const last = entries.at(-1);
  return markup`<tr><th scope="row"><a href="#d${at}">${isolated(dataset.name)}</a>${deletedMark(dataset)}
    ${gaps.length > 0 && markup`<span class="badge risky">${plural(gaps.length, "gap")}</span>`}</th>
    <td data-label="Owner">${dataset.owner ? isolated(dataset.owner) : markup`<span class="meta">none</span>`}</td>
    <td data-label="Changes">${digits(changes.length)}</td>
    <td data-label="Breaking">${digits(changes.filter(({ impact }) => impact === "breaking").length)}</td>
    ${hasAcceptances && markup`<td data-label="Not accepted">${unaccepted > 0 ? markup`<strong class="alarm">${digits(unaccepted)}</strong>` : 0}</td>`}
    ${!hasAcceptances && markup`<td data-label="Incidents">${incidents.length > 0 ? markup`<a href="#${incidentId(`d${at}`, incidents.length - 1)}">${digits(incidents.length)}</a>` : 0}</td>`}
    <td data-label="Open issues">${digits(dataset.issues.length)}</td>
    <td class="day" data-label="Last change">${last ? markup`<a href="#d${at}-e${entries.length - 1}">${commitDay(last)}</a>` : "none"}</td></tr>\n`;
}

function overview(datasets: readonly DatasetAudit[], hasAcceptances: boolean): Markup {
  const headers = ["Dataset", "Owner", "Changes", "Breaking", hasAcceptances ? "Not accepted" : "Incidents"];
  const rows = datasets.map((dataset, at) => overviewRow(dataset, at, hasAcceptances));
  return markup`<h2>Overview</h2><div class="overview">${table("Overview", [...headers, "Open issues", "Last change"], rows)}</div>`;
}

function issuesAndOverrides({ name, issues, overrides }: DatasetAudit): Markup {
  const issueRows = issues.map(
    ({ column, code, message }) =>
      markup`<tr><th scope="row">${isolated(column ?? "(dataset)")}</th><td><code>${code}</code></td><td>${message}</td></tr>\n`,
  );
  const overrideRows = overrides.map(({ column, set, reason }) => {
    const declared = Object.entries(set).map(([key, value]) => `${key}: ${shown(value)}`);
    return markup`<tr><th scope="row">${isolated(column)}</th><td><code>${declared.join(", ")}</code></td>
      <td>${reason ?? markup`<span class="meta">none given</span>`}</td></tr>\n`;
  });
  const part = (title: string, headers: string[], rows: Markup[]): Markup =>
    markup`<h3>${title} <small>${rows.length || "none"}</small></h3>${rows.length > 0 && table(`${title} of ${name}`, headers, rows)}`;
  return markup`${part("Open issues", ["Column", "Issue", "What it means"], issueRows)}
    ${part("Overrides", ["Column", "Declares", "Reason"], overrideRows)}`;
}

function datasetHtml(dataset: DatasetAudit, at: number): Markup {
  const id = `d${at}`;
  const steps = stepsOf(dataset, id);
  return markup`<section class="dataset" id="${id}"><h2>${isolated(dataset.name)}${deletedMark(dataset)}</h2>
    <p class="meta"><code>${isolated(dataset.path)}</code>${dataset.owner && markup` · owned by ${isolated(dataset.owner)}`}
    ${dataset.description && markup` · ${isolated(dataset.description)}`}</p>
    ${rowChartHtml(dataset, id)}${incidentsHtml(dataset, id)}${columnChartHtml(dataset, id, steps)}${entriesHtml(dataset, id, steps)}${issuesAndOverrides(dataset)}</section>\n`;
}

/** A self-contained page, whose security policy forbids loading anything. The same audit gives the same bytes. */
export function auditHtml({ source, head, unreadable, notes, datasets }: Audit): string {
  const style = STYLE + PANEL_WIDTHS;
  const policy = `default-src 'none'; style-src ${policyHash(style)}; script-src ${policyHash(SCRIPT)}; base-uri 'none'; form-action 'none'`;
  const hasAcceptances = source === "contracts";
  const body =
    datasets.length === 0
      ? markup`<p>No dataset has a history yet. ${hasAcceptances ? markup`Run <code>flat generate</code> and commit the contracts.` : "Commit the data."}</p>`
      : [overview(datasets, hasAcceptances), filtersHtml(datasets, hasAcceptances), datasets.map(datasetHtml)];
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Schema audit${head && ` at ${shortHash(head)}`}</title>
    <style>${new Markup(style)}</style></head>
    <body><header><h1>Schema audit</h1>
    <p class="meta">${ORIGINS[source]} ${head && markup`As of commit <code>${head.commit}</code>, ${commitDay(head)}.`}</p></header>
    <main>${unreadable && markup`<p class="note" role="note"><strong>${noVersionOf(unreadable)}</strong></p>`}${notes.map((note) => markup`<p class="note" role="note"><strong>Note:</strong> ${note}</p>`)}
    ${body}</main>
    <footer class="meta">Written by <code>flat audit</code>. Dates are those of the commits, in the committer’s time zone.
    A breaking change can stop those whom the contract protects; a risky one may; a safe one does not.</footer>
    <script>${new Markup(SCRIPT)}</script></body></html>\n`.html;
}
