import { compareText, listed, plural, quoted } from "../findings/words.js";
import { DIALECT_TERMS, USUAL_SOURCE, type DetectedSource } from "../input/csv/dialect.js";
import type { ReadOptions, Recorded } from "../input/format.js";
import { asList, layoutOf, warning } from "./document.js";
import type { Contract, ContractSource, Irregularity, Issue, Note, OneOrMore } from "./document.js";
import { FORMAT_TERMS, type FormatTerms } from "../input/options.js";

type SourceTerm = keyof FormatTerms | "encoding" | "invalid_bytes" | (typeof DIALECT_TERMS)[keyof typeof DIALECT_TERMS];
type TermValue = string | number | boolean | null;
type OptionAndTerm = [keyof ReadOptions, SourceTerm];

/** Each reading option, with the term of `source` that records it. */
export const SOURCE_TERMS = [
  ...Object.entries(FORMAT_TERMS),
  ["encoding", "encoding"],
  ["invalidBytes", "invalid_bytes"],
  ...Object.entries(DIALECT_TERMS),
] as OptionAndTerm[];

/** Terms that are left out of a contract while they have this value. */
const OMITTED: Partial<Record<SourceTerm, TermValue>> = {
  format: "csv",
  member: null,
  sheet: null,
  records_at: null,
  invalid_bytes: "error",
  escape: null,
  trim: false,
  row_names: false,
  skip_rows_after_header: 0,
  skip_footer_rows: 0,
  skip_columns: 0,
  comment_prefix: null,
};

/** What reading a dataset's files showed, apart from their columns. */
export interface Observed {
  files: readonly DetectedSource[];
  rows: number;
  short: number;
  long: number;
  truncated: boolean;
}

export function termValues(source: ContractSource, term: SourceTerm): TermValue[] {
  const value = source[term];
  return asList<TermValue>(value === undefined ? (OMITTED[term] ?? null) : value);
}

/** A term as one file has it. */
export function termIn(file: DetectedSource, term: SourceTerm): TermValue {
  return file[term] ?? OMITTED[term] ?? null;
}

function oneOrMore<T>(values: readonly T[]): OneOrMore<T> {
  const sorted = [...new Set(values)].sort((a, b) =>
    typeof a === "number" && typeof b === "number" ? a - b : compareText(String(a), String(b)),
  );
  return sorted.length === 1 ? sorted[0]! : sorted;
}

/** ASCII text is also text in UTF-8 and in every code page, but not in UTF-16. */
export function fitsEncoding(encodingFound: string, recorded: readonly TermValue[]): boolean {
  return recorded.some(
    (encoding) => encoding === encodingFound || (encodingFound === "ascii" && !/^utf-(16|32)/.test(String(encoding))),
  );
}

export function fitsTerm(found: DetectedSource, term: SourceTerm, recorded: readonly TermValue[]): boolean {
  return term === "encoding" ? fitsEncoding(found.encoding, recorded) : recorded.includes(termIn(found, term));
}

/** Whether the user changed a reading option, rather than the data changing how it is read. */
export function readingChanged(options: ReadOptions, files: readonly DetectedSource[], previous: Contract): boolean {
  return SOURCE_TERMS.some(([option, term]) => {
    const recorded = termValues(previous.source, term);
    if (options[option] !== undefined) return recorded.length > 1 || recorded[0] !== options[option];
    return previous.profile.configured?.includes(term) && !files.every((file) => fitsTerm(file, term, recorded));
  });
}

export function configuredTerms(options: ReadOptions): string[] | undefined {
  const terms = SOURCE_TERMS.filter(([option]) => options[option] !== undefined).map(([, term]) => term);
  return terms.length > 0 ? terms : undefined;
}

/** The `source` of a contract. A recorded term stays while every file fits it. */
export function sourceOf(
  path: OneOrMore<string>,
  observed: Observed,
  options: ReadOptions,
  previous?: ContractSource,
): ContractSource {
  const terms = SOURCE_TERMS.map(([option, term]): [SourceTerm, OneOrMore<TermValue> | undefined] => {
    const recorded = previous && termValues(previous, term);
    let values: TermValue[] = observed.files.map((file) => termIn(file, term));
    if (options[option] !== undefined) values = [options[option]];
    else if (recorded && observed.files.every((file) => fitsTerm(file, term, recorded))) values = recorded;
    else if (term === "encoding" && values.includes("ascii")) {
      values = values.filter((encoding) => encoding !== "ascii");
      if (!fitsEncoding("ascii", values)) values.push("utf-8");
    }
    const value = oneOrMore(values);
    return [term, value === OMITTED[term] ? undefined : value];
  });
  const seen: [Irregularity, boolean][] = [
    ["short_rows", observed.short > 0],
    ["long_rows", observed.long > 0],
    ["repeated_header", observed.files.some((file) => file.repeated_headers > 0)],
  ];
  const irregular = seen
    .filter(([kind, occurs]) => occurs || previous?.irregular?.includes(kind))
    .map(([kind]) => kind)
    .filter((kind) => options.mode !== "strict" || kind === "repeated_header");
  return {
    ...(Object.fromEntries(terms) as unknown as ContractSource),
    path: oneOrMore(asList(path)),
    irregular: irregular.length > 0 ? irregular : undefined,
  };
}

