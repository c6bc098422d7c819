import picocolors from "picocolors";
import { withDatasetAdvice, worthMentioning } from "../changes/notes.js";
import type { ProfileResult } from "../commands/profile.js";
import type { Suggestions } from "../commands/suggest/suggest.js";
import type { Scalar } from "../contract/declarations.js";
import { labelOf } from "../contract/document.js";
import type { ProfileColumn } from "../dataset/profile.js";
import { plural, quoted } from "../findings/words.js";
import { visible } from "./escape.js";
import { clipped, gridLines, paragraphs } from "./grid.js";

const BAR_WIDTH = 5;

/** A bar and a percentage. Only an exact 0 or 100% is shown as that, never a rounded one. */
function nullShare({ null_count: nulls, rows_observed: rows }: ProfileColumn): string {
  const scaled = (steps: number): number =>
    nulls === 0 ? 0 : nulls === rows ? steps : Math.min(steps - 1, Math.max(1, Math.round((nulls / rows) * steps)));
  const percent = nulls > 0 && nulls * 100 < rows ? "<1" : String(scaled(100));
  return `${"█".repeat(scaled(BAR_WIDTH)).padEnd(BAR_WIDTH, "·")} ${percent.padStart(3)}%`;
}

type Bound = string | number | null | undefined;

function rangeText(low: Bound, high: Bound, between: string): string {
  if (low === null || low === undefined) return "";
  return low === high ? clipped(String(low), 20) : `${clipped(String(low), 20)}${between}${clipped(String(high), 20)}`;
}

function suggestionBlocks({ nullTokens, primaryKey, uniqueKeys, overrides }: Suggestions): string[][] {
  const list = (items: readonly Scalar[]): string => `[${items.map((item) => JSON.stringify(item)).join(", ")}]`;
  const entries = (overrides ?? []).map(({ column, columnIndex, set }) => {
    const target = column === undefined ? `columnIndex: ${columnIndex}` : `column: ${quoted(column)}`;
    const fields = [set.name !== undefined && `name: ${quoted(set.name)}`, set.enum && `enum: ${list(set.enum)}`];
    return `  { ${target}, set: { ${fields.filter(Boolean).join(", ")} } },`;
  });
  const lines = [
    ...(nullTokens ? [`nullTokens: ${list(nullTokens)},`] : []),
    ...(primaryKey ? [`primaryKey: ${list(primaryKey)},`] : []),
    ...(uniqueKeys ? [`// Unique too, perhaps by chance: uniqueKeys: [${uniqueKeys.map(list).join(", ")}],`] : []),
    ...(entries.length > 0 ? ["overrides: [", ...entries, "],"] : []),
  ];
  if (lines.length === 0) return [["This file suggests no key, enum or null token."]];
  const intro = "This file supports these options. Keep those that will always hold:";
  return [[intro], lines.map((line) => `  ${visible(line)}`)];
}

/** A profile as a table, followed by the issues of the contract inferred from it. */
export function profileText({ profile, contract, ranges, suggestions }: ProfileResult, color: boolean): string {
  const colors = picocolors.createColors(color);
  const { source, rows, columns } = profile;
  const size = [plural(rows, "row"), plural(columns.length, "column")];
  const summary = [...size, `delimiter ${quoted(source.delimiter)}`, source.encoding];
  const [heading, ...lines] = gridLines([
    ["column", "type", "nulls", "length", "range", "examples"],
    ...columns.map((column, at) => {
      const { type, formats } = contract.columns[at]!;
      return [
        clipped(labelOf(contract.columns[at]!), 32),
        clipped(formats ? `${type} (${formats.join(", ")})` : type, 40),
        nullShare(column),
        rangeText(column.min_length, column.max_length, "–"),
        rangeText(ranges[at]?.low, ranges[at]?.high, " to "),
        clipped(column.sample_values.slice(0, 3).map(quoted).join(", "), 44),
      ];
    }),
  ]);
  const prefix = (at: number | null): string => (at === null ? "" : `${labelOf(contract.columns[at]!)}: `);
  const issues = worthMentioning(contract)
    .map((issue) => withDatasetAdvice(issue, contract))
    .map(({ column_index, message }) => `${colors.yellow("▲")} ${visible(prefix(column_index) + message)}`);
  const title = `${colors.bold(visible(profile.path))}  ${colors.dim(visible(summary.join(", ")))}`;
  const table = [colors.dim(heading!), ...lines];
  return paragraphs([[title], table, issues, ...(suggestions ? suggestionBlocks(suggestions) : [])]);
}
