import type { ColumnDeclaration, Declarations, ForeignKey, Override } from "../contract/declarations.js";
import type { CsvwColumn, CsvwGroup, CsvwTable } from "../csvw/model.js";
import { decodedName } from "../csvw/urls.js";
import { omitUndefined } from "../findings/finding.js";
import { quoted } from "../findings/words.js";
import { canonicalEncoding } from "../input/csv/options.js";
import type { ReadOptions } from "../input/format.js";
import { commonText, csvwDeclaration } from "./csvw-column.js";
import { lossReporter, nullOptions, unlessEmpty } from "./imported.js";
import type { Lose, Loss } from "./imported.js";

function readOptionsOf({ dialect, declaredDialect }: CsvwTable, lose: Lose): ReadOptions {
  const { trim, headerRowCount, lineTerminators, encoding } = dialect;
  if (typeof trim === "string") lose(`trim: ${quoted(trim)} became trimming at both ends`);
  if (lineTerminators.some((end) => !/^(\r\n?|\n)$/.test(end)))
    lose("its lineTerminators are not used: lines end at CR, LF or CRLF");
  return {
    encoding: canonicalEncoding(encoding) ?? encoding,
    delimiter: dialect.delimiter,
    quote: dialect.quoteChar,
    escape: dialect.doubleQuote || dialect.quoteChar === null ? null : "\\",
    trim: trim !== false,
    hasHeader: headerRowCount > 0,
    skipRows: dialect.skipRows,
    skipRowsAfterHeader: headerRowCount > 1 ? headerRowCount - 1 : undefined,
    skipColumns: dialect.skipColumns || undefined,
    commentPrefix: declaredDialect.includes("commentPrefix") ? dialect.commentPrefix : undefined,
  };
}

/** What `import` does otherwise than the `csvw` option. */
interface Refinement {
  describe(column: CsvwColumn, lose: Lose): Promise<ColumnDeclaration>;
  nulls: Pick<Declarations, "nullEmpty" | "nullTokens">;
}

/** The declarations of one table. `datasetOf` names the dataset that holds another table of the group, if any does. */
export async function tableDeclarations(
  group: CsvwGroup,
  table: CsvwTable,
  dataset: Pick<Declarations, "name" | "path">,
  datasetOf: (table: CsvwTable) => string | undefined,
  refinement?: Refinement,
): Promise<{ declarations: Declarations; losses: Loss[] }> {
  const losses: Loss[] = [];
  const lose = lossReporter(losses, dataset.name);
  const columns = table.columns.filter(({ virtual }) => !virtual);
  for (const column of table.columns.filter(({ virtual }) => virtual))
    lossReporter(losses, dataset.name, decodedName(column.name))("a virtual column is in no file", false);

  const overrides: Override[] = [];
  for (const [columnIndex, column] of columns.entries()) {
    const name = decodedName(column.name);
    const set = await (refinement?.describe ?? csvwDeclaration)(column, lossReporter(losses, dataset.name, name));
    if (table.primaryKey.includes(column.name)) set.nullable = false;
    const [title, ...others] = new Set(column.titles.map(({ value }) => value));
    const shared = columns.some((other) => other !== column && other.titles.some(({ value }) => value === title));
    const byTitle = title !== undefined && others.length === 0 && !shared && table.dialect.headerRowCount > 0;
    const named = column.named || title !== undefined ? { name } : {};
    overrides.push(
      byTitle
        ? { column: title, set: title === name ? set : { name, ...set } }
        : { columnIndex, set: { ...named, ...set } },
    );
  }

  const names = (key: readonly string[]): string[] => key.map(decodedName);
  const real = (key: readonly string[], owner: CsvwTable): boolean =>
    key.every((name) => owner.columns.some((column) => column.name === name && !column.virtual));
  const hasList = (key: readonly string[], owner: CsvwTable): boolean =>
    owner.columns.some(({ name, separator }) => key.includes(name) && separator !== null);
  const foreignKeys = table.foreignKeys.flatMap(({ columns: key, table: at, referencedColumns }): ForeignKey[] => {
    const parent = group.tables[at]!;
    const target = parent === table ? dataset.name : datasetOf(parent);
    // The `csvw` option keeps such a key, since contracts that were made with it must keep their bytes.
    if (refinement && (hasList(key, table) || hasList(referencedColumns, parent))) {
      lose(`the foreign key (${names(key).join(", ")}) is left out: it is on a list, which is held as one string`);
      return [];
    }
    if (target !== undefined && real(key, table) && real(referencedColumns, parent)) {
      return [{ columns: names(key), references: { dataset: target, columns: names(referencedColumns) } }];
    }
    const reason = target === undefined ? "no dataset has the table that it refers to" : "it uses a virtual column";
    lose(`the foreign key (${names(key).join(", ")}) is left out: ${reason}`);
    return [];
  });
  if (!real(table.primaryKey, table)) lose("the primary key is left out: it uses a virtual column");

  const declarations = omitUndefined({
    ...dataset,
    description: commonText(table, "dc:description"),
    ...readOptionsOf(table, lose),
    ...(refinement?.nulls ??
      nullOptions(columns.length > 0 ? columns.map((column) => column.null) : [table.inherited.null], lose)),
    primaryKey: table.primaryKey.length > 0 && real(table.primaryKey, table) ? names(table.primaryKey) : undefined,
    foreignKeys: unlessEmpty(foreignKeys),
    overrides,
  });
  return { declarations, losses };
}
