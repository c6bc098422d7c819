import type { Datatype } from "../model.js";
import { familyOf, unaliased, type Family } from "./builtin.js";
import { durationSpace } from "./durations.js";
import { momentSpace } from "./moments.js";
import { numberReader } from "./number-format.js";
import { numberSpace } from "./numbers.js";
import type { Reader, ValueSpace } from "./value-space.js";
import { binarySpace, booleanSpace, stringSpace } from "./strings.js";

const SPACES: Record<Family, (base: string) => ValueSpace> = {
  string: stringSpace,
  other: stringSpace,
  binary: binarySpace,
  boolean: booleanSpace,
  number: numberSpace,
  temporal: momentSpace,
  duration: durationSpace,
};

export function spaceOf(base: string): ValueSpace {
  return SPACES[familyOf(base)](unaliased(base));
}

/** Whether a datatype's `format` is a regular expression, which only restricts its values. */
export function takesRegExp(base: string): boolean {
  return !["number", "boolean", "temporal"].includes(familyOf(base));
}

/** Reads a datatype's cells; undefined when its format is not valid for it. */
export function readerOf({ base, format }: Datatype): Reader | undefined {
  const space = spaceOf(base);
  if (format === undefined || takesRegExp(base)) return space.read;
  if (familyOf(base) !== "number") return typeof format === "string" ? space.formatted?.(format) : undefined;
  return numberReader(typeof format === "string" ? { pattern: format } : format, space.read);
}
