import { canonicalEncoding } from "../../read/options.js";
import type { CsvwDialect } from "../model.js";
import { atomic, count, describe, flag, invalid, isFilled, isText, oneOf, type Shape } from "./kinds.js";
import type { JsonObject, Place } from "./place.js";

/**
 * The Recommendations disagree on `commentPrefix`: the vocabulary has "#" and the model has none. With none, no row
 * is dropped unasked.
 */
export const DEFAULT_DIALECT: CsvwDialect = {
  commentPrefix: null,
  delimiter: ",",
  doubleQuote: true,
  encoding: "utf-8",
  headerRowCount: 1,
  lineTerminators: ["\r\n", "\n"],
  quoteChar: '"',
  skipBlankRows: false,
  skipColumns: 0,
  skipRows: 0,
  trim: true,
};

interface Written extends Omit<CsvwDialect, "trim"> {
  header: boolean;
  skipInitialSpace: boolean;
  trim: CsvwDialect["trim"] | "true" | "false";
}

const A_STRING: string = "a string that is not empty";

const DIALECT: Shape<Written> = {
  commentPrefix: atomic(A_STRING, (value) => value === null || isFilled(value)),
  delimiter: atomic(A_STRING, isFilled, ","),
  doubleQuote: flag(true),
  encoding: (value, place) =>
    (isText(value) && canonicalEncoding(value)) || invalid(value, place, 'an encoding, such as "utf-16le"', "utf-8"),
  header: flag(true),
  headerRowCount: count(1),
  lineTerminators: (value, place) => {
    const terminators: unknown[] = [value].flat();
    if (terminators.length > 0 && terminators.every(isFilled)) return terminators;
    return invalid(value, place, `${A_STRING}, or an array of them`, DEFAULT_DIALECT.lineTerminators);
  },
  quoteChar: atomic<string | null>(`${A_STRING}, or null`, (value) => value === null || isFilled(value), '"'),
  skipBlankRows: flag(false),
  skipColumns: count(0),
  skipInitialSpace: flag(false),
  skipRows: count(0),
  trim: oneOf<Written["trim"]>([true, false, "true", "false", "start", "end"], true),
};

/** The flags that a dialect description sets. */
export async function readDialect(object: JsonObject, place: Place): Promise<Partial<CsvwDialect>> {
  const { id, common, header, skipInitialSpace, trim, ...flags } = await describe("Dialect", DIALECT, object, place);
  const dialect: Partial<CsvwDialect> = flags;
  if (header !== undefined) dialect.headerRowCount ??= Number(header);
  if (trim !== undefined) dialect.trim = trim === "true" || (trim !== "false" && trim);
  else if (skipInitialSpace !== undefined) dialect.trim = skipInitialSpace && "start";
  return dialect;
}
