// A file's schema, as the columns of a table. Values are stored by leaf, each with two levels: the definition level
// says how many of the optional and repeated fields above it are there, and the repetition level which list goes on.
import type { SchemaElement } from "hyparquet";
import { normalHeader } from "../../stats/headers.js";
import type { Native } from "../../values/native.js";
import { damaged, Refusal } from "./errors.js";
import { MOST_DEPTH } from "./limits.js";
import { valueTypeOf, type ValueType } from "./value-types.js";

export interface Leaf extends ValueType {
  kind: "leaf";
  /** Its place among the chunks of a row group. */
  index: number;
  /** The column that it belongs to, for messages. */
  column: string;
  element: SchemaElement;
  /** The least definition level at which it is not null. */
  definedAt: number;
  /** How many lists it lies in, which is its highest repetition level. */
  repetitions: number;
  /** Whether it lies in a struct, list or map. */
  isNested: boolean;
}

interface Struct {
  kind: "struct";
  definedAt: number;
  fields: { name: string; shape: Shape }[];
  /** Its fields are the parts of one encoded value. */
  isVariant: boolean;
}

/** It has items from the definition level after `definedAt`. */
interface List {
  kind: "list";
  definedAt: number;
  /** The repetition level of each item but the first. */
  repeatsAt: number;
  /** Set for a map. */
  key?: Shape;
  item: Shape;
}

export type Shape = Leaf | Struct | List;

export interface Column {
  header: string;
  native: Native;
  shape: Shape;
  leaves: Leaf[];
}

interface Field {
  element: SchemaElement;
  children: Field[];
}

/** Where a field lies: the levels of its parent, and the dotted name so far. */
interface Place {
  definedAt: number;
  repetitions: number;
  column: string;
  isNested: boolean;
}

/** The footer lists the fields depth first. */
function fieldTree(elements: readonly SchemaElement[]): Field {
  let next = 0;
  const read = (depth: number): Field => {
    const element = elements[next++];
    if (!element) throw damaged("its schema is incomplete");
    if (depth > MOST_DEPTH)
      throw new Refusal(`has a schema deeper than the limit of ${MOST_DEPTH} levels`, "Write it with flatter columns.");
    const children: Field[] = [];
    while (children.length < (element.num_children ?? 0)) children.push(read(depth + 1));
    return { element, children };
  };
  const root = read(0);
  if (next < elements.length) throw damaged("its schema has fields that belong nowhere");
  return root;
}

function annotatedAs({ element }: Field, name: string): boolean {
  return element.logical_type?.type === name || element.converted_type === name;
}

function isRepeated({ element }: Field): boolean {
  return element.repetition_type === "REPEATED";
}

/** A group with no leaf below it stores nothing. */
function hasValues({ element, children }: Field): boolean {
  return children.length > 0 ? children.some(hasValues) : element.type !== undefined;
}

/** Follows the format's rules for lists and maps, those for the layouts of older writers included. */
function shapeReader(replacesInvalid: boolean): (field: Field, parent: Place) => Shape {
  let leaves = 0;
  const inList = (place: Place): Place => ({
    ...place,
    definedAt: place.definedAt + 1,
    repetitions: place.repetitions + 1,
    isNested: true,
  });
  const list = ({ definedAt, repetitions }: Place, item: Shape, key?: Shape): List => {
    return { kind: "list", definedAt, repeatsAt: repetitions + 1, key, item };
  };

  function shapeOf(field: Field, parent: Place): Shape {
    if (isRepeated(field)) return list(parent, valueOf(field, inList(parent)));
    const isOptional = field.element.repetition_type === "OPTIONAL";
    return valueOf(field, { ...parent, definedAt: parent.definedAt + Number(isOptional) });
  }

  function collectionOf(field: Field, repeated: Field, place: Place): Shape | undefined {
    const [inner, [first, second, third]] = [inList(place), repeated.children];
    if (annotatedAs(field, "LIST")) {
      const wrapsItem = first && !second && !isRepeated(first);
      const isItem = !wrapsItem || ["array", `${field.element.name}_tuple`].includes(repeated.element.name);
      return list(place, isItem ? valueOf(repeated, inner) : shapeOf(first, inner));
    }
    if (!first || third || !(annotatedAs(field, "MAP") || annotatedAs(field, "MAP_KEY_VALUE"))) return undefined;
    const key = shapeOf(first, inner);
    return second ? list(place, shapeOf(second, inner), key) : list(place, key);
  }

  /** One value of a field that is there. */
  function valueOf(field: Field, place: Place): Shape {
    const { element } = field;
    if (field.children.length === 0)
      return {
        kind: "leaf",
        index: leaves++,
        element,
        ...place,
        ...valueTypeOf(element, place.column, replacesInvalid),
      };
    const children = field.children.filter(hasValues);
    const collection = children.length === 1 && isRepeated(children[0]!) && collectionOf(field, children[0]!, place);
    if (collection) return collection;
    const isVariant = annotatedAs(field, "VARIANT");
    const fields = children.map((child) => {
      const { name } = child.element;
      const column = place.repetitions > 0 || isVariant ? place.column : `${place.column}.${name}`;
      return { name, shape: shapeOf(child, { ...place, column, isNested: true }) };
    });
    return { kind: "struct", definedAt: place.definedAt, fields, isVariant };
  }
  return shapeOf;
}

export function leavesOf(shape: Shape): Leaf[] {
  if (shape.kind === "leaf") return [shape];
  if (shape.kind === "struct") return shape.fields.flatMap((field) => leavesOf(field.shape));
  return [...(shape.key ? leavesOf(shape.key) : []), ...leavesOf(shape.item)];
}

function nativeName(shape: Shape): string {
  if (shape.kind === "leaf") return shape.native.name;
  if (shape.kind === "list")
    return shape.key ? `map<${nativeName(shape.key)},${nativeName(shape.item)}>` : `list<${nativeName(shape.item)}>`;
  if (shape.isVariant) return "variant";
  // The characters that give a native type its structure are escaped as in a URL.
  const label = (name: string): string => name.replace(/[%,:<>()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `struct<${shape.fields.map((field) => `${label(field.name)}:${nativeName(field.shape)}`).join(",")}>`;
}

function flattened(name: string, shape: Shape): Column[] {
  if (shape.kind === "struct" && !shape.isVariant)
    return shape.fields.flatMap((field) => flattened(`${name}.${field.name}`, field.shape));
  const native: Native = shape.kind === "leaf" ? shape.native : { name: nativeName(shape), type: "string" };
  return [{ header: normalHeader(name), native, shape, leaves: leavesOf(shape) }];
}

/** Each field of a struct is a column. A list or map is one column, whatever it holds. */
export function columnsOf(elements: readonly SchemaElement[], replacesInvalid: boolean): Column[] {
  const shapeOf = shapeReader(replacesInvalid);
  return fieldTree(elements)
    .children.filter(hasValues)
    .flatMap((field) => {
      const { name } = field.element;
      return flattened(name, shapeOf(field, { definedAt: 0, repetitions: 0, column: name, isNested: false }));
    });
}