/** The issues of a dataset as a whole. */
export function sourceIssues({ files, rows, short, long, truncated }: Observed, options: ReadOptions): Issue[] {
  const notes: Note[] = [];
  if (rows === 0) {
    const message =
      "There are no rows. A column with no type yet takes one from its first values, or from an override.";
    notes.push(warning("no_rows_profiled", message));
  }
  if (truncated) {
    const message = `The profile stopped after ${plural(rows, "row")}, too many of them ragged. Raise maxErrors to read on.`;
    notes.push(warning("profile_truncated", message, { rows }));
  }
  if (short + long > 0) {
    const kinds = [
      short > 0 && `${plural(short, "row has", "rows have")} too few cells`,
      long > 0 && `${plural(long, "row has", "rows have")} too many cells`,
    ];
    const headerIsShort = long === rows && files.every((file) => file.has_header && !file.row_names);
    const advice = headerIsShort
      ? "If the header has no cell for the first column, as R writes it, set rowNames: true."
      : "Mend them, or set skipFooterRows if they are notes below the table.";
    const message = `${listed(kinds.filter((kind) => kind !== false))}. ${advice}`;
    notes.push(warning("ragged_rows", message, { short_rows: short, long_rows: long }));
  }
  const guessed = asList(oneOrMore(files.filter((file) => file.encoding_guessed).map((file) => file.encoding)));
  for (const encoding of guessed) {
    const message = `The data is not UTF-8, and was read as ${encoding}, which is a guess. Set encoding: ${quoted(encoding)} to confirm it, or name the right one.`;
    notes.push(warning("encoding_guessed", message, { encoding }));
  }
  const damaged = files.flatMap((file) => file.replaced_bytes ?? []);
  if (damaged.length > 0) {
    const count = damaged.reduce((sum, each) => sum + each.count, 0);
    const where = files.length === 1 ? `, from line ${damaged[0]!.line} on` : ` in ${plural(damaged.length, "file")}`;
    const message = `${plural(count, "damaged character was", "damaged characters were")} read as U+FFFD${where}. Repair the data to get the text back.`;
    notes.push(warning("invalid_bytes", message, { count }));
  }
  if (files.some((file) => file.looks_like_utf8)) {
    const message = `The data is valid UTF-8, but is read as ${options.encoding ?? files[0]!.encoding}, which garbles its text. Correct or remove encoding.`;
    notes.push(warning("encoding_suspect", message));
  }
  // An option holds for every file, so it cannot settle what they disagree on.
  const advice = (term: SourceTerm, line: string): string =>
    files.every((file) => file[term] === files[0]![term])
      ? line
      : "The files differ in this, so make them alike, or leave it to detection.";
  const unsure = files.filter((file) => file.header_uncertain);
  if (unsure.length > 0 && options.hasHeader === undefined) {
    const has_header = unsure.every((file) => file.has_header);
    const message = `The first row was read as ${has_header ? "a header" : "data"}. ${advice("has_header", `Set hasHeader: ${has_header} to confirm it, or hasHeader: ${!has_header}.`)}`;
    notes.push(warning("header_uncertain", message, { has_header }));
  }
  const skip_rows = files.reduce((most, file) => Math.max(most, file.skip_rows), 0);
  if (skip_rows > 0 && options.skipRows === undefined) {
    const message = `${plural(skip_rows, files.every(({ format }) => format === "xlsx") ? "row" : "line")} above the table ${skip_rows === 1 ? "was" : "were"} skipped. ${advice("skip_rows", `Set skipRows: ${skip_rows} to confirm it, or skipRows: 0.`)}`;
    notes.push(warning("preamble_skipped", message, { skip_rows }));
  }
  return notes.map((note) => ({ ...note, column_index: null }));
}

/** Below more lines than this, detection may not find the header. */
const LONGEST_FOUND_TITLES = 100;

/** The options that read a file as a contract describes it. A detected encoding or length of titles is detected again. */
export function fixedOptions(contract: Contract): ReadOptions {
  const { skip_rows: titles, has_header } = contract.source;
  const isFound = typeof titles === "number" && titles > 0 && titles <= LONGEST_FOUND_TITLES && has_header === true;
  const detected: SourceTerm[] = isFound && contract.mode !== "strict" ? ["encoding", "skip_rows"] : ["encoding"];
  detected.push("format", "records_at");
  // As an option, a comment prefix would also drop a header or a row that starts with it.
  if (contract.source.comment_prefix && contract.mode !== "strict") detected.push("comment_prefix");
  const fixed = SOURCE_TERMS.filter(
    ([, term]) => !detected.includes(term) || contract.profile.configured?.includes(term),
  )
    .map(([option, term]) => [option, termValues(contract.source, term)] as const)
    .filter(([option, values]) => values.length === 1 && !(option in FORMAT_TERMS && values[0] === null));
  return { ...Object.fromEntries(fixed.map(([option, values]) => [option, values[0]])), mode: contract.mode };
}

/** What detection would report for a file that matches the contract's `source`. */
export function sourceLike({ source }: Contract): DetectedSource {
  const terms = SOURCE_TERMS.map(([, term]) => [term, termValues(source, term)[0]] as const);
  const given = terms.filter(([term, value]) => term in USUAL_SOURCE || value !== OMITTED[term]);
  return { ...USUAL_SOURCE, ...Object.fromEntries(given) };
}

/** What the reader should try first. A term that came from an option that has since been removed is detected anew. */
export function recordedOf(contract: Contract): Recorded {
  const detected = SOURCE_TERMS.filter(([, term]) => !contract.profile.configured?.includes(term));
  const { header, width } = layoutOf(contract);
  const terms = Object.fromEntries(detected.map(([option, term]) => [option, termValues(contract.source, term)]));
  const columns = header?.map((text, at) => {
    const { native, optional, provisional } = contract.columns[at]!;
    return { header: text, native, optional, provisional };
  });
  return { ...(terms as Recorded), headers: [...(header ?? [])], columns, width };
}

/** A term's values as messages show them. */
export function describeTerm(values: readonly TermValue[]): string {
  return values.map((value) => (value === null ? "none" : JSON.stringify(value))).join(" or ");
}
