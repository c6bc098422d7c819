import type { Check, GuardSetting } from "../../contract/declarations.js";
import { asList, hasHeader, isUndecided, uniqueKeysOf, type Column, type Contract } from "../../contract/document.js";
import { isStrict, toleratedConstraints } from "../../contract/tolerances.js";
import { code, literal } from "../../findings/markdown-escape.js";
import { quoted } from "../../findings/words.js";
import { MARKER, type Exporter } from "./target.js";
import { columnsNamed, fieldName, kindOf } from "./columns.js";
import { constraintName, toleranceWords, withoutTolerated } from "./tolerated.js";

const SIZES: Record<string, string> = { long: " (may pass 53 bits)", huge: " (may pass 64 bits)" };

/** Empty text, and text with a space at either end, is quoted so that it can be seen. */
function shown(value: string | number | boolean): string {
  return code(/^$|^\s|\s$/.test(String(value)) ? quoted(String(value)) : String(value));
}

function list(values: readonly (string | number | boolean)[]): string {
  return values.map(shown).join(", ");
}

function words(text: string | undefined): string {
  return text?.trim().split(/\r?\n/).map(literal).join("<br>") ?? "";
}

function present(parts: (string | false | undefined)[]): string[] {
  return parts.filter((part): part is string => !!part);
}

function rules({ length, minimum, maximum, pattern, enum: members, unique }: Column): string[] {
  return present([
    unique && "unique",
    minimum !== undefined && `at least ${shown(minimum)}`,
    maximum !== undefined && `at most ${shown(maximum)}`,
    length?.min !== undefined && `length at least ${length.min}`,
    length?.max !== undefined && `length at most ${length.max}`,
    pattern !== undefined && `matches ${shown(pattern)}`,
    members && `one of ${list(members)}`,
  ]);
}

function tolerances(contract: Contract, column: Column): string[] {
  const tolerated = toleratedConstraints(contract, column);
  return (column.tolerances ?? []).flatMap(({ covers, ...tolerance }) => {
    const names = covers.filter((name) => tolerated.includes(name)).map(constraintName);
    return names.length === 0 ? [] : `_${names.join(", ")}: ${toleranceWords(tolerance)}_`;
  });
}

function row(contract: Contract, column: Column): string {
  const { header, type, formats, provisional, nullable, optional, description, reason } = column;
  const cells = [
    [shown(fieldName(column)), header !== undefined && `header ${shown(header)}`],
    [
      type + (SIZES[kindOf(contract, column)] ?? ""),
      column.native && `stored as ${shown(column.native)}`,
      provisional && "provisional: no value yet",
      formats && `${isUndecided(column) ? "undecided between" : "written as"} ${list(formats)}`,
    ],
    [
      nullable ? "yes" : toleratedConstraints(contract, column).includes("nullable") ? "no, with exceptions" : "no",
      column.null_tokens && `in place of the dataset's words for null: ${list(column.null_tokens) || "none"}`,
      optional && "a file may lack the column",
    ],
    [...rules(column), ...tolerances(contract, column)],
    [words(description), reason && `Declared because: ${words(reason)}`],
  ];
  return `| ${cells.map((parts) => present(parts).join("<br>")).join(" | ")} |`;
}

const OF_TEXT_ALONE = ["encoding", "delimiter", "quote"];

function overview({ description, owner, source, profile, mode, match, guards }: Contract): string[] {
  // The terms keep their names, which the manual explains.
  const dialect = Object.entries(source).flatMap(([term, value]: [string, unknown]) =>
    term === "path" || value === undefined || value === 0 || (source.format && OF_TEXT_ALONE.includes(term))
      ? []
      : `${term.replaceAll("_", " ")} ${asList(value)
          .map((each) => (each === null ? "none" : shown(String(each))))
          .join(" or ")}`,
  );
  const nulls = present([profile.null_empty && "an empty cell", list(profile.null_tokens)]);
  return present([
    description && `**About:** ${words(description)}`,
    owner && `**Owner:** ${words(owner)}`,
    `**Files:** ${list(asList(source.path))}`,
    `**Dialect:** ${present([mode === "strict" && "strict RFC 4180", ...dialect]).join("; ")}`,
    `**Null:** ${nulls.join(", ") || "no cell"}`,
    match === "position" && "**Columns:** matched by position",
    guards && `**Guards:** ${Object.entries(guards).map(guardText).join(", ")}`,
  ]);
}

function guardText([term, setting]: [string, GuardSetting]): string {
  return `${term.replaceAll("_", " ")}${setting === true ? "" : ` ${setting}`}`;
}

function keys(contract: Contract): string[] {
  const names = (labels: string[]): string =>
    list(labels.map((label) => columnsNamed(contract, [label]).map(fieldName)[0] ?? label));
  return [
    ...uniqueKeysOf(withoutTolerated(contract)).map(
      (key, at) => `**${at === 0 && contract.primary_key ? "Primary key" : "Unique"}:** ${names(key)}`,
    ),
    ...(contract.foreign_keys ?? []).map(
      ({ columns, references, ...tolerance }) =>
        `**Foreign key:** ${names(columns)} to ${shown(references.dataset)} (${list(references.columns)})${isStrict(tolerance) ? "" : `; ${toleranceWords(tolerance)}`}`,
    ),
  ];
}

function checkText({ name, assert, reason, ...tolerance }: Check): string {
  return present([
    code(assert.trim().replace(/\s*\n\s*/g, " ")) + (name === undefined ? "" : ` (${words(name)})`),
    !isStrict(tolerance) && toleranceWords(tolerance),
    reason && `declared because: ${words(reason)}`,
  ]).join("; ");
}

export const toMarkdown: Exporter = (contract) => {
  const bullets = (lines: string[]): string => lines.map((line) => `- ${line}`).join("\n");
  const table = ["| Column | Type | Nullable | Rules | Description |", "| --- | --- | --- | --- | --- |"];
  const keyList = bullets(keys(contract));
  return `${present([
    `<!-- ${MARKER} -->`,
    `# ${code(contract.dataset)}`,
    bullets(overview(contract)),
    "## Columns",
    !hasHeader(contract) && "The files have no header, so columns are known by their order.",
    [...table, ...contract.columns.map((column) => row(contract, column))].join("\n"),
    keyList && `## Keys\n\n${keyList}`,
    contract.checks && `## Checks\n\n${bullets(contract.checks.map(checkText))}`,
  ]).join("\n\n")}\n`;
};
