/* CSVW metadata once it is checked and normalised: URLs are absolute, and defaults and inheritance are applied. */
import type { Finding, Json } from "../findings/finding.js";
import type { Input } from "../input/input.js";

/** Reports a warning, or an error that does not stop processing. One that does is thrown as a `FileError`. */
export type Tell = (finding: Finding) => void;

export interface NumberFormat {
  pattern?: string;
  decimalChar?: string;
  groupChar?: string;
}

/** A datatype description. Facets are as the metadata gives them, `minimum` and `maximum` as the inclusive ones. */
export interface Datatype {
  /** The name of a built-in datatype, as written: `string`, `number`, `gMonthDay`, … */
  base: string;
  id?: string;
  format?: string | NumberFormat;
  length?: number;
  minLength?: number;
  maxLength?: number;
  minInclusive?: string | number;
  maxInclusive?: string | number;
  minExclusive?: string | number;
  maxExclusive?: string | number;
}

/** Notes and common properties as normalised JSON-LD, under their names as written. */
export interface Annotated {
  id?: string;
  notes: Json[];
  common: [name: string, value: Json][];
}

export interface Inherited {
  aboutUrl?: string;
  propertyUrl?: string;
  valueUrl?: string;
  datatype: Datatype;
  default: string;
  lang: string;
  null: string[];
  ordered: boolean;
  required: boolean;
  separator: string | null;
  textDirection: string;
}

export interface CsvwColumn extends Inherited, Annotated {
  /** Its `name`, or else the default: the percent-encoded title, or `_col.N`. */
  name: string;
  /** Whether the metadata gave `name`. */
  named: boolean;
  titles: { value: string; language: string }[];
  virtual: boolean;
  suppressOutput: boolean;
}

export interface CsvwDialect {
  commentPrefix: string | null;
  delimiter: string;
  doubleQuote: boolean;
  encoding: string;
  headerRowCount: number;
  lineTerminators: string[];
  quoteChar: string | null;
  skipBlankRows: boolean;
  skipColumns: number;
  skipRows: number;
  trim: boolean | "start" | "end";
}

export interface CsvwForeignKey {
  columns: string[];
  /** The index of the referenced table in its group. */
  table: number;
  referencedColumns: string[];
}

export interface CsvwTable extends Annotated {
  url: string;
  dialect: CsvwDialect;
  /** The dialect's properties that the metadata set. The rest are defaults, which HTTP headers may replace. */
  declaredDialect: (keyof CsvwDialect)[];
  /** Whether the metadata has a `tableSchema`. Even an empty one must then agree with the header. */
  hasSchema?: boolean;
  /** The `lang` of the table or its group. That of a schema or a column applies only to cells. */
  headerLanguage?: string;
  /** Empty when the metadata describes none: the header then supplies them. */
  columns: CsvwColumn[];
  /** The inherited properties for a column that the metadata does not describe. */
  inherited: Inherited;
  primaryKey: string[];
  rowTitles: string[];
  foreignKeys: CsvwForeignKey[];
  suppressOutput: boolean;
}

export interface CsvwGroup extends Annotated {
  /** The metadata document; undefined when there is only the file's own header. */
  url: string | undefined;
  tables: CsvwTable[];
}

export interface Resource {
  /** After redirects. */
  url: string;
  input: Input;
  contentType?: string;
  contentLanguage?: string;
  link?: string;
}

/** The only way that CSVW code reaches a file or the network, so it decides what may be read. */
export interface Loader {
  /**
   * Undefined when there is nothing at `url`. `referrer` is the document that named it; none for what the user
   * named. Throws when the policy or a limit forbids it.
   */
  load(url: string, referrer?: string): Promise<Resource | undefined>;
  /** A URL as findings name it: a `file:` one as a path from the current folder. */
  nameOf(url: string): string;
}
