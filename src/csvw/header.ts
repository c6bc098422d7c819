import { plural, quoted } from "../findings/words.js";
import { languagesMatch } from "./metadata/language.js";
import { shown } from "./metadata/place.js";
import { defaultName } from "./metadata/schema.js";
import type { CsvwColumn, CsvwTable, Tell } from "./model.js";

export interface HeaderOptions {
  /** A mismatch is an error to a validator, and a warning to a converter. */
  validating: boolean;
  /** A name also matches the header, and the header supplies any name that the metadata lacks. */
  lenient?: boolean;
  /** The file's own language (`Content-Language`), which counts when the table has no `lang`. */
  language?: string;
  file: string;
  tell: Tell;
}

type Titles = CsvwColumn["titles"];

/** A column that the file has and the metadata does not describe. `at` counts from 0. */
export function extraColumn({ inherited }: CsvwTable, at: number): CsvwColumn {
  const name = defaultName(undefined, at + 1);
  return { ...inherited, notes: [], common: [], name, named: false, titles: [], virtual: false, suppressOutput: false };
}

/** How a column differs from its header cells, and the fix; undefined when they are compatible. */
function mismatch(column: CsvwColumn, found: Titles, options: HeaderOptions): [string, string] | undefined {
  const { name, named, titles } = column;
  const [first] = found;
  if (!first || (titles.length === 0 && !(named && options.validating))) return undefined;
  if (options.lenient && found.some(({ value }) => value === name)) return undefined;
  const alike = titles.filter((title) => found.some(({ value }) => value === title.value));
  if (alike.some(({ language }) => options.lenient || languagesMatch(language, first.language))) return undefined;
  if (alike[0]) {
    const problem = `that title in the language ${alike[0].language}, and the table is in ${first.language}`;
    return [problem, 'Correct the language of the title, or the "lang" of the table.'];
  }
  if (titles.length === 0) {
    const hint = `A validator compares a header with titles only: add "titles": ${shown(first.value)} to the column.`;
    return [`the name ${quoted(name)} and no titles`, hint];
  }
  return [
    titles.map(({ value }) => shown(value)).join(" or "),
    "Correct the header, or add it to the column's titles.",
  ];
}

/**
 * Checks a table's description against the header, and gives its final columns: those of the file, then the virtual
 * ones. `header` has the header cells of each column of the file.
 */
export function bindHeader(table: CsvwTable, header: string[][], options: HeaderOptions): CsvwColumn[] {
  const { validating, lenient, file, tell } = options;
  const language = table.headerLanguage ?? options.language ?? "und";
  const trimmed = !table.declaredDialect.includes("trim");
  const found = header.map((cells) =>
    cells.filter((cell) => cell.trim() !== "").map((cell) => ({ value: trimmed ? cell.trim() : cell, language })),
  );
  const described = table.columns.filter(({ virtual }) => !virtual);
  const level = validating ? "error" : "warning";
  const incompatible = (message: string, hint: string, column?: string): void =>
    tell({ code: "csvw_incompatible", level, ...(column && { column }), message, hint, locations: [{ file }] });

  const headerNames = lenient || (described.length === 0 && !table.hasSchema);
  const nothingToCount = header.length === 0 && table.dialect.headerRowCount === 0;
  if (header.length !== described.length && !nothingToCount && !(headerNames && header.length > described.length)) {
    incompatible(
      `${file} has ${plural(header.length, "column")}, and its metadata describes ${described.length}.`,
      "Describe each column of the file, in order, in tableSchema.columns, and check the dialect's delimiter.",
    );
  }

  const fromHeader = (at: number): Pick<CsvwColumn, "name" | "titles"> => {
    const titles = headerNames ? (found[at] ?? []) : [];
    return { name: defaultName(titles[0]?.value, at + 1), titles };
  };
  const columns = described.map((column, at) => {
    const [problem, hint] = mismatch(column, found[at] ?? [], options) ?? [];
    if (hint !== undefined) {
      const headed = shown(found[at]![0]!.value);
      incompatible(
        `Column ${at + 1} of ${file} is headed ${headed}, but its metadata has ${problem}.`,
        hint,
        column.name,
      );
    }
    return column.named || column.titles.length > 0 ? column : { ...column, ...fromHeader(at) };
  });
  for (let at = columns.length; at < header.length; at++)
    columns.push({ ...extraColumn(table, at), ...fromHeader(at) });
  return [...columns, ...table.columns.filter(({ virtual }) => virtual)];
}
