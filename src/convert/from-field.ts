/* What a field of a Table Schema declares. */
import type { ColumnDeclaration, Scalar } from "../contract/declarations.js";
import { boundValue, plainValue } from "../contract/declared-values.js";
import { textLiteral } from "../rules/checks/language/print.js";
import { compareValues, formatsOf, valueReader } from "../values/format.js";
import { isNumeric, type ColumnType } from "../values/types.js";
import type { Field } from "./descriptors.js";
import { fieldType, type FieldType } from "./field-type.js";
import { boundOf, exclusiveBound, lengthOf, validDeclaration, withPatterns, type ColumnImport } from "./imported.js";
import { fromXsdPattern } from "./xsd-pattern.js";

type Bound = ColumnDeclaration["minimum"];

/** The length of these is a count of items. */
const COLLECTIONS = ["array", "object", "list", "geojson"];
/** These can write one value in several ways. */
const UNCANONICAL = [...COLLECTIONS, "duration", "geopoint"];

/** Converts a constraint's value, which may be in the field's format, to the plain format. */
function plain({ type = "string", formats }: FieldType, given: Scalar): Scalar {
  if (typeof given !== "string" || type === "string") return type === "string" ? String(given) : given;
  const value = valueReader(type, formatsOf(type, formats))(given);
  if (value === undefined) return given;
  if (isNumeric(type)) return boundOf(value);
  return type === "boolean" ? value === "1" : plainValue(type, given) === value ? given : value;
}

/** Of several bounds on one side, the one that allows least. */
function tightest(type: ColumnType, bounds: readonly Bound[], step: 1 | -1): Bound {
  return bounds.reduce((best, bound) => {
    if (best === undefined || bound === undefined) return best ?? bound;
    const [a, b] = [boundValue(type, bound), boundValue(type, best)];
    return a !== undefined && b !== undefined && compareValues(type, a, b) * step > 0 ? bound : best;
  }, undefined);
}

function boundOn(side: "minimum" | "maximum", field: Field, typed: FieldType, column: ColumnImport): Bound {
  const [step, operator] = side === "minimum" ? ([1, ">"] as const) : ([-1, "<"] as const);
  const { [side]: included, [step === 1 ? "exclusiveMinimum" : "exclusiveMaximum"]: excluded } =
    field.constraints ?? {};
  const { type } = typed;
  const given = [included, excluded as Bound].map((bound, isExclusive): Bound => {
    if (bound === undefined) return undefined;
    // Months of four-digit years sort as their text does.
    if (field.type === "yearmonth" && /^\d{4}-\d\d$/.test(String(bound)))
      return void column.demand((name) => `${name} ${operator}${isExclusive ? "" : "="} ${textLiteral(String(bound))}`);
    if (type === undefined || type === "string")
      return void column.lose(`the bound ${bound} is left out: it needs a column of numbers, dates or times`);
    const value = plain(typed, bound) as string | number;
    return isExclusive ? exclusiveBound(type, value, step, column) : value;
  });
  return type && tightest(type, [...given, typed[side]], step);
}

/** A value must be in both lists, where a field has both. */
function listedValues({ constraints, categories }: Field, typed: FieldType): unknown[] | undefined {
  const members = constraints?.enum;
  if (!members?.length || !categories?.length) return members?.length ? members : (categories ?? members);
  const key = (member: unknown): unknown => (typeof member === "object" ? member : plain(typed, member as Scalar));
  const known = new Set(categories.map(key));
  return members.filter((member) => known.has(key(member)));
}

function membersOf(field: Field, typed: FieldType, { lose }: ColumnImport): Scalar[] | undefined {
  const members = listedValues(field, typed);
  if (!members) return typed.enum;
  const isExact = (member: unknown): member is Scalar =>
    typeof member === "number" ? Math.abs(member) <= Number.MAX_SAFE_INTEGER : typeof member !== "object";
  // A null is held against `required` alone.
  const values = members.filter((member) => member !== null && (member !== "" || typed.type === "string"));
  if (values.length > 0 && values.every(isExact) && typed.type !== undefined && !typed.enum)
    return values.map((member) => plain(typed, member));
  lose("the enum is left out: a contract cannot hold its members as they are");
  return typed.enum;
}

/** What a Table Schema field declares, as far as a contract can express it. */
export async function fieldDeclaration(field: Field, column: ColumnImport): Promise<ColumnDeclaration> {
  const { lose, isOwnExport } = column;
  const { required, unique, minLength, maxLength, pattern, enum: members, ...rest } = field.constraints ?? {};
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, ...unknown } = rest;
  const typed = fieldType(field, column);
  const { type: given = "any" } = field;
  const length = lengthOf(minLength, maxLength);
  const countsItems = COLLECTIONS.includes(given);
  if (length && countsItems) lose("minLength and maxLength are left out: they count items");
  if ((unique || members) && UNCANONICAL.includes(given)) lose("its values compare as they are written");
  for (const name of Object.keys(unknown)) lose(`the constraint ${name} is left out`);
  if (field.arrayItem !== undefined) lose("arrayItem is left out");
  if (field.rdfType !== undefined) lose("rdfType is left out", false);
  const set: ColumnDeclaration = {
    name: field["flat:name"] ?? field.name,
    type: typed.type,
    formats: typed.formats,
    nullable: !required,
    length: countsItems ? undefined : length,
    minimum: boundOn("minimum", field, typed, column),
    maximum: boundOn("maximum", field, typed, column),
    pattern: pattern === undefined || isOwnExport ? pattern : fromXsdPattern(pattern, lose),
    enum: membersOf(field, typed, column),
    unique: unique || undefined,
    description: field.description || (field.title === field.name ? undefined : field.title),
  };
  return withPatterns(await validDeclaration(set, lose), typed.pattern, column);
}
