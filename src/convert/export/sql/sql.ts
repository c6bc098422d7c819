import { same } from "../../../contract/text.js";
import { labelOf, uniqueKeysOf, type Column, type Contract } from "../../../contract/document.js";
import { visible } from "../../../findings/visible.js";
import { listed, quoted } from "../../../findings/words.js";
import { isNumeric, PLAIN, type ColumnType } from "../../../values/types.js";
import { checkConstraints } from "../checks/constraints.js";
import { linkOf, storageOf, type Cycles, type Storage } from "./keys.js";
import { columnNames, identifier, tableName, type NameRules } from "./names.js";
import { MARKER, type ExportContext, type SqlFormat } from "../target.js";
import { canonicalBound, columnsNamed, fieldName, isNotNullInTable, memberValues, TYPES } from "../columns.js";

export interface SqlColumn extends Storage {
  /** In quotes. */
  name: string;
  /** Whether it is part of a primary or unique key. */
  keyed: boolean;
  lose(message: string): void;
}

export interface Engine {
  id: SqlFormat;
  names: NameRules;
  cycles: Cycles;
  mostColumns?: number;
  /** The type for datetimes that may have a zone, where the usual one would drop it. */
  zonedType?: string;
  /** The type for numbers that may be NaN, where the usual one would make it null. */
  nanType?: string;
  /** Refuses values that the SQL type accepts and the contract's type does not. Also reports the type's losses. */
  guard(column: SqlColumn): string | undefined;
  text(text: string): string;
  /** A value that is not a string, from the text that `valueReader` gives for it. */
  literal(value: string, column: SqlColumn): string;
  /** The column as it is compared with a literal, if not just its name. */
  operand?(column: SqlColumn): string;
  /** The condition for a bound, where a plain comparison would be wrong. */
  bound?(column: SqlColumn, operator: ">=" | "<=", value: string): string | undefined;
  matches?(name: string, pattern: string): string | undefined;
  /** The argument of COMMENT ON. Without it, descriptions are comments inside the statement. */
  comment?(text: string): string;
  before?(contract: Contract): string[];
  tableOptions?(contract: Contract): string;
}

/** A literal for an engine that has boolean, date and time types. A time with no zone counts as UTC. */
export function typedLiteral(value: string, { kind, zoned }: Storage): string {
  if (kind === "boolean") return value === "1" ? "TRUE" : "FALSE";
  if (kind === "time") return `TIME '${value}'`;
  if (kind !== "date" && kind !== "datetime") return value;
  const [day, time] = value.split("T");
  if (kind === "date" && !time) return `DATE '${day}'`;
  const moment = `${day} ${time ?? "00:00:00"}`;
  return zoned ? `TIMESTAMPTZ '${moment}+00'` : `TIMESTAMP '${moment}'`;
}

function typeName({ kind, zoned, nan }: Storage, engine: Engine): string {
  return (kind === "datetime" && zoned && engine.zonedType) || (nan && engine.nanType) || TYPES[kind][engine.id];
}

function textChecks({ type, length, pattern }: Column, sql: SqlColumn, engine: Engine): string[] {
  if (type !== "string" || sql.kind !== "string") {
    if (length || pattern !== undefined) sql.lose("a length or pattern, on a column that is not held as a string");
    return [];
  }
  const matches = pattern === undefined ? undefined : engine.matches?.(sql.name, pattern);
  if (pattern !== undefined && !matches) sql.lose(`the pattern ${visible(pattern)}`);
  return [
    length?.min === undefined ? [] : `length(${sql.name}) >= ${length.min}`,
    length?.max === undefined ? [] : `length(${sql.name}) <= ${length.max}`,
    matches ?? [],
  ].flat();
}

function valueChecks(column: Column, sql: SqlColumn, engine: Engine): string[] {
  const type: ColumnType = sql.kind === "long" || sql.kind === "huge" ? "integer" : sql.kind;
  if (type !== column.type) {
    sql.lose(`the type ${column.type}: it is held as ${type}, like the column that it refers to`);
  }
  const operand = engine.operand?.(sql) ?? sql.name;
  const checks = (["minimum", "maximum"] as const).flatMap((side) => {
    const operator = side === "minimum" ? ">=" : "<=";
    const value = canonicalBound({ ...column, type }, side);
    if (value === undefined && column[side] !== undefined) sql.lose(`the bound ${column[side]}`);
    if (value === undefined) return [];
    return engine.bound?.(sql, operator, value) ?? `${operand} ${operator} ${engine.literal(value, sql)}`;
  });
  if (!column.enum) return checks;
  const members = memberValues({ ...column, type })
    // PostgreSQL text cannot hold a NUL, so no row could equal such a member.
    .filter((value) => engine.id !== "postgres" || !value.includes("\0"))
    .map((value) => (type === "string" ? engine.text(value) : engine.literal(value, sql)));
  return [...checks, members.length > 0 ? `${operand} IN (${members.join(", ")})` : `${sql.name} IS NULL`];
}

