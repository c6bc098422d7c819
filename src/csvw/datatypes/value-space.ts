/** Turns a cell's text into a lexical form of XML Schema; undefined when it is not a valid value. */
export type Reader = (text: string) => string | undefined;

/** The values of a built-in datatype. Each is handled as a lexical form that `read` gave, so no digit is lost. */
export interface ValueSpace {
  /** Reads text in the default format, that of XML Schema. */
  read: Reader;
  /** Reads text in `format`; undefined when the format is not valid for this datatype. */
  formatted?(format: string): Reader | undefined;
  canonical(text: string): string;
  /** Equal for equal values. */
  key(text: string): string;
  /** Compares values with `bound`: negative below it, 0 if equal, positive above, and NaN if they have no order. */
  compareWith?(bound: string): (text: string) => number;
  length?(text: string): number;
}
