/*
 * The objects that a row describes: sections 4.3 to 4.5 of Generating JSON from Tabular Data. They are built as
 * text, because a JavaScript number would lose digits.
 */
import type { Literal } from "../cell.js";
import { compactUrl, RDF_TYPE } from "../context.js";
import type { CsvwColumn } from "../model.js";
import type { Statement } from "../statements.js";
import { literalsOf } from "../templates.js";
import { decodedName } from "../urls.js";

interface Subject {
  id: string | undefined;
  statements: Statement[];
  parent?: Subject;
  children?: Map<Statement, Subject>;
}

const NUMBER = /^(?:\+|(-))?0*(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/;
const TYPE = '"@type"';

/** JSON has no `+1`, `01`, `.5` or `1.`. It has no `NaN` or `INF` either, so those stay strings. */
function literalText({ kind, text }: Literal): string {
  if (kind === "boolean") return String(text === "true" || text === "1");
  const parts = kind === "number" && NUMBER.exec(text);
  if (!parts) return JSON.stringify(text);
  const [, sign = "", whole, fraction, exponent = ""] = parts;
  return `${sign}${whole || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}

function subjectsOf(statements: Statement[]): Map<string | undefined, Subject> {
  const subjects = new Map<string | undefined, Subject>();
  for (const statement of statements) {
    const { column, aboutUrl: id, value, valueUrl } = statement;
    if (!subjects.has(id)) subjects.set(id, { id, statements: [] });
    if (column.suppressOutput) continue;
    if (value !== null || valueUrl !== undefined) subjects.get(id)!.statements.push(statement);
  }
  for (const subject of subjects.values()) if (subject.statements.length === 0) subjects.delete(subject.id);
  return subjects;
}

/** A subject that exactly one cell points at moves into that cell, unless that would close a loop. */
function nest(subjects: Map<string | undefined, Subject>, statements: Statement[]): void {
  const uses = new Map<string | undefined, number>();
  for (const { valueUrl } of statements) uses.set(valueUrl, (uses.get(valueUrl) ?? 0) + 1);
  for (const subject of subjects.values()) {
    for (const statement of subject.statements) {
      const { valueUrl } = statement;
      const child = valueUrl !== undefined && uses.get(valueUrl) === 1 && subjects.get(valueUrl);
      if (!child) continue;
      let root = subject;
      while (root.parent) root = root.parent;
      if (root === child) continue;
      child.parent = subject;
      (subject.children ??= new Map()).set(statement, child);
    }
  }
}

export class ObjectWriter {
  /** Caches each column's property name, which rarely differs from row to row. */
  private readonly names = new Map<CsvwColumn, { url: string | undefined; text: string }>();

  /** The root objects of a row. */
  describe(statements: Statement[]): string[] {
    const subjects = subjectsOf(statements);
    if (subjects.size > 1) nest(subjects, statements);
    return [...subjects.values()].filter(({ parent }) => !parent).map((subject) => this.objectText(subject));
  }

  private nameOf({ column, propertyUrl: url }: Statement): string {
    const known = this.names.get(column);
    if (known && known.url === url) return known.text;
    const name = url === undefined ? decodedName(column.name) : url === RDF_TYPE ? "@type" : compactUrl(url);
    const text = JSON.stringify(name);
    this.names.set(column, { url, text });
    return text;
  }

  private objectText({ id, statements, children }: Subject): string {
    const pairs = new Map<string, string | string[]>();
    if (id !== undefined) pairs.set('"@id"', JSON.stringify(id));
    for (const statement of statements) {
      const { value, valueUrl } = statement;
      const name = this.nameOf(statement);
      const child = children?.get(statement);
      let text: string | string[];
      if (child) text = this.objectText(child);
      else if (valueUrl !== undefined) text = JSON.stringify(name === TYPE ? compactUrl(valueUrl) : valueUrl);
      else text = Array.isArray(value) ? literalsOf(value).map(literalText) : literalText(value!);
      if (text.length === 0) continue;
      const earlier = pairs.get(name);
      pairs.set(name, earlier === undefined ? text : [earlier, text].flat());
    }
    let members = "";
    for (const [name, text] of pairs) {
      members += `${members && ", "}${name}: ${typeof text === "string" ? text : `[${text.join(", ")}]`}`;
    }
    return `{${members}}`;
  }
}
