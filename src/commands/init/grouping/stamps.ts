// A stamp is the part of a path that differs between the files of one dataset: a date, a number or an id.
import { MONTHS } from "../../../values/temporal.js";

const MONTH = `(?<![a-z])(?:${MONTHS})(?![a-z])`;
const UUID = String.raw`[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}`;
const HASH = String.raw`(?<![a-z\d])(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,}(?![a-z\d])`;
const YEAR = String.raw`(?:19|20)\d\d`;
const TIME = String.raw`[T_ -]?\d\d(?:[-_.:]?\d\d){1,2}`;
const DATES = [
  String.raw`${YEAR}[-_.]?\d\d?[-_.]?\d\d?(?:${TIME})?`,
  String.raw`(?<![a-z])\d\d?[-_.]\d\d?[-_.](?:${YEAR}|\d\d)(?![-_.]\d)`,
  String.raw`${YEAR}(?:[-_.]?\d\d?)?`,
];
const STAMP = new RegExp(String.raw`(${UUID}|${HASH}|${MONTH}|(?:${DATES.join("|")})(?!\d)|\d+)`, "i");
const DATE = new RegExp(`^(?:${MONTH}|${DATES.join("|")})$`, "i");

/** Splits a path into plain text, at the even indexes, and stamps, at the odd ones. */
export function splitStamps(path: string): string[] {
  return path.split(STAMP);
}

export function isDate(stamp: string): boolean {
  return DATE.test(stamp);
}

export function isFullDate(stamp: string): boolean {
  return isDate(stamp) && /^(\d{8}|\d+\D\d+\D\d+)/.test(stamp);
}

/** A glob for these stamps and later ones. */
export function stampGlob(stamps: string[]): string {
  return stamps.every((stamp): boolean => /^\d[\dT_ .:-]*$/.test(stamp)) ? "[0-9]*" : "*";
}

/** A narrower glob, such as `????-??-??`, for dates that are all written alike. */
export function stampMask(stamps: string[]): string {
  const masks = new Set(stamps.map((stamp): string => stamp.replace(/\d/g, "?")));
  return masks.size === 1 && stamps.every((stamp) => isDate(stamp) && /^\d/.test(stamp))
    ? [...masks][0]!
    : stampGlob(stamps);
}
