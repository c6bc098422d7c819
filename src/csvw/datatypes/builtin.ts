import { expandName } from "../context.js";
import type { Datatype } from "../model.js";

/** What decides how a datatype is parsed, and which facets it can have. `string` includes its subtypes. */
export type Family = "string" | "binary" | "number" | "boolean" | "temporal" | "duration" | "other";

/** The least and the greatest value of each integer type. */
export const INTEGERS: ReadonlyMap<string, [least?: string, greatest?: string]> = new Map([
  ["integer", []],
  ["long", ["-9223372036854775808", "9223372036854775807"]],
  ["int", ["-2147483648", "2147483647"]],
  ["short", ["-32768", "32767"]],
  ["byte", ["-128", "127"]],
  ["nonNegativeInteger", ["0"]],
  ["positiveInteger", ["1"]],
  ["unsignedLong", ["0", "18446744073709551615"]],
  ["unsignedInt", ["0", "4294967295"]],
  ["unsignedShort", ["0", "65535"]],
  ["unsignedByte", ["0", "255"]],
  ["nonPositiveInteger", [undefined, "0"]],
  ["negativeInteger", [undefined, "-1"]],
]);

const MEMBERS: Record<Family, string[]> = {
  string: ["string", "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN", "xml", "html", "json"],
  binary: ["base64Binary", "hexBinary"],
  number: ["decimal", "double", "float", ...INTEGERS.keys()],
  boolean: ["boolean"],
  temporal: ["date", "dateTime", "dateTimeStamp", "time", "gDay", "gMonth", "gMonthDay", "gYear", "gYearMonth"],
  duration: ["duration", "dayTimeDuration", "yearMonthDuration"],
  other: ["anyAtomicType", "anyURI", "QName"],
};
const FAMILIES: ReadonlyMap<string, Family> = new Map(
  Object.entries(MEMBERS).flatMap(([family, names]) => names.map((name) => [name, family as Family] as const)),
);
const ALIASES: ReadonlyMap<string, string> = new Map([
  ["number", "double"],
  ["binary", "base64Binary"],
  ["datetime", "dateTime"],
  ["any", "anyAtomicType"],
]);

/** A built-in datatype's own name: `double` for `number`. */
export function unaliased(base: string): string {
  return ALIASES.get(base) ?? base;
}

export function isBuiltin(name: string): boolean {
  return FAMILIES.has(unaliased(name));
}

export function isBuiltinUrl(url: string): boolean {
  return [...FAMILIES.keys()].some((base) => datatypeUrl({ base }) === url);
}

export function datatypeUrl({ id, base }: Datatype): string {
  return id ?? expandName(base);
}

export function familyOf(base: string): Family {
  return FAMILIES.get(unaliased(base)) ?? "other";
}
