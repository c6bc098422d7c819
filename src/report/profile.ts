import picocolors from "picocolors";
import { withDatasetAdvice, worthMentioning } from "../changes/notes.js";
import type { ProfileResult } from "../commands/profile.js";
import type { Suggestions } from "../commands/suggest/one-file.js";
import { labelOf } from "../contract/document.js";
import type { ProfileColumn } from "../dataset/profile/profile.js";
import { plural, quoted } from "../findings/words.js";
import { shownMoment } from "../values/moment.js";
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

/** A value as a TypeScript config has it. Its keys are those of options, which need no quotes. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${literal(item)}`);
  return `{ ${entries.join(", ")} }`;
}

function suggestionBlocks({ uniqueKeys, overrides, ...others }: Suggestions): string[][] {
  const lines = [
    ...Object.entries(others).map(([option, value]) => `${option}: ${literal(value)},`),
    ...(uniqueKeys ? [`// Unique too, perhaps by chance: uniqueKeys: ${literal(uniqueKeys)},`] : []),
    ...(overrides ? ["overrides: [", ...overrides.map((override) => `  ${literal(override)},`), "],"] : []),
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
  const summary = [
    ...size,
    ...(source.format ? [source.format] : [`delimiter ${quoted(source.delimiter)}`, source.encoding]),
  ];
  const [heading, ...lines] = gridLines([
    ["column", "type", "nulls", "length", "range", "examples"],
    ...columns.map((column, at) => {
      const { type, formats } = contract.columns[at]!;
      const [low, high] = [ranges[at]?.low, ranges[at]?.high].map((value) => value && shownMoment(value));
      return [
        clipped(labelOf(contract.columns[at]!), 32),
        clipped(formats ? `${type} (${formats.join(", ")})` : type, 40),
        nullShare(column),
        rangeText(column.min_length, column.max_length, "–"),
        rangeText(low, high, " to "),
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
