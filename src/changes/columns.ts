import type { Constraint } from "../contract/declarations.js";
import { byPosition, hasHeader, labelOf, nullsOf, type Column, type Contract } from "../contract/document.js";
import { columnTerms, same } from "../contract/text.js";
import type { Json } from "../findings/finding.js";
import { quoted } from "../findings/words.js";
import { listDirection } from "../rules/direction.js";
import { COLUMN_RULES } from "../rules/table.js";
import { shown, termChange, type Change } from "./change.js";
import type { ChangeKind } from "./impact.js";
import { toleranceChange, toleranceDetail } from "./tolerances.js";
import { typeOrFormatChange } from "./types.js";

export function ruleChanges(before: Column, after: Column): Change[] {
  return COLUMN_RULES.flatMap((rule) =>
    (Object.keys(rule.fields) as (keyof Column)[]).flatMap((field) => {
      const [from, to] = [before[field], after[field]];
      if (same(from, to)) return [];
      const direction =
        to === undefined ? "wider" : from === undefined ? "narrower" : rule.compare(before, after, field);
      const detail = from === undefined ? toleranceDetail(after, field as Constraint) : undefined;
      return { ...termChange("constraint_changed", direction, field, from, to), detail };
    }),
  );
}

function nameChange(before: Column, after: Column, headers: boolean): Change | undefined {
  const [oldHeader, header] = [before.header ?? before.name, after.header ?? after.name];
  if (before.name !== after.name) {
    // A column that had no name, or lost it with the header row, is found by position as before.
    const unnamed = before.name === null || (after.name === null && !before.overrides?.name);
    const message = `${quoted(labelOf(before))} renamed to ${quoted(labelOf(after))}`;
    const kind = unnamed ? "harmless" : "incompatible";
    return { code: "column_renamed", kind, message, from: before.name, to: after.name };
  }
  if (!headers || oldHeader === header) return undefined;
  const message = `${labelOf(after)}: header ${shown(oldHeader)} → ${shown(header)}`;
  return { code: "column_renamed", kind: "moved", message, from: oldHeader, to: header };
}

/** A change to the dataset's list alone is reported once, for the dataset. */
function nullTokenChanges(before: Column, after: Column, from: Contract, to: Contract): Change[] {
  const [was, now] = [nullsOf(from, before).tokens, nullsOf(to, after).tokens];
  if (same(before.null_tokens, after.null_tokens) || same(was, now)) return [];
  const change = termChange("null_policy_changed", listDirection(was, now), "null_tokens", was, now);
  return [{ ...change, message: `nullTokens ${shown(was)} → ${shown(now)}` }];
}

function overrideEdit(before: Column, after: Column): string {
  if (!before.overrides) return "added";
  if (!after.overrides) return "removed";
  return same([before.overrides, before.tolerances], [after.overrides, after.tolerances])
    ? "has a new reason"
    : "changed";
}

function overrideChanges(before: Column, after: Column): Change[] {
  const sides = [before, after].map(({ overrides, tolerances, reason }) =>
    overrides || reason ? { ...overrides, tolerances, reason } : null,
  );
  if (same(sides[0], sides[1])) return [];
  const [from, to] = JSON.parse(JSON.stringify(sides)) as [Json, Json];
  const message = `${labelOf(after)}: override ${overrideEdit(before, after)}`;
  return [{ code: "override_changed", kind: "harmless", message, detail: `${shown(from)} → ${shown(to)}`, from, to }];
}

/** The changes to a column that both contracts have, apart from a move. */
function termChanges(before: Column, after: Column, from: Contract, to: Contract): Change[] {
  if (same(columnTerms(before), columnTerms(after))) return [];
  const label = labelOf(after);
  const sameHeaderRow = hasHeader(from) === hasHeader(to);
  const namesCompare = sameHeaderRow || (before.name !== null && after.name !== null);
  const renamed = namesCompare ? nameChange(before, after, sameHeaderRow && hasHeader(to)) : undefined;
  const changes = [renamed, typeOrFormatChange(before, after, label)].filter((change) => change !== undefined);
  for (const field of ["nullable", "optional"] as const) {
    const [was, now] = [before[field] ?? false, after[field] ?? false];
    const message = `${label}: ${now ? "now" : "no longer"} ${field}`;
    if (was !== now)
      changes.push({ code: `${field}_changed`, kind: now ? "wider" : "narrower", message, from: was, to: now });
  }
  const declared = [...nullTokenChanges(before, after, from, to), ...ruleChanges(before, after)];
  const tolerance = toleranceChange(before, after);
  if (tolerance) declared.push(tolerance);
  if (before.description !== after.description)
    declared.push(termChange("metadata_changed", "harmless", "description", before.description, after.description));
  changes.push(...declared.map((change) => ({ ...change, message: `${label}: ${change.message}` })));
  // An override that changed another term has been reported as that.
  if (changes.length === 0) changes.push(...overrideChanges(before, after));
  return changes.map((change) => ({ ...change, before, after }));
}

/** The longest run of columns that kept their order. The others are the fewest that explain the new order. */
function unmoved(partners: readonly number[]): Set<number> {
  const tails: number[] = [];
  const next = new Map<number, number | undefined>();
  for (let at = partners.length - 1; at >= 0; at--) {
    if (partners[at]! < 0) continue;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (partners[tails[middle]!]! > partners[at]!) low = middle + 1;
      else high = middle;
    }
    next.set(at, tails[low - 1]);
    tails[low] = at;
  }
  const kept = new Set<number>();
  for (let at = tails.at(-1); at !== undefined; at = next.get(at)) kept.add(at);
  return kept;
}

function summary({ type, provisional, nullable, optional }: Column): string {
  return [provisional ? "no values yet" : type, nullable && !provisional && "nullable", optional && "optional"]
    .filter(Boolean)
    .join(", ");
}

export function columnChanges(from: Contract, to: Contract, partners: readonly number[]): Change[] {
  const positional = byPosition(from) || byPosition(to);
  const [stayed, continued] = [unmoved(partners), new Set(partners)];
  const lastOld = partners.findLastIndex((partner) => partner >= 0);
  const removed = from.columns
    .filter((column) => !continued.has(column.index))
    .map((before): Change => ({
      code: "column_removed",
      kind: "column_removed",
      message: `${quoted(labelOf(before))} removed (${summary(before)})`,
      from: before.type,
      to: null,
      before,
    }));

  const others = to.columns.flatMap((after): Change[] => {
    const before = from.columns[partners[after.index]!];
    const label = quoted(labelOf(after));
    if (!before) {
      const inside = after.index < lastOld;
      const byName: ChangeKind = `${after.optional ? "optional_" : ""}column_${inside ? "inserted" : "appended"}`;
      const kind = inside && positional ? "moved_by_position" : byName;
      const message = `${label} added${inside ? ` as column ${after.index + 1}` : ""} (${summary(after)})`;
      return [{ code: "column_added", kind, message, from: null, to: after.type, after }];
    }
    const changes = termChanges(before, after, from, to);
    if (stayed.has(after.index)) return changes;
    const neighbour = to.columns[after.index - 1];
    const message = `${label} moved ${neighbour ? `to follow ${quoted(labelOf(neighbour))}` : "to the front"}`;
    const kind = positional ? "moved_by_position" : "moved";
    return [...changes, { code: "column_moved", kind, message, from: before.index, to: after.index, before, after }];
  });
  return [...removed, ...others];
}
