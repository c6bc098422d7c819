import { quoted } from "../findings/words.js";
import { XSD } from "./context.js";
import { datatypeUrl, familyOf, unaliased } from "./datatypes/builtin.js";
import { constraintsOf, type CellError, type Constraint } from "./datatypes/facets.js";
import { isSpecial } from "./datatypes/numbers.js";
import { formatMatcher } from "./datatypes/regexp.js";
import type { ValueSpace } from "./datatypes/value-space.js";
import { readerOf, spaceOf, takesRegExp } from "./datatypes/spaces.js";
import type { Datatype, Inherited } from "./model.js";

export interface Literal {
  /** The lexical form, for RDF and JSON. */
  readonly text: string;
  /** A URL: that of `xsd:string` when the text is not valid. */
  readonly datatype: string;
  readonly language?: string;
  /** Its type in JSON. NaN and the infinities are `other`, since JSON has no such numbers. */
  readonly kind: "string" | "number" | "boolean" | "other";
  /** Equal for equal values. */
  readonly key: string;
  /** For URI templates. */
  readonly canonical: string;
}

export interface ParsedCell {
  value: Literal | (Literal | null)[] | null;
  errors: CellError[];
}

/** Computes `key` and `canonical` on demand, since few cells are in a key or a template. */
class LazyLiteral implements Literal {
  constructor(
    readonly text: string,
    readonly datatype: string,
    readonly language: string | undefined,
    readonly kind: Literal["kind"],
    private readonly space: ValueSpace,
  ) {}

  get key(): string {
    return this.space.key(this.text);
  }

  get canonical(): string {
    return this.space.canonical(this.text);
  }
}

const STRING = `${XSD}string`;
const VERBATIM = ["string", "json", "xml", "html", "anyAtomicType"];
const REQUIRED: CellError = { code: "null_not_allowed", message: "a value is required" };

function collapse(text: string): string {
  return /[\t\n\r ]/.test(text) ? text.replace(/[\t\n\r ]+/g, " ").replace(/^ | $/g, "") : text;
}

function strip(text: string): string {
  const isSpace = (at: number): boolean => "\t\n\r ".includes(text[at]!);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (start < end && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

function normaliser(base: string): (text: string) => string {
  if (VERBATIM.includes(base)) return (text) => text;
  return base === "normalizedString" ? (text): string => text.replace(/[\t\n\r]/g, " ") : collapse;
}

async function formatConstraint(format: string): Promise<Constraint> {
  const matches = await formatMatcher(format);
  const error = (message: string): CellError => ({ code: "pattern_violation", message });
  const mismatch = error(`the value does not match the format ${quoted(format)}`);
  const timeout = error(
    `the value is unchecked, since the format ${quoted(format)} took too long; ` +
      "write it without back-references and look-around",
  );
  return (text) => {
    const result = matches(text);
    return result ? undefined : result === false ? mismatch : timeout;
  };
}

function mismatchOf({ base, format }: Datatype): CellError {
  const inFormat = format === undefined || takesRegExp(base) ? "" : ` in the format ${JSON.stringify(format)}`;
  return { code: "type_mismatch", message: `the value is not a valid ${base}${inFormat}` };
}

interface Leniency {
  /** Whether a number with no format may be a percent or a per-mille. The Model allows them only under a format. */
  percents?: boolean;
}

/** Parses one value that is not null. One that has an error stays a string. */
async function literalParser(
  { datatype, lang }: Inherited,
  { percents }: Leniency,
): Promise<(text: string, errors: CellError[]) => Literal> {
  const { base, format } = datatype;
  const [space, strings] = [spaceOf(base), spaceOf("string")];
  const takesPercents = percents && format === undefined && familyOf(base) === "number";
  const readPercent = takesPercents ? readerOf({ base, format: {} }) : undefined;
  const readStrictly = readerOf(datatype) ?? space.read;
  const read = readPercent
    ? (text: string): string | undefined => readStrictly(text) ?? readPercent(text)
    : readStrictly;
  const constraints = constraintsOf(datatype);
  if (typeof format === "string" && takesRegExp(base)) constraints.push(await formatConstraint(format));
  const mismatch = mismatchOf(datatype);
  const [url, family] = [datatypeUrl(datatype), familyOf(base)];
  const language = base === "string" && lang !== "und" ? lang : undefined;
  const kind = family === "string" || family === "number" || family === "boolean" ? family : "other";
  return (text, errors) => {
    const before = errors.length;
    const lexical = read(text);
    if (lexical === undefined) errors.push(mismatch);
    else {
      for (const constraint of constraints) {
        const error = constraint(lexical);
        if (error) errors.push(error);
      }
    }
    if (lexical === undefined || errors.length > before)
      return new LazyLiteral(text, STRING, language, "string", strings);
    const special = kind === "number" && isSpecial(lexical);
    return new LazyLiteral(lexical, url, url === STRING ? language : undefined, special ? "other" : kind, space);
  };
}

/** Parses a column's cells as the Model for Tabular Data says. Its datatype has been through `checkDatatype`. */
export async function cellParser(column: Inherited, leniency: Leniency = {}): Promise<(raw: string) => ParsedCell> {
  const { default: fallback, null: nulls, required, separator } = column;
  const base = unaliased(column.datatype.base);
  const normalise = normaliser(base);
  const literal = await literalParser(column, leniency);
  const keepsSpace = base === "string" || base === "anyAtomicType";
  return (raw) => {
    const text = normalise(raw) || fallback;
    const errors: CellError[] = [];
    const emptyList = separator !== null && text === "";
    if (emptyList || nulls.includes(text))
      return { value: emptyList ? [] : null, errors: required ? [REQUIRED] : errors };
    if (separator === null) return { value: literal(text, errors), errors };
    const value = (separator === "" ? [text] : text.split(separator)).map((part) => {
      const item = (keepsSpace ? part : strip(part)) || fallback;
      return nulls.includes(item) ? null : literal(item, errors);
    });
    // A cell counts once for each rule that it breaks, however many of its items do.
    return { value, errors: errors.length > 1 ? [...new Set(errors)] : errors };
  };
}
