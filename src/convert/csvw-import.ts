/* What `import` takes from CSVW metadata. It declares more than the `csvw` option, whose contracts keep their bytes. */
import { fileURLToPath } from "node:url";
import type { Check, ColumnDeclaration, Declarations } from "../contract/declarations.js";
import { same } from "../contract/text.js";
import { familyOf, unaliased } from "../csvw/datatypes/builtin.js";
import { ecmaScript, forRe2 } from "../csvw/datatypes/regexp.js";
import { takesRegExp } from "../csvw/datatypes/spaces.js";
import type { CsvwColumn, CsvwGroup, CsvwTable } from "../csvw/model.js";
import { decodedName } from "../csvw/urls.js";
import { omitUndefined } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import { isNumeric, isTemporal, PLAIN } from "../values/types.js";
import { commonText, csvwDeclaration, csvwType, textRule } from "./csvw-column.js";
import { enumMembers } from "./csvw-format.js";
import { isExportComment } from "./export/target.js";
import { tableDeclarations } from "./from-csvw.js";
import {
  blankRowsNote,
  columnImport,
  exclusiveBound,
  lossReporter,
  OWN_EXPORT_NOTE,
  separateNulls,
  withPatterns,
} from "./imported.js";
import { GROUPS_NOTE, NON_FINITE, XML_SCHEMA_MOMENTS } from "./imported.js";
import type { ColumnImport, Imported, Lose, Placer } from "./imported.js";
import { patternFor, XML_SCHEMA_TEXTS } from "./text-patterns.js";

/** CSVW gives these no lexical rules. */
const ANY_TEXT = ["anyURI", "xml", "html", "json"];
const KEEPS_SPACES = ["string", "json", "xml", "html", "anyAtomicType"];
const BOUNDS = ["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"] as const;
const LENGTHS = ["length", "minLength", "maxLength"] as const;

/** An ECMAScript expression in RE2 syntax, which matches the whole value. */
function wholePattern(format: string, lose: Lose): string {
  const translated = forRe2(format, ecmaScript(format)?.unicode ?? false);
  if (translated === undefined)
    lose("its format is read as RE2 syntax, which differs from ECMAScript's in this expression");
  // `^a|b$` has both anchors, and yet each choice has only one.
  const hasAnchoredChoices = /^\^.*\|.*\$$/s.test(format) && !/^\^\([^()]*\)\$$/s.test(format);
  const pattern = translated ?? format;
  return hasAnchoredChoices ? `(?s:.*)(?:${pattern})(?s:.*)` : (textRule(pattern).pattern ?? pattern);
}

/** A column whose datatype a contract lacks, as a string with those facets that apply to its text. */
function asString(column: CsvwColumn, lose: Lose): { column: CsvwColumn; pattern?: string } {
  const { datatype } = column;
  const base = unaliased(datatype.base);
  const lost = [
    ...BOUNDS,
    ...(familyOf(base) === "binary" ? LENGTHS : []),
    ...(takesRegExp(base) ? [] : ["format" as const]),
  ].filter((facet) => datatype[facet] !== undefined);
  if (lost.length > 0) lose(`its ${listed(lost)} cannot be held on a ${base}`);
  const hasOwnSyntax = ANY_TEXT.includes(base) || lost.includes("format");
  const kept = { ...datatype, ...Object.fromEntries(lost.map((facet) => [facet, undefined])), base: "string" };
  return {
    column: { ...column, datatype: kept },
    pattern: hasOwnSyntax ? undefined : patternFor(base, XML_SCHEMA_TEXTS, lose),
  };
}

/** The formats of XML Schema, where they differ from the plain one, and notes on what still differs. */
function exactFormats(
  { datatype }: CsvwColumn,
  { type = "string", formats }: ColumnDeclaration,
  lose: Lose,
): string[] | undefined {
  const { format } = datatype;
  const base = unaliased(datatype.base);
  if (isNumeric(type)) {
    if (format !== undefined)
      lose(`its format does not fix a sign, an exponent or a percent sign as CSVW's does; ${GROUPS_NOTE}`);
    else if (base === "decimal") lose("a decimal may have an exponent");
    return formats && type === "number" && base !== "decimal" ? [...formats, ...NON_FINITE] : formats;
  }
  if (!isTemporal(type)) return formats;
  if (format !== undefined)
    lose("its format takes numbers with or without a leading zero, and any zone or fraction of a second");
  else
    lose(
      `a month, a day or an hour may lack its leading zero, a year has four digits, and ${type === "date" ? "a zone" : "24:00:00"} is refused`,
    );
  const moments = format === undefined ? XML_SCHEMA_MOMENTS[type] : undefined;
  return (base === "dateTimeStamp" ? moments?.slice(1) : moments) ?? formats;
}

