import { digits, plural } from "../../findings/words.js";
import type { DatasetAudit, RowCount } from "../../history/types.js";
import { shortHash } from "../history.js";
import { incidentId } from "./incidents.js";
import { markup, type Markup } from "./markup.js";
import { commitDay } from "./steps.js";

/** Both coordinates are percentages of the plot, so that it fits any width with no script. */
interface Point {
  x: number;
  y: number;
}

const rounded = (percent: number): number => Number(percent.toFixed(2));

/** A level holds until the next version. A gap breaks the line. */
function lineThrough(points: readonly Point[], counts: readonly RowCount[]): string {
  const parts = points.map(({ x, y }, at) => {
    const [was, now] = [counts[at - 1]?.rows ?? null, counts[at]!.rows];
    if (was === null) return now === null ? "" : `M${x} ${y}h0`;
    if (now === null) return `H${x}`;
    return now !== was || at === points.length - 1 ? `H${x}V${y}` : "";
  });
  return parts.join("");
}

/** The row count of each version, with a mark at each incident. The versions are evenly spaced, as bursts are common. */
export function rowChartHtml(
  { name, incidents = [], row_counts: counts = [] }: DatasetAudit,
  id: string,
): Markup | false {
  const known = counts.flatMap(({ rows }) => rows ?? []);
  if (counts.length < 2) return false;
  const [least, most] = [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
  const points = counts.map(({ rows }, at): Point => {
    return { x: rounded((100 * at) / (counts.length - 1)), y: rounded(100 - (100 * (rows ?? 0)) / (most || 1)) };
  });
  const places = new Map(counts.map(({ commit }, at) => [commit, at]));
  const marks = incidents.map((incident, nth) => {
    const at = places.get(incident.commit)!;
    const [{ x, y }, { rows }] = [points[at]!, counts[at]!];
    const title = `${commitDay(incident)} ${shortHash(incident)}, ${rows === null ? "not readable" : plural(rows, "row")}: ${incident.findings[0]!.message}`;
    // The list below has the same incidents, so the keyboard skips the marks.
    return markup`<a href="#${incidentId(id, nth)}" tabindex="-1"><title>${title}</title>
      <line x1="${x}%" x2="${x}%" y1="0" y2="100%"/><circle cx="${x}%" cy="${y}%" r="4"/></a>`;
  });
  const days = [0, (counts.length - 1) / 2, counts.length - 1].flatMap((at, nth) =>
    nth === 1 && counts.length < 20 ? [] : commitDay(counts[Math.round(at)]!),
  );
  const range = least === most ? `always ${digits(most)}` : `from ${digits(least)} to ${digits(most)}`;
  return markup`<h3>Rows over time</h3><figure class="rows" aria-label="Rows of ${name}">
    <div class="levels" aria-hidden="true"><span>${digits(most)}</span><span>0</span></div>
    <svg class="plot" aria-hidden="true"><svg viewBox="0 0 100 100" preserveAspectRatio="none">
    <path d="${lineThrough(points, counts)}"/></svg>${marks}</svg>
    <div class="days" aria-hidden="true">${days.map((day) => markup`<span>${day}</span>`)}</div>
    <figcaption>${plural(counts.length, "version")}, evenly spaced. The row count is ${range}, and was last ${digits(known.at(-1)!)}.
    ${incidents.length > 0 && markup`<span class="dot"></span> marks an incident.`}</figcaption></figure>`;
}
