// Writes the notes of an export, which are its losses and how to load it, into its text, as its format allows.
import { escaped, visible } from "../../findings/visible.js";
import { MARKER, type ExportFormat } from "./target.js";

/** Gives the text that takes the place of the marker. Each line is free of control characters. */
type NoteWriter = (lines: string[]) => string;

function lineComments(prefix: string): NoteWriter {
  return (lines) => [MARKER, ...["", ...lines].map((line) => `${prefix} ${line}`.trimEnd())].join("\n");
}

/** JSON has no comments, and a strict validator refuses an unknown key, so the notes join the marker's string. */
const insideJsonString: NoteWriter = (lines) => JSON.stringify([MARKER, "", ...lines].join("\n")).slice(1, -1);

/** With `>` escaped, nothing can end the comment. */
const insideHtmlComment: NoteWriter = (lines) => [MARKER, ...lines].join("\n").replaceAll(">", "&gt;");

const WRITERS: Record<ExportFormat, NoteWriter> = {
  "json-schema": insideJsonString,
  csvw: insideJsonString,
  "table-schema": insideJsonString,
  postgres: lineComments("--"),
  duckdb: lineComments("--"),
  sqlite: lineComments("--"),
  typescript: lineComments("//"),
  zod: lineComments("//"),
  odcs: lineComments("#"),
  dbt: lineComments("#"),
  "dbt-seed": lineComments("#"),
  markdown: insideHtmlComment,
};

/** YAML forbids these two even in a comment. */
const NONCHARACTERS = /[\ufffe\uffff]/g;

export function lossesHeading(format: ExportFormat): string {
  return `What ${format} cannot express:`;
}

/** Each paragraph is a list of lines. They go right after the marker, which comes before any text from the contract. */
export function withNotes(text: string, format: ExportFormat, paragraphs: readonly string[][]): string {
  const lines = paragraphs.filter((each) => each.length > 0).flatMap((each, at) => (at === 0 ? each : ["", ...each]));
  if (lines.length === 0) return text;
  const safe = lines.map((line) => visible(line).replace(NONCHARACTERS, escaped));
  return text.replace(MARKER, () => WRITERS[format](safe));
}
