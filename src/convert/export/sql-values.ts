import type { Column } from "../../contract/document.js";
import { plainValue } from "../../contract/settings.js";
import { formatsOf, valueReader } from "../../values/format.js";

export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A text whose control characters are calls of `chr`, or whatever the engine names it. */
export function textWithCalls(text: string, chr: string): string {
  return text
    .split(/(\p{Cc})/u)
    .map((part, at) => (at % 2 === 1 ? `${chr}(${part.charCodeAt(0)})` : sqlText(part)))
    .join(" || ");
}

/** The values of an enum. A member may be spelt as the file spells it, and one that no cell could equal is left out. */
export function memberValues({ type, formats, enum: members = [] }: Column): string[] {
  const read = valueReader(type, formatsOf(type, formats));
  return [...new Set(members.flatMap((member) => plainValue(type, member) ?? read(String(member)) ?? []))];
}

/** The nearest integer on the allowed side of a bound, so that no engine compares integers as doubles. */
export function wholeBound(value: string, operator: ">=" | "<="): string {
  const [, whole, fraction] = /^(-?\d+)(\.\d+)$/.exec(value) ?? [];
  if (whole === undefined || !fraction) return value;
  const negative = whole.startsWith("-");
  return String(BigInt(whole) + (operator === ">=" ? (negative ? 0n : 1n) : negative ? -1n : 0n));
}
