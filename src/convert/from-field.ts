import type { ColumnDeclaration, Scalar } from "../contract/declarations.js";
import { plainValue } from "../contract/declared-values.js";
import { same } from "../contract/text.js";
import { omitUndefined } from "../findings/finding.js";
import { formatsOf, valueReader } from "../values/format.js";
import { COLUMN_TYPES, isNumeric, type ColumnType } from "../values/types.js";
import type { Field } from "./descriptors.js";
import { fieldFormats, formatPropertiesOf } from "./field-format.js";
import { boundOf, inclusive, lengthOf, validDeclaration, type Lose } from "./imported.js";

type Bound = ColumnDeclaration["minimum"];

/** Types and string formats of Table Schema that a contract can check with a pattern. */
const PATTERNS = new Map<string, string>([
  ["yearmonth", "\\d{4}-(0[1-9]|1[0-2])"],
  ["uuid", "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"],
]);

/** The contract's formats, which an export saves in `flat:formats`. They are ignored if the field was edited since. */
function savedFormats(type: ColumnType, field: Field): string[] | undefined {
  const { format, trueValues, falseValues, decimalChar, groupChar, bareNumber, "flat:formats": saved } = field;
  const properties = omitUndefined({ format, trueValues, falseValues, decimalChar, groupChar, bareNumber });
  return saved && same(formatPropertiesOf(type, saved), properties) ? saved : undefined;
}

/** Converts a constraint's value, which may be in the field's format, to the plain format. */
function plain(type: ColumnType, formats: string[] | undefined, given: Scalar): Scalar {
  if (typeof given !== "string" || type === "string") return type === "string" ? String(given) : given;
  const value = valueReader(type, formatsOf(type, formats))(given);
  if (value === undefined) return given;
  if (isNumeric(type)) return boundOf(value);
  return type === "boolean" ? value === "1" : plainValue(type, given) === value ? given : value;
}

function typeOf(field: Field, lose: Lose): Pick<ColumnDeclaration, "type" | "formats" | "pattern"> {
  const { type: given = "string", format = "default" } = field;
  if (given === "any") return {};
  const type = given === "year" ? "integer" : COLUMN_TYPES.find((each) => each === given);
  if (type === undefined || type === "string") {
    const kind = type ? format : given;
    const pattern = field.constraints?.pattern === undefined ? PATTERNS.get(kind) : undefined;
    if (kind !== "default" && !pattern) lose(`${kind} is held as a string, and its values go unchecked`);
    return { type: "string", pattern };
  }
  const saved = savedFormats(type, field);
  if (saved || field.bareNumber !== false) return { type, formats: saved ?? fieldFormats(type, field, lose) };
  lose("bareNumber: false allows any text around a number, so the type is left to be inferred");
  return {};
}

/** What a Table Schema field declares, as far as a contract can express it. */
export function fieldDeclaration(field: Field, lose: Lose): Promise<ColumnDeclaration> {
  const { required, unique, minLength, maxLength, pattern, enum: given, ...rest } = field.constraints ?? {};
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, ...unknown } = rest;
  const { type, formats, pattern: implied } = typeOf(field, lose);
  const read = (value: Scalar): Scalar => plain(type ?? "string", formats, value);
  const side = (included: Bound, excluded: Bound, step: 1 | -1): Bound => {
    const bound = included ?? excluded;
    if (bound === undefined) return undefined;
    if (type === undefined) return void lose(`the bound ${bound} is left out: it needs a type`);
    const value = read(bound) as string | number;
    return included === undefined ? inclusive(type, value, step, lose) : value;
  };
  const members = given ?? field.categories;
  const exact = (member: unknown): member is Scalar =>
    typeof member === "number" ? Math.abs(member) <= Number.MAX_SAFE_INTEGER : typeof member !== "object";
  const usable = members?.length && members.every(exact) && (type !== undefined || field.type === "any");
  if (members && !usable) lose("the enum is left out: a contract cannot hold its members as they are");
  for (const name of Object.keys(unknown)) lose(`the constraint ${name} is left out`);
  if (field.rdfType !== undefined) lose("rdfType is left out", false);
  const set: ColumnDeclaration = {
    name: field["flat:name"] ?? field.name,
    type,
    formats,
    nullable: !required,
    length: lengthOf(minLength, maxLength),
    minimum: side(minimum, exclusiveMinimum, 1),
    maximum: side(maximum, exclusiveMaximum, -1),
    pattern: pattern ?? implied,
    enum: usable ? members.map(read) : undefined,
    unique: unique || undefined,
    description: field.description || (field.title === field.name ? undefined : field.title),
  };
  return validDeclaration(set, lose);
}
