import type { CellQuote } from "../../findings/finding.js";
import { listed, quoted } from "../../findings/words.js";
import { conventionsOf, formatsOf, formatsTerm } from "../../values/format.js";
import { isTemporal, PLAIN, widest, type ColumnType } from "../../values/types.js";
import { impliedType } from "../declared-values.js";
import { isUndecided, warning, type Column, type Issue, type Note } from "../document.js";
import { typesSeen, type ColumnSummary } from "./summary.js";

/** The terms of a column that data can decide. */
export type Inferred = Pick<Column, "type" | "nullable" | "formats" | "provisional" | "optional" | "native">;

const ONE_TEXT_ADVICE =
  'One value is text: fix it, declare type: "string", or set skipRowsAfterHeader or skipFooterRows if its row holds units or notes.';

export function infer(summary: ColumnSummary): Inferred {
  const seen = typesSeen(summary.type_evidence);
  const nullable = summary.null_count > 0 || summary.rows_observed === 0;
  if (seen.length === 0) return { type: "string", nullable, provisional: true };
  const type = seen.reduce(widest);
  return { type, nullable, formats: formatsTerm(type, formatsOf(type, summary.formats)) };
}

/** Among mostly other words, `True` is a word too, such as the name of a town. */
function typesInEvidence({ type_evidence: evidence, possible_null_tokens: tokens }: ColumnSummary): ColumnType[] {
  const isText = !tokens && (evidence.string ?? 0) > (evidence.boolean ?? 0);
  return typesSeen(evidence).filter((type) => type !== "boolean" || !isText);
}

/** It never suggests a type that some value does not fit. */
function mixedAdvice({ type_evidence, possible_null_tokens: tokens }: ColumnSummary, chosen: ColumnType): string {
  if (tokens) return 'Some of the text may mean "missing".';
  if (type_evidence.string === 1) return ONE_TEXT_ADVICE;
  return chosen === "string"
    ? 'Fix the odd values, or declare type: "string" to confirm it.'
    : "Declare type to choose.";
}

function typeNotes(summary: ColumnSummary, column: Column): Note[] {
  const seen = typesInEvidence(summary);
  if (seen.length < 2) return [];
  const chosen = seen.reduce(widest);
  const [temporal, other] = [seen.filter(isTemporal), seen.filter((type) => !isTemporal(type))];
  if (chosen === "datetime") {
    const message = "Dates beside datetimes widened the column to datetime.";
    return [{ level: "info", code: "type_widened", message, details: { from: "date", to: "datetime" } }];
  }
  const found = `Values are ${listed(seen, 7)}`;
  const message = impliedType(column.overrides ?? {})
    ? `${found}, and the config decides the type.`
    : `${found}, so the column is ${chosen}. ${mixedAdvice(summary, chosen)}`;
  if (temporal.length === 0) return [warning("mixed_type_evidence", message, { candidates: seen, chosen })];
  const details = { temporal_candidates: temporal, other_candidates: other, chosen };
  return [warning("temporal_conflict_widened_to_string", message, details)];
}

/** The config line for each of an undecided column's readings. */
export function rivalChoices({ type, formats: patterns }: Column): string {
  const formats = formatsOf(type, patterns);
  const choices = conventionsOf(formats).map((choice) => {
    const following = formats.filter(({ convention = choice }) => convention === choice);
    return formatsTerm(type, following) ?? [PLAIN];
  });
  return choices.map((choice) => `formats: [${choice.map(quoted).join(", ")}]`).join(" or ");
}

/**
 * Without `tokens`, it quotes no cell. `declared` are the tokens that the config's list has already, and `isOwn` is
 * whether that list is the column's own.
 */
export function nullTokenMessage(
  tokens?: readonly string[],
  declared: readonly string[] = [],
  isOwn: boolean = false,
): string {
  const shown = tokens?.map(quoted);
  const list = shown ? [...declared.map(quoted), ...shown].join(", ") : "…";
  return `${shown ? listed(shown) : "Some values"} may mean missing. If so, add nullTokens: [${list}]${isOwn ? " to its override" : ""}.`;
}

/** The messages of these issues that quote cells. */
export function cellQuotesOf(issues: readonly Issue[]): CellQuote[] {
  return issues
    .filter(({ code }) => code === "possible_null_token")
    .map(({ message }) => ({ text: message, redacted: nullTokenMessage() }));
}

/** The issues of a column, given its summary and the terms that it ended with. */
export function columnNotes(summary: ColumnSummary, column: Column): Note[] {
  const { null_count, rows_observed, leading_zeros, possible_null_tokens: tokens } = summary;
  const seen = typesSeen(summary.type_evidence);
  const notes = typeNotes(summary, column);
  const declared = column.overrides?.type;
  if (seen.length === 0 && rows_observed > 0 && (column.provisional || !column.native)) {
    const message = "Every cell is null, so the data shows no type. Declare type to choose.";
    notes.push(warning("all_null_column", message, { null_count, rows_observed }));
  }
  if (leading_zeros && !declared && column.type === "string") {
    const padded = tokens ? "" : `, or type: "${summary.padded_decimals ? "number" : "integer"}" if they are padding`;
    const message = `Some values have leading zeros, so the column is kept as string. Declare type: "string" to confirm it${padded}.`;
    notes.push(warning("leading_zeros", message, { count: leading_zeros }));
  }
  if (tokens && declared !== "string") {
    notes.push(
      warning("possible_null_token", nullTokenMessage(tokens, column.null_tokens, !!column.null_tokens), { tokens }),
    );
  }
  if (summary.integer_digits && column.type === "integer") {
    const digits = summary.integer_digits;
    const message = `Some values have ${digits} digits or more, which ${digits === 16 ? "a double" : "a 64-bit integer"} may not hold.`;
    notes.push({ level: "info", code: "large_integers", message, details: { digits } });
  }
  if (summary.possible_total_row && column.index === 0 && !declared) {
    const advice = "If it is the last row, set skipFooterRows: 1; if it is data, declare type.";
    notes.push(warning("possible_total_row", `One row is labelled like a total. ${advice}`));
  }
  if (isUndecided(column)) {
    const [code, question] = isTemporal(column.type)
      ? (["ambiguous_date_order", "the day or the month comes first"] as const)
      : (["ambiguous_number_format", "the decimal mark is a comma or a point"] as const);
    const message = `No value shows whether ${question}. Declare ${rivalChoices(column)}.`;
    notes.push(warning(code, message, { formats: column.formats }));
  } else if (summary.possible_lists && column.type === "number" && !impliedType(column.overrides ?? {})) {
    const message = `No value shows whether a comma is a decimal mark or separates a list, as in a multiple-choice answer. Declare type: "string" for lists, or type: "number".`;
    notes.push(warning("ambiguous_number_format", message, { formats: column.formats }));
  }
  return notes;
}

/** Whole numbers beside decimals are ordinary, and the user wrote each override, so reports leave both out. */
export function isRoutine({ code, details }: Issue): boolean {
  if (code === "mixed_type_evidence") return String(details.candidates) === "integer,number";
  return code.startsWith("override_");
}
