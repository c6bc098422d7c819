// What the stored values of a leaf mean: its native type, and the text of each.
import { isUtf8 } from "node:buffer";
import type { SchemaElement } from "hyparquet";
import { quoted } from "../../findings/words.js";
import type { Native } from "../../values/native.js";
import { damaged, Refusal } from "./errors.js";
import * as texts from "./texts.js";

/** A value as its page holds it. A boolean is 0 or 1, INT64 is a bigint, and INT96 is bytes. */
export type Stored = number | bigint | Buffer;

export interface ValueType {
  native: Native;
  text(this: void, value: Stored): string;
  /** Whether its values are text that someone wrote, which may be a word for "missing". */
  isText?: boolean;
}

const UNITS = { MILLIS: ["ms", 3], MICROS: ["us", 6], NANOS: ["ns", 9] } as const;
/** No writer comes near it, and the scale is the length of every value's text. */
const MOST_DECIMAL_DIGITS = 1000;

function valueType<Value extends Stored>(
  name: string,
  type: Native["type"],
  text: (value: Value) => string,
): ValueType {
  return { native: { name, type }, text };
}

function integerType(bits: number, isSigned: boolean): ValueType {
  if (isSigned) return valueType(`int${bits}`, "integer", String);
  return valueType(`uint${bits}`, "integer", (value: number | bigint) =>
    String(typeof value === "bigint" ? BigInt.asUintN(64, value) : value >>> 0),
  );
}

function decimalType(precision: number, scale: number): ValueType {
  if (!(scale >= 0 && scale <= MOST_DECIMAL_DIGITS && precision > 0))
    throw damaged("a decimal has an impossible scale");
  return valueType(`decimal(${precision},${scale})`, scale === 0 ? "integer" : "number", (value: Stored) =>
    texts.decimalText(typeof value === "object" ? texts.signedInteger(value) : (value as number | bigint), scale),
  );
}

function clockType(kind: "time" | "timestamp", unit: keyof typeof UNITS, isUtc: boolean): ValueType {
  const [[unitName, digits], zone] = [UNITS[unit], isUtc ? "Z" : ""];
  const name = `${kind}(${unitName}${isUtc ? ",utc" : ""})`;
  return kind === "time"
    ? valueType(name, "time", (ticks: number | bigint) => texts.timeText(Number(ticks), digits) + zone)
    : valueType(name, "datetime", (ticks: bigint) => texts.timestampText(ticks, digits) + zone);
}

function textType(name: string, column: string, replacesInvalid: boolean): ValueType {
  const text = (bytes: Buffer): string => {
    const decoded = bytes.toString();
    if (replacesInvalid || !decoded.includes("\ufffd") || isUtf8(bytes)) return decoded;
    const hint = 'Write the column as binary, or set invalidBytes: "replace" to read such bytes as U+FFFD.';
    throw new Refusal(`has text that is not valid UTF-8 in the column ${quoted(column)}`, hint);
  };
  return { ...valueType(name, "string", text), isText: true };
}

function binaryType(name: string): ValueType {
  return valueType(name, "string", (bytes: Buffer) => bytes.toString("base64"));
}

/** The annotation of a leaf, where older writers have only a converted type. */
function annotationOf(element: SchemaElement): SchemaElement["logical_type"] {
  const { logical_type: logical, converted_type: converted, precision = 0, scale = 0 } = element;
  if (logical?.type) return logical;
  if (!converted) return undefined;
  const [kind, detail] = converted.split("_");
  const unit = detail as keyof typeof UNITS;
  if (kind === "INT" || kind === "UINT") return { type: "INTEGER", bitWidth: Number(detail), isSigned: kind === "INT" };
  if (kind === "TIME" || kind === "TIMESTAMP") return { type: kind, unit, isAdjustedToUTC: true };
  if (kind === "DECIMAL") return { type: kind, precision, scale };
  return { type: kind === "UTF8" ? "STRING" : kind } as SchemaElement["logical_type"];
}

/** Undefined for an annotation that is unknown, or that does not suit the way in which the values are stored. */
function annotatedType(element: SchemaElement, column: string, replacesInvalid: boolean): ValueType | undefined {
  const { type, type_length: length } = element;
  const isInteger = type === "INT32" || type === "INT64";
  const isBytes = type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY";
  const hasBytes = (count: number): boolean => type === "FIXED_LEN_BYTE_ARRAY" && length === count;
  const annotation = annotationOf(element);
  switch (annotation?.type) {
    case "STRING":
    case "ENUM":
    case "JSON":
      return isBytes ? textType(annotation.type === "JSON" ? "json" : "string", column, replacesInvalid) : undefined;
    case "BSON":
    case "GEOMETRY":
    case "GEOGRAPHY":
      return isBytes ? binaryType(annotation.type.toLowerCase()) : undefined;
    case "INTEGER":
      return isInteger ? integerType(type === "INT64" ? 64 : annotation.bitWidth, annotation.isSigned) : undefined;
    case "DECIMAL":
      return isInteger || isBytes ? decimalType(annotation.precision, annotation.scale) : undefined;
    case "DATE":
      return type === "INT32" ? valueType("date", "date", texts.dateText) : undefined;
    case "TIME":
      return isInteger ? clockType("time", annotation.unit, annotation.isAdjustedToUTC) : undefined;
    case "TIMESTAMP":
      return type === "INT64" ? clockType("timestamp", annotation.unit, annotation.isAdjustedToUTC) : undefined;
    case "UUID":
      return hasBytes(16) ? valueType("uuid", "string", texts.uuidText) : undefined;
    case "INTERVAL":
      return hasBytes(12) ? valueType("interval", "string", texts.intervalText) : undefined;
    case "FLOAT16":
      return hasBytes(2)
        ? valueType("float16", "number", (bytes: Buffer) => texts.float16Text(bytes.readUInt16LE(0)))
        : undefined;
    case "NULL":
      return valueType("null", undefined, String);
    default:
      return undefined;
  }
}

function storedType({ type, type_length: length = 0 }: SchemaElement): ValueType {
  switch (type) {
    case "BOOLEAN":
      return valueType("boolean", "boolean", (value) => (value ? "true" : "false"));
    case "INT32":
    case "INT64":
      return integerType(type === "INT32" ? 32 : 64, true);
    case "INT96":
      return valueType("timestamp(ns)", "datetime", texts.int96Text);
    case "FLOAT":
      return valueType("float", "number", texts.floatText);
    case "DOUBLE":
      return valueType("double", "number", texts.doubleText);
    case "BYTE_ARRAY":
      return binaryType("binary");
    default:
      if (type === undefined || length <= 0) throw damaged("a column has no type");
      return binaryType(`binary(${length})`);
  }
}

export function valueTypeOf(element: SchemaElement, column: string, replacesInvalid: boolean): ValueType {
  return annotatedType(element, column, replacesInvalid) ?? storedType(element);
}
