import { visible } from "./visible.js";

/** GitHub finds mentions, references, emoji, links and maths after it has undone escapes, but never in code. */
const LIVE = /[@$]|#\w|gh-\d|:[\w+-]+:|:\/\/|www\.|\b[\da-f]{7,40}\b/i;
/** A commit that ends a sentence. The full stop stays out of the code, so that the commit can be copied. */
const COMMIT_AT_END = /^[\da-f]{7,40}\.$/;
/** An underscore after a letter opens no emphasis, so it stays as it is. */
const MARKUP = /[\\`*[\]<>&~|]|(?<![\p{L}\p{N}])_/gu;
/** Parsers disagree on a pipe after a backslash, and a runner reads `##[` even in code: both go between spans. */
const OUTSIDE_CODE = /(\||(?<=##(?:vso)?)\[)/;

function span(text: string): string {
  if (text === "") return "";
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0) + 1);
  const pad = /^[` ]|[` ]$/.test(text) && /[^ ]/.test(text) ? " " : "";
  return `${fence}${pad}${text}${pad}${fence}`;
}

/** Any text as code, safe in a table's cell. */
export function code(text: string): string {
  return visible(text)
    .split(OUTSIDE_CODE)
    .map((part, at) => (at % 2 === 1 ? `\\${part}` : span(part)))
    .join("");
}

/** Any text as itself, safe in a table's cell. It must not start a line. */
export function literal(text: string): string {
  return visible(text).replace(/[^ ]+/g, (word) => {
    if (COMMIT_AT_END.test(word)) return `${code(word.slice(0, -1))}.`;
    return LIVE.test(word) ? code(word) : word.replace(MARKUP, "\\$&");
  });
}

/** `marks` must match between spaces or punctuation only, since two spans that touch would read as one. */
function withCode(text: string, marks: RegExp): string {
  return text
    .split(marks)
    .map((part, at) => (at % 2 === 1 ? code(part) : literal(part)))
    .join("");
}

/** A sentence of this tool's, in which backticks mark a command or a config line. */
export function prose(text: string): string {
  return withCode(text, /(?<=^| )`([^`]+)`(?=[.,:;]?(?: |$))/);
}

/** A finding's message, with the names of columns as code so that they stand out. */
export function withNames(message: string, column: string | undefined): string {
  const lead = column && message.startsWith(`${column}: `) ? column : "";
  return code(lead) + withCode(message.slice(lead.length), /(?<=^| )"(?! )([^"\\]+)(?<! )"(?=[.,:;]?(?: |$))/);
}
