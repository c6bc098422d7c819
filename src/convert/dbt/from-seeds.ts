/* Imports dbt seeds, from a properties file or from dbt_project.yml. */
import { dirname, join } from "node:path";
import type { Check, ColumnDeclaration, Declarations, ForeignKey, Override } from "../../contract/declarations.js";
import { impliedType } from "../../contract/declared-values.js";
import { isStrict } from "../../contract/tolerances.js";
import { omitUndefined } from "../../findings/finding.js";
import { parseDescriptor } from "../descriptors.js";
import { blankRowsNote, columnImport, exclusiveBound, lossReporter, validDeclaration } from "../imported.js";
import type { Imported, Lose, Loss, Origin, Placer } from "../imported.js";
import { jinjaStrings, propertiesSchema, rendered, type Seed, type SeedConfig } from "./properties.js";
import { mergedConfig, PROJECT_FILE, seedFiles } from "./seed-files.js";
import { sqlTypeDeclaration } from "./sql-types.js";
import { dataTests, testConstraints, type DataTest } from "./tests.js";

/** How dbt reads a seed. */
const READING = {
  ...{ encoding: "utf-8", quote: '"', escape: null, trim: false, hasHeader: true, skipRows: 0, commentPrefix: null },
  nullTokens: ["null", "Null", "NULL"],
};

interface Table {
  seed: Seed;
  config: SeedConfig;
  dataset: Pick<Declarations, "name" | "path">;
  delimiter: string | undefined;
  /** Undefined when the file cannot be read. */
  header: readonly string[] | undefined;
}

interface SeedColumn {
  sqlType?: string;
  description?: string;
  tests: DataTest[];
}

/** SQL ignores the letter case of a name that has no quotes. */
function headerFor({ header = [] }: Table, given: unknown): string {
  const name = (rendered(String(given)) ?? String(given)).replace(/^"([^"]+)"$/, "$1").replaceAll('""', '"');
  return header.includes(name) ? name : (header.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
}

function descriptionOf({ description }: Pick<Seed, "description">, lose: Lose): string | undefined {
  if (!description) return undefined;
  return rendered(description)?.trim() ?? void lose("the description is left out: it needs Jinja", false);
}

/** The columns that the seed's config and properties name, and its tests of no one column. */
function columnsOf(table: Table, losses: Loss[]): { columns: Map<string, SeedColumn>; others: DataTest[] } {
  const { seed, config, dataset } = table;
  const columns = new Map<string, SeedColumn>();
  const named = (name: string): SeedColumn => columns.get(name) ?? columns.set(name, { tests: [] }).get(name)!;
  const testsOf = ({ tests, data_tests }: Seed, lose: Lose): DataTest[] =>
    dataTests([...(tests ?? []), ...(data_tests ?? [])], lose);
  for (const [name, sqlType] of Object.entries(config.column_types ?? {})) named(name).sqlType = sqlType;
  for (const given of seed.columns ?? []) {
    const name = headerFor(table, given.name);
    const lose = lossReporter(losses, dataset.name, name);
    named(name).description = descriptionOf(given, lose);
    named(name).tests.push(...testsOf(given, lose));
  }
  const tests = testsOf(seed, lossReporter(losses, dataset.name));
  // The name may be an expression, such as `a || b`.
  const isOfColumn = ({ options: { column_name: name } }: DataTest): boolean =>
    typeof name === "string" && (/^\w+$/.test(name) || !!table.header?.includes(headerFor(table, name)));
  for (const test of tests.filter(isOfColumn)) named(headerFor(table, test.options.column_name)).tests.push(test);
  return { columns, others: tests.filter((test) => !isOfColumn(test)) };
}