async function importedColumn(given: CsvwColumn, table: CsvwTable, rules: ColumnImport): Promise<ColumnDeclaration> {
  const { lose, isOwnExport } = rules;
  const base = unaliased(given.datatype.base);
  const isKnown = given.separator !== null || csvwType(base) !== undefined;
  const { column, pattern } = isKnown ? { column: given, pattern: undefined } : asString(given, lose);
  // `exactFormats` requires the zone of a dateTimeStamp, so that is no loss.
  const isStamp = base === "dateTimeStamp" && column.datatype.format === undefined && !isOwnExport;
  const set = await csvwDeclaration(
    isStamp ? { ...column, datatype: { ...column.datatype, base: "dateTime" } } : column,
    lose,
    {
      exclusive: (type, bound, step) => exclusiveBound(type, bound, step, rules),
      textRule: (format) =>
        isOwnExport || enumMembers(format) ? textRule(format) : { pattern: wholePattern(format, lose) },
    },
  );
  if (isOwnExport) return omitUndefined({ ...set, formats: same(set.formats, [PLAIN]) ? undefined : set.formats });
  const collapses = !KEEPS_SPACES.includes(base) && given.separator === null;
  if (collapses && (table.dialect.trim === false || set.type === "string"))
    lose("white space in a value counts, where CSVW trims and collapses it");
  if (!given.required && table.primaryKey.includes(given.name))
    lose("it cannot be null, since it is in the primary key");
  return withPatterns(omitUndefined({ ...set, formats: exactFormats(column, set, lose) }), pattern, rules);
}

async function importedTable(
  group: CsvwGroup,
  table: CsvwTable,
  places: ReturnType<Placer>,
  imported: Imported,
): Promise<Declarations> {
  const placeOf = (each: CsvwTable): ReturnType<Placer>[number] => places[group.tables.indexOf(each)]!;
  const [place, { losses }] = [placeOf(table), imported];
  const lose = lossReporter(losses, place.name);
  const isOwnExport = group.tables.some((each) => isExportComment(commonText(each, "rdfs:comment")));
  const columns = table.columns.filter(({ virtual }) => !virtual);
  // An empty cell takes the default, which is a value.
  const lists = columns.map((column) => (column.default === "" ? column.null : ["", ...column.null]));
  const usual = lists.find((list) => same(list, table.inherited.null)) ?? lists[0] ?? table.inherited.null;
  const nulls = separateNulls(usual, lists);
  const checks: Check[] = [];
  const described = await tableDeclarations(group, table, place, (each) => placeOf(each).name, {
    nulls: nulls.dataset,
    async describe(column, loseOfColumn) {
      const rules = columnImport(
        column.named || column.titles.length > 0 ? decodedName(column.name) : undefined,
        loseOfColumn,
        checks,
        isOwnExport,
      );
      const set = await importedColumn(column, table, rules);
      return omitUndefined({ ...set, nullTokens: nulls.columns[columns.indexOf(column)] });
    },
  });
  const { declarations } = described;
  const { overrides = [], foreignKeys } = declarations;
  losses.push(...described.losses);
  for (const { columnIndex, set } of declarations.hasHeader ? overrides : [])
    if (columnIndex !== undefined)
      lossReporter(
        losses,
        place.name,
        set.name ?? `#${columnIndex}`,
      )("it is found by its position, and its header goes unchecked");
  if (foreignKeys)
    lose("a foreign key that is null is exempt, and one may match several rows, where CSVW wants exactly one");
  if (isOwnExport) lose(OWN_EXPORT_NOTE);
  if (columns.length === 0) lose("the metadata describes none of its columns");
  blankRowsNote(overrides, lose);
  imported.fields += columns.length;
  const expectColumns = columns.length > 0 ? "in order" : undefined;
  return omitUndefined({ ...declarations, commentPrefix: declarations.commentPrefix ?? null, expectColumns, checks });
}

/** A dataset for each table of a group. */
export async function fromCsvw(group: CsvwGroup, place: Placer): Promise<Imported> {
  const imported: Imported = { datasets: [], losses: [], fields: 0 };
  const places = place(
    group.tables.map((table) => ({
      name: commonText(table, "dc:identifier"),
      // A table that named no url was given its metadata's url when it was read.
      paths:
        table.url === group.url ? [] : [/^file:\/\/\/(?!.*%2F)/.test(table.url) ? fileURLToPath(table.url) : table.url],
    })),
    imported.losses,
  );
  for (const table of group.tables) imported.datasets.push(await importedTable(group, table, places, imported));
  return imported;
}
