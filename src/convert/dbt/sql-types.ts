/* What an entry of a seed's `column_types` declares. */
import type { ColumnDeclaration } from "../../contract/declarations.js";
import { PLAIN, type ColumnType } from "../../values/types.js";
import type { Lose } from "../imported.js";

const TYPES: [ColumnType, RegExp][] = [
  ["string", /^(n?(var)?char2?|character( varying)?|bpchar|text|string)$/],
  ["integer", /^(u?(tiny|small|medium|big|huge|byte)?int(eger)?|int(2|4|8|16|32|64))$/],
  ["number", /^((big)?(numeric|decimal)|number|real|float(4|8|32|64)?|double( precision)?)$/],
  ["boolean", /^(bool(ean)?|bit)$/],
  ["date", /^date$/],
  ["datetime", /^(datetime2?|timestamp(tz|_[nl]?tz| with(out)? time zone)?)$/],
  ["time", /^time(tz| with(out)? time zone)?$/],
];

/** The formats that every warehouse reads alike. Those of a boolean are inferred. */
const FORMATS: Partial<Record<ColumnType, string[]>> = {
  integer: [PLAIN],
  number: [PLAIN],
  date: [PLAIN],
  datetime: [PLAIN, "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-dd HH:mm:ssXXX"],
  time: [PLAIN],
};

export function sqlTypeDeclaration(sqlType: string, lose: Lose): ColumnDeclaration {
  const [, size, scale] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(sqlType) ?? [];
  const name = sqlType
    .toLowerCase()
    .replace(/\s*\([^)]*\)/, "")
    .trim()
    .replace(/\s+/g, " ");
  const named = TYPES.find(([, names]) => names.test(name))?.[0];
  if (!named) lose(`the type ${sqlType} is held as a string, and its values go unchecked`);
  if (!named || named === "string")
    return { type: "string", length: named && size ? { max: Number(size) } : undefined };
  const hasDigits = size !== undefined && /numeric|decimal|number/.test(name) && Number(size) <= 1000;
  const type = hasDigits && !Number(scale) ? "integer" : named;
  lose(
    "the warehouse decides which sizes and formats its type takes; the config takes any size, and only the usual formats",
  );
  if (!hasDigits) return { type, formats: FORMATS[type] };
  const places = Math.min(Number(scale ?? 0), Number(size));
  const most = `${"9".repeat(Number(size) - places) || "0"}${places > 0 ? `.${"9".repeat(places)}` : ""}`;
  return { type, formats: FORMATS[type], minimum: `-${most}`, maximum: most };
}