function loseFormats({ type, formats = [PLAIN] }: Column, sql: SqlColumn, engine: Engine): void {
  const others = formats.filter((format) => format !== PLAIN);
  if (others.length > 0) {
    const plain = isNumeric(type) ? "plain numbers" : type === "boolean" ? "true and false" : "ISO 8601";
    sql.lose(`the spelling ${listed(others.map(quoted))}: convert to ${plain} when loading`);
  }
  if (!sql.zoned || !engine.zonedType) return;
  if (sql.kind === "time") sql.lose("a zone on a time is dropped: convert any to UTC when loading");
  else sql.lose("that a datetime with no zone is in UTC: SET TimeZone = 'UTC' when loading");
}

function definition(contract: Contract, column: Column, sql: SqlColumn, engine: Engine): string {
  const required = isNotNullInTable(contract, column, sql.lose);
  loseFormats(column, sql, engine);
  const checks = [engine.guard(sql) ?? [], textChecks(column, sql, engine), valueChecks(column, sql, engine)].flat();
  return (
    `${sql.name} ${typeName(sql, engine)}${required ? " NOT NULL" : ""}` +
    checks.map((check) => `${checks.length > 1 ? "\n    " : " "}CHECK (${check})`).join("")
  );
}

function keyClauses(contract: Contract, engine: Engine, context: ExportContext): string[] {
  const list = (table: Contract, columns: Column[]): string => {
    const names = columnNames(table.columns.map(fieldName), engine.names);
    return `(${columns.map((column) => identifier(names[table.columns.indexOf(column)]!)).join(", ")})`;
  };
  const held = (table: Contract, columns: Column[]): string =>
    columns.map((column) => typeName(storageOf(table, column, engine.cycles, context), engine)).join();
  const clauses = uniqueKeysOf(contract).map(
    (key, at) =>
      `${at === 0 && contract.primary_key ? "PRIMARY KEY" : "UNIQUE"} ${list(contract, columnsNamed(contract, key))}`,
  );
  for (const key of contract.foreign_keys ?? []) {
    const link = linkOf(contract, key, engine.cycles, context);
    if (typeof link === "object" && held(contract, link.from) === held(link.parent, link.to)) {
      const parent = identifier(tableName(link.parent.dataset, engine.names));
      // A row may refer to one further down the file.
      const deferred = link.parent.dataset === contract.dataset ? " DEFERRABLE INITIALLY DEFERRED" : "";
      clauses.push(
        `FOREIGN KEY ${list(contract, link.from)} REFERENCES ${parent} ${list(link.parent, link.to)}${deferred}`,
      );
    } else {
      const reason = typeof link === "string" ? link : "another key gives its columns other types";
      const target = `${key.references.dataset} (${key.references.columns.join(", ")})`;
      context.lose(`the foreign key to ${target}: ${reason}`, key.columns.join(", "));
    }
  }
  return clauses;
}

/** CREATE TABLE, named after the dataset, and its comments. */
export function createTable(contract: Contract, context: ExportContext, engine: Engine): string {
  const table = identifier(tableName(contract.dataset, engine.names));
  if (table !== identifier(contract.dataset)) context.lose(`the dataset's name: the table is ${table}`);
  if (contract.columns.length > (engine.mostColumns ?? Infinity)) {
    context.lose(`more than ${engine.mostColumns} columns: the table will be refused`);
  }
  const { null_tokens: tokens } = contract.profile;
  if (tokens.length > 0) context.lose(`${listed(tokens.map(quoted))} for null: tell the loader`);
  const comments: string[] = [];
  /** Returns the lines that go above the thing described. */
  const describe = (subject: string, text: string | undefined): string[] => {
    const lines = text ? text.trimEnd().split(/\r?\n/).map(visible) : [];
    if (!engine.comment) return lines.map((line) => `  -- ${line}`.trimEnd());
    if (text) comments.push(`COMMENT ON ${subject} IS ${engine.comment(lines.join("\n"))};`);
    return [];
  };
  const about = describe(`TABLE ${table}`, contract.description);
  const names = columnNames(contract.columns.map(fieldName), engine.names);
  const keyed = new Set(uniqueKeysOf(contract).flat());
  const stored = (column: Column): Storage & { name: string } => ({
    ...storageOf(contract, column, engine.cycles, context),
    name: identifier(names[contract.columns.indexOf(column)]!),
  });
  const columns = contract.columns.map((column, at) => {
    const sql: SqlColumn = {
      ...stored(column),
      keyed: keyed.has(labelOf(column)),
      lose: (message) => context.lose(message, labelOf(column)),
    };
    if (column.null_tokens && !same(column.null_tokens, tokens))
      sql.lose(`${listed(column.null_tokens.map(quoted)) || "no word"} for null in this column: tell the loader`);
    if (names[at] !== fieldName(column)) sql.lose(`this name: the column is ${sql.name}`);
    const above = describe(`COLUMN ${table}.${sql.name}`, column.description);
    return [...above, `  ${definition(contract, column, sql, engine)}`].join("\n");
  });
  const clauses = [
    ...keyClauses(contract, engine, context),
    ...checkConstraints(contract, engine, stored, context.lose),
  ];
  return [
    `-- ${MARKER}`,
    ...(engine.before?.(contract) ?? []),
    `CREATE TABLE ${table} (`,
    ...(about.length > 0 ? [...about, ""] : []),
    [...columns, ...clauses.map((clause) => `  ${clause}`)].join(",\n"),
    `)${engine.tableOptions?.(contract) ?? ""};`,
    ...comments,
    "",
  ].join("\n");
}
