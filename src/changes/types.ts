import { isUndecided, type Column } from "../contract/document.js";
import { directionOf } from "../rules/direction.js";
import { conventionsOf, formatsOf, PLAIN_FORMATS, type Format } from "../values/format.js";
import { holds, isTemporal, PLAIN } from "../values/types.js";
import type { Change } from "./change.js";
import type { ChangeKind } from "./impact.js";
import { fillsIn, nativeHolds } from "../values/native.js";

/** The same for patterns that differ only in padding, fraction digits or the length of names. */
function signature(format: Format): string {
  if (format.kind === "number" || format.kind === "boolean") return format.id;
  const pattern = format === PLAIN_FORMATS.date ? "yyyy-MM-dd" : format.id;
  return pattern
    .replace(/[.,]S+/, "")
    .replace(/M{3,}/, "N")
    .replace(/([MdHhmsEXx])\1+/g, "$1");
}

/** Whether everything that `column` may hold in `format` is read the same by one of `others`. */
function covered(format: Format, column: Column, others: readonly Format[]): boolean {
  return others.some((other) => {
    if (signature(other) === signature(format)) return true;
    const [bare, wider] = [format.style, other.style];
    if (!bare || !wider || bare.group !== null || bare.prefix + bare.suffix !== wider.prefix + wider.suffix)
      return false;
    if (bare.padded && !wider.padded) return false;
    return column.type === "integer" || bare.decimal === wider.decimal;
  });
}

function compareFormats(before: Column, after: Column): { gains: boolean; losses: boolean; answered: boolean } {
  const now = formatsOf(after.type, after.formats);
  const all = formatsOf(before.type, before.formats);
  const chosen = conventionsOf(now);
  const answered = isUndecided(before) && chosen.length === 1;
  const old = answered ? all.filter(({ convention }) => !convention || chosen.includes(convention)) : all;
  const gains = now.some((format) => !covered(format, after, old));
  const losses = old.some((format) => !covered(format, before, now));
  return { gains, losses, answered };
}

function typeChangeKind(before: Column, after: Column): ChangeKind {
  if (before.provisional) return "question_answered";
  const [wider, narrower] = [holds(after.type, before.type), holds(before.type, after.type)];
  if (before.type === "string" || after.type === "string") return after.type === "string" ? "wider" : "narrower";
  const { gains, losses } = compareFormats(before, after);
  return directionOf(!narrower || gains, !wider || losses);
}

function nativeChange({ native: was, type }: Column, { native: now }: Column, label: string): Change {
  const direction = was && now ? directionOf(!nativeHolds(was, now), !nativeHolds(now, was)) : "incompatible";
  const kind = was && now && fillsIn(now, was) ? "question_answered" : direction;
  const [from, to] = [was ?? type, now ?? type];
  return { code: "type_changed", kind, message: `${label}: ${from} → ${to}`, from, to };
}

/** A new type, with the formats that came with it, or else new formats. */
export function typeOrFormatChange(before: Column, after: Column, label: string): Change | undefined {
  const [from, to] = [before.formats ?? [PLAIN], after.formats ?? [PLAIN]];
  if (before.type !== after.type || before.provisional !== after.provisional) {
    const state = (column: Column): string => (column.provisional ? "provisional" : column.type);
    const name = (column: Column): string => (column.native ? `${state(column)} (${column.native})` : state(column));
    const term = before.type === after.type ? state : (column: Column): string => column.type;
    const message = `${label}: ${name(before)} → ${name(after)}${after.formats ? ` (${to.join(", ")})` : ""}`;
    return { code: "type_changed", kind: typeChangeKind(before, after), message, from: term(before), to: term(after) };
  }
  if (before.native !== after.native) return nativeChange(before, after, label);
  if (from.join("\n") === to.join("\n")) return undefined;
  const { gains, losses, answered } = compareFormats(before, after);
  const added = to.filter((pattern) => !from.includes(pattern));
  const plain = isTemporal(after.type) ? "plain (ISO 8601)" : PLAIN;
  const words = (patterns: string[]): string => patterns.map((each) => (each === PLAIN ? plain : each)).join(", ");
  const onlyAdded = added.length > 0 && from.every((pattern) => to.includes(pattern));
  const settled = answered && !gains && !losses;
  const kind = settled ? "question_answered" : directionOf(gains, losses);
  const what = onlyAdded ? `new format ${words(added)}, beside ${words(from)}` : `format ${words(from)} → ${words(to)}`;
  const detail = settled ? "This answers a question that the contract left open" : undefined;
  return { code: "format_changed", kind, message: `${label}: ${what}`, detail, from, to };
}
