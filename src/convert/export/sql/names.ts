import { createHash } from "node:crypto";
import type { SqlFormat } from "../target.js";

/** An engine's limits on a name, which apply even in quotes. */
export interface NameRules {
  /** The most bytes of UTF-8 that it keeps. */
  bytes?: number;
  /** Whether names that differ only in the case of ASCII letters are the same. */
  caseless?: boolean;
  reservedColumn?: RegExp;
  reservedTable?: RegExp;
}

export const NAME_RULES: Record<SqlFormat, NameRules> = {
  postgres: { bytes: 63, reservedColumn: /^(tableoid|[xc]min|[xc]max|ctid)$/ },
  duckdb: { caseless: true },
  sqlite: { caseless: true, reservedTable: /^sqlite_/i },
};

/** Tabs and line breaks are safe in quotes. A NUL would end the statement, and the others could control a terminal. */
const UNPRINTABLE = /(?![\t\n\r])\p{Cc}/gu;

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A name that is too long ends in a hash of the whole, so that two with the same start stay apart. */
function fitted(name: string, { bytes = Infinity }: NameRules, reserved: RegExp | undefined): string {
  const clean = (reserved?.test(name) ? `_${name}` : name).replace(UNPRINTABLE, "_");
  if (Buffer.byteLength(clean) <= bytes) return clean;
  const tail = `_${createHash("sha256").update(name).digest("hex").slice(0, 8)}`;
  const { read } = new TextEncoder().encodeInto(clean, new Uint8Array(bytes - tail.length));
  return clean.slice(0, read) + tail;
}

export function tableName(dataset: string, rules: NameRules): string {
  return fitted(dataset, rules, rules.reservedTable);
}

/** A distinct name for each column. Names that are valid as they are get claimed first, so they never change. */
export function columnNames(names: readonly string[], rules: NameRules): string[] {
  const fit = (name: string): string => fitted(name, rules, rules.reservedColumn);
  const taken = new Set<string>();
  const claim = (name: string): boolean => {
    const key = rules.caseless ? name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : name;
    return !taken.has(key) && !!taken.add(key);
  };
  const kept = names.map((name) => fit(name) === name && claim(name));
  return names.map((name, at) => {
    let candidate = fit(name);
    for (let count = 2; !kept[at] && !claim(candidate); count++) candidate = fit(`${name}_${count}`);
    return candidate;
  });
}