function foreignKeyOf(
  column: string,
  { options, tolerance }: DataTest,
  tables: readonly Table[],
  lose: Lose,
): ForeignKey[] {
  const to = String(options.to);
  const name = /^(\{\{)?\s*ref\s*\(/.test(to) ? jinjaStrings(to).at(-1) : undefined;
  const parent = tables.find(({ seed }) => seed.name === name);
  const field = parent && headerFor(parent, options.field);
  if (field && parent.header?.includes(field) !== false)
    return [{ columns: [column], references: { dataset: parent.dataset.name, columns: [field] }, ...tolerance }];
  lose(
    `the test relationships is left out: ${parent ? `${to} has no column ${field}` : `${to} is not a seed of this file`}`,
  );
  return [];
}

/** One override for the type and the strict tests, and one for each test that has a tolerance. */
async function overridesOf(name: string, column: SeedColumn, checks: Check[], lose: Lose): Promise<Override[]> {
  const { sqlType, description, tests } = column;
  const typed = sqlType === undefined ? {} : await validDeclaration(sqlTypeDeclaration(sqlType, lose), lose);
  const strict: ColumnDeclaration = { ...typed, nullable: true, description };
  const tolerant: Override[] = [];
  const taken = new Set<string>();
  for (const test of tests.filter(({ kind }) => kind !== "relationships")) {
    const given = testConstraints(test);
    const fields = Object.keys(given ?? {}) as (keyof ColumnDeclaration)[];
    if (!given || fields.some((field) => taken.has(field))) {
      lose(`the test ${test.kind} is left out${given ? ": the column has it twice" : ""}`);
      continue;
    }
    const { type, ...set } = await validDeclaration({ type: typed.type, ...given }, lose);
    const own: Check[] = [];
    for (const [side, step] of test.options.inclusive === false
      ? ([
          ["minimum", 1],
          ["maximum", -1],
        ] as const)
      : [])
      if (set[side] !== undefined)
        set[side] = exclusiveBound(type ?? impliedType(set)!, set[side], step, columnImport(name, lose, own));
    checks.push(...own.map((check) => ({ ...check, ...test.tolerance })));
    for (const field of Object.keys(set) as typeof fields) {
      taken.add(field);
      delete strict[field];
    }
    if (isStrict(test.tolerance)) Object.assign(strict, set);
    else if (Object.keys(set).length > 0) tolerant.push({ column: name, set, ...test.tolerance });
  }
  return [{ column: name, set: omitUndefined(strict) }, ...tolerant];
}

async function declarationsOf(table: Table, tables: readonly Table[], losses: Loss[]): Promise<Declarations> {
  const { seed, config, dataset, delimiter, header } = table;
  const lose = lossReporter(losses, dataset.name);
  const { columns, others } = columnsOf(table, losses);
  const [overrides, foreignKeys, checks, uniqueKeys]: [Override[], ForeignKey[], Check[], string[][]] = [
    [],
    [],
    [],
    [],
  ];
  for (const [name, column] of columns) {
    const loseOfColumn = lossReporter(losses, dataset.name, name);
    // dbt fails only on a test of a column that is not there.
    if (header && !header.includes(name) && column.tests.length === 0)
      loseOfColumn("it is left out: the file has no such header");
    else overrides.push(...(await overridesOf(name, column, checks, loseOfColumn)));
    for (const test of column.tests.filter(({ kind }) => kind === "relationships"))
      foreignKeys.push(...foreignKeyOf(name, test, tables, loseOfColumn));
  }
  for (const { kind, options, tolerance } of others) {
    const key =
      kind === "dbt_utils.unique_combination_of_columns" && isStrict(tolerance) && options.combination_of_columns;
    const names = Array.isArray(key) ? [...new Set(key.map((name) => headerFor(table, name)))] : [];
    if (names.length > 0 && names.every((name) => header?.includes(name) ?? true)) {
      uniqueKeys.push(names);
      lose(`a row with a null in (${names.join(", ")}) may repeat, which ${kind} refuses`);
    } else lose(`the test ${kind} is left out${kind.endsWith("expression_is_true") ? ": write it as a check" : ""}`);
  }
  if (overrides.length === 0) lose("it has no column_types and no columns, so its columns are inferred");
  if (delimiter === undefined) lose("the delimiter is left to detection: it needs Jinja");
  blankRowsNote(overrides, lose);
  const { owner } = config.meta ?? {};
  return omitUndefined({
    ...dataset,
    description: descriptionOf(seed, lose),
    owner: typeof owner === "string" ? rendered(owner) : undefined,
    delimiter,
    ...READING,
    expectColumns: overrides.length > 0 ? "at least" : undefined,
    ...{ uniqueKeys, foreignKeys, checks, overrides },
  });
}

/** `properties` is undefined when the file is dbt_project.yml, which gives a config to every seed of the project. */
export async function fromSeeds(properties: unknown, origin: Origin, place: Placer): Promise<Imported> {
  const losses: Loss[] = [];
  const files = await seedFiles(origin);
  const seeds: Seed[] = properties
    ? parseDescriptor(propertiesSchema, properties, origin.shown(origin.path)).seeds
    : files.map(({ name }) => ({ name }));
  const enabled = seeds.flatMap((given) => {
    const seed = { ...given, name: rendered(given.name) ?? given.name };
    const file = files.find(({ name }) => name === seed.name);
    const config = mergedConfig(file?.config ?? {}, seed.config ?? {});
    if (config.enabled === false) lossReporter(losses, seed.name)("the seed is left out: it is not enabled");
    else if (properties && file?.testOptions.length)
      lossReporter(
        losses,
        seed.name,
      )(`what ${PROJECT_FILE} sets for tests is not applied: ${file.testOptions.join(", ")}`);
    const path = file?.path ?? join(dirname(origin.path), `${seed.name}.csv`);
    return config.enabled === false ? [] : [{ seed, config, path }];
  });
  const places = place(
    enabled.map(({ seed, path }) => ({ name: seed.name, paths: [path] })),
    losses,
  );
  const tables: Table[] = [];
  for (const [at, { seed, config }] of enabled.entries()) {
    const [dataset, delimiter] = [places[at]!, rendered(config.delimiter ?? ",")];
    tables.push({
      seed,
      config,
      dataset,
      delimiter,
      header: await origin.header({ ...dataset, ...READING, delimiter }),
    });
    if (!properties)
      lossReporter(losses, dataset.name)("its tests are not in this file: import the properties file that has them");
  }
  const datasets: Declarations[] = [];
  for (const table of tables) datasets.push(await declarationsOf(table, tables, losses));
  return { datasets, losses, fields: datasets.flatMap(({ overrides = [] }) => overrides).length };
}
