/** Turns a cell's text into a lexical form of XML Schema; undefined when it spells no value. */
export type Reader = (text: string) => string | undefined;

/** The values of a built-in datatype. Each is handled as a lexical form that `read` gave, so no digit is lost. */
export interface ValueSpace {
  /** Reads the spellings of XML Schema. */
  read: Reader;
  /** Reads the spellings that a format gives; undefined when the format is not one for this datatype. */
  formatted?(format: string): Reader | undefined;
  canonical(text: string): string;
  /** Equal for equal values. */
  key(text: string): string;
  /** Orders values against `bound`: negative below it, positive above, and NaN when neither holds nor equality. */
  against?(bound: string): (text: string) => number;
  length?(text: string): number;
}
