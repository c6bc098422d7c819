import { plural, quoted } from "../../findings/words.js";
import { keyText, type KeySet } from "../../rules/keys/key-set.js";
import { cellParser, type Literal, type ParsedCell } from "../cell.js";
import { inflater, valueMaker, type Inflater } from "../inflate.js";
import type { CsvwColumn } from "../model.js";
import type { Cell, CellValue, Inflated, Row, Scalar, TableColumn } from "./types.js";
import { decodedName } from "../urls.js";

interface Field extends TableColumn {
  parse(raw: string): ParsedCell;
  valueOf(literal: Literal | null): Scalar;
  inflate: Inflater;
}

function mapped<T>(value: ParsedCell["value"], convert: (literal: Literal | null) => T): T | T[] {
  return Array.isArray(value) ? value.map(convert) : convert(value);
}

class TableCell implements Cell {
  readonly value: CellValue;
  readonly datatype: string;
  readonly #parsed: ParsedCell["value"];
  readonly #inflate: Inflater;

  constructor(
    readonly rawValue: string,
    readonly rowNumber: number,
    readonly colNumber: number,
    parsed: ParsedCell["value"],
    field: Field,
  ) {
    this.value = mapped(parsed, field.valueOf);
    this.datatype = field.datatype;
    this.#parsed = parsed;
    this.#inflate = field.inflate;
  }

  get inflatedValue(): Inflated | Inflated[] {
    return mapped(this.#parsed, this.#inflate);
  }
}

class TableRow implements Row {
  readonly values: CellValue[];
  readonly #indexes: ReadonlyMap<string, number>;

  constructor(
    readonly rawValues: string[],
    readonly cells: Cell[],
    readonly rowNumber: number,
    readonly keyString: string | undefined,
    readonly errors: string[],
    indexes: ReadonlyMap<string, number>,
  ) {
    this.values = cells.map((cell) => cell.value);
    this.#indexes = indexes;
  }

  get(name: string): CellValue | undefined {
    return this.values[this.#indexes.get(name) ?? -1];
  }

  cell(name: string): Cell | undefined {
    return this.cells[this.#indexes.get(name) ?? -1];
  }
}

/** A name that comes from a title is shown as that title, not percent-encoded. */
export function describeColumn({ name, named, titles, datatype, required }: CsvwColumn): TableColumn {
  const texts = titles.map(({ value }) => value);
  return { name: named ? name : decodedName(name), titles: texts, datatype: datatype.base, required };
}

/** The column index for each name and title. A name wins over a title, and the first column over later ones. */
function indexesOf(columns: CsvwColumn[], fields: Field[]): Map<string, number> {
  const names = fields.map(({ name }, at): [string, number] => [name, at]);
  const encoded = columns.map(({ name }, at): [string, number] => [name, at]);
  const titles = fields.flatMap((field, at) => field.titles.map((title): [string, number] => [title, at]));
  return new Map([...names, ...encoded, ...titles].reverse());
}

function keyOf(value: ParsedCell["value"]): string {
  const keys = mapped(value, (literal) => literal?.key ?? "");
  return typeof keys === "string" ? keys : JSON.stringify(keys);
}

/** Makes the rows of a table, in order. `seen` collects their primary keys. */
export async function rowMaker(
  columns: CsvwColumn[],
  primaryKey: string[],
  seen: KeySet,
): Promise<(rawValues: string[], rowNumber: number) => Row> {
  const fields: Field[] = [];
  for (const column of columns) {
    const { base } = column.datatype;
    const [parse, inflate] = [await cellParser(column, { percents: true }), await inflater(base)];
    fields.push({ ...describeColumn(column), parse, inflate, valueOf: valueMaker(base) });
  }
  const indexes = indexesOf(columns, fields);
  const keyAt = primaryKey.flatMap((name) => indexes.get(name) ?? []);
  const keyNames = keyAt.map((at) => quoted(fields[at]!.name)).join(", ");
  return (rawValues, rowNumber) => {
    const errors: string[] = [];
    if (rawValues.length !== fields.length)
      errors.push(`Row ${rowNumber}: it has ${plural(rawValues.length, "cell")}, not ${fields.length}.`);
    const parsed: ParsedCell["value"][] = [];
    const cells = fields.map((field, at) => {
      const raw = rawValues[at] ?? "";
      const { value, errors: problems } = field.parse(raw);
      for (const { message } of problems) errors.push(`Row ${rowNumber}, column ${quoted(field.name)}: ${message}.`);
      parsed.push(value);
      return new TableCell(raw, rowNumber, at + 1, value, field);
    });
    const key = keyAt.length > 0 ? keyText(keyAt.map((at) => keyOf(parsed[at]!))) : undefined;
    const first = key === undefined ? undefined : seen.add(key, 0, 0, rowNumber);
    if (first) errors.push(`Row ${rowNumber}: the primary key (${keyNames}) is a duplicate of row ${first.row}.`);
    return new TableRow(rawValues, cells, rowNumber, key, errors, indexes);
  };
}
