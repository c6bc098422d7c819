// Gives a value of `readRows`, and the text that a database prints for it, one form. It uses none of flat's parsers.
import { Temporal } from "temporal-polyfill";
import type { ColumnType } from "../../src/values/types.js";

/** A value with no zone is in UTC. Two of the databases hold microseconds. */
function instant(text: string): string {
  // The databases call the year 0 "1 BC".
  const iso = (text.includes("BC") ? `0000${text.slice(4).replace(/ \(?BC\)?/, "")}` : text).replace(" ", "T");
  const timed = iso.includes("T") ? iso : `${iso}T00:00:00`;
  const zoned = /T.*[Z+-]/.test(timed) ? timed : `${timed}Z`;
  return Temporal.Instant.from(zoned).toString({ smallestUnit: "microsecond" });
}

/** SQLite's shell is asked for the bits of a double, since it prints only 15 digits. */
function double(text: string): number {
  if (text.startsWith("bits ")) return Buffer.from(text.slice(5), "hex").readDoubleBE();
  return Number(text.replace(/^(-?)inf$/, "$1Infinity"));
}

const COMPARABLE: Record<ColumnType, (text: string) => string> = {
  string: (text) => text,
  boolean: (text) => ({ t: "true", 1: "true", f: "false", 0: "false" })[text] ?? text,
  integer: (text) => String(BigInt(text)),
  number: (text) => String(double(text)),
  date: instant,
  datetime: instant,
  // Hours past 23 are held as text.
  time: (text) => (text >= "24" ? text : instant(`2000-01-02T${text}`).slice(11)),
};

export function comparable(type: ColumnType, value: unknown): string | null {
  return value === null || value === undefined ? null : COMPARABLE[type](String(value));
}
