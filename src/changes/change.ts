import type { Column } from "../contract/document.js";
import type { Code } from "../findings/codes.js";
import type { CellQuote, Json } from "../findings/finding.js";
import type { ChangeKind } from "./impact.js";

/** What differs between two contracts, apart from its impact. */
export interface Change {
  code: Code;
  kind: ChangeKind;
  message: string;
  detail?: string;
  /** What else changes only because of this one, as a sentence. */
  effect?: string;
  /** The passages of `detail` that quote cells. */
  quotes?: CellQuote[];
  from: Json;
  to: Json;
  /** The column on each side, for a change to a column. */
  before?: Column;
  after?: Column;
}

/** A term's value as messages show it. */
export function shown(value: unknown): string {
  if (value === undefined || value === null) return "none";
  if (Array.isArray(value)) return `[${value.map(shown).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${shown(item)}`);
  return `{ ${entries.join(", ")} }`;
}

/** A change of one named term. `from` and `to` carry the name, since one code covers several terms. */
export function termChange(code: Code, kind: ChangeKind, term: string, from: unknown, to: unknown): Change {
  const message = `${term} ${shown(from)} → ${shown(to)}`;
  return { code, kind, message, from: { [term]: (from ?? null) as Json }, to: { [term]: (to ?? null) as Json } };
}

/** Whether, among one dataset's changes, some column's values may have gone to a column with another name. */
export function mayHaveSuccessor(changes: readonly { code: Code }[]): boolean {
  const has = (wanted: Code): boolean => changes.some(({ code }) => code === wanted);
  return has("column_renamed") || (has("column_removed") && has("column_added"));
}
