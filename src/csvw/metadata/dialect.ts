import { canonicalEncoding } from "../../input/csv/options.js";
import type { CsvwDialect } from "../model.js";
import {
  COUNT,
  describe,
  FILLED,
  FILLED_OR_NULL,
  FLAG,
  invalid,
  isFilled,
  isText,
  oneOf,
  type Kinds,
} from "./kinds.js";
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

/** `trim` is true in a dialect that omits it, but false in the dialect that the vocabulary gives a table with none. */
export const NO_DIALECT: Partial<CsvwDialect> = { trim: false };

interface Written extends Omit<CsvwDialect, "trim"> {
  header: boolean;
  skipInitialSpace: boolean;
  trim: CsvwDialect["trim"] | "true" | "false";
}

const DIALECT: Kinds<Written> = {
  commentPrefix: FILLED_OR_NULL,
  delimiter: FILLED,
  doubleQuote: FLAG,
  encoding: (value, place) =>
    (isText(value) && canonicalEncoding(value)) || invalid(value, place, 'an encoding, such as "utf-16le"'),
  header: FLAG,
  headerRowCount: COUNT,
  lineTerminators: (value, place) => {
    const terminators: unknown[] = [value].flat();
    if (terminators.length > 0 && terminators.every(isFilled)) return terminators;
    return invalid(value, place, "a string that is not empty, or an array of them");
  },
  quoteChar: FILLED_OR_NULL,
  skipBlankRows: FLAG,
  skipColumns: COUNT,
  skipInitialSpace: FLAG,
  skipRows: COUNT,
  trim: oneOf<Written["trim"]>([true, false, "true", "false", "start", "end"]),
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
