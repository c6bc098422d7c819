/* The properties of a dbt seed. dbt hands each cell to the warehouse as it is written, so a column has its own type
   only if the warehouse reads every cell as the contract does. */
import { Scalar } from "yaml";
import { asList, labelOf, nullsOf, type Column, type Contract } from "../../../contract/document.js";
import { termValues } from "../../../contract/source.js";
import { listed } from "../../../findings/words.js";
import { PLAIN } from "../../../values/types.js";
import { allowsNull, fieldName, kindOf, type Kind } from "../columns.js";
import { escapeJinja, jinjaString } from "../jinja.js";
import { mayHaveZone } from "../sql/keys.js";
import type { Exporter, Lose } from "../target.js";
import { dbtYaml, testsAndColumns, type DbtTable } from "./tests.js";

const TEXT = "varchar";

/** Names that PostgreSQL, DuckDB, Redshift and Snowflake share. A bare `numeric` has another scale in each. */
const SQL_TYPES: Record<Kind, string> = {
  boolean: "boolean",
  integer: "bigint",
  long: "bigint",
  huge: TEXT,
  number: "double precision",
  string: TEXT,
  date: "date",
  datetime: "timestamp",
  time: "time",
};

/** Besides the plain one, the formats that a warehouse casts to the same value. */
const CAST_FORMATS: Partial<Record<Column["type"], RegExp>> = {
  boolean: /^(true\|false|t\|f|yes\|no|y\|n|1\|0)$/i,
  number: /^(Infinity|NaN)$/,
  date: /^yyyy-MM?-dd?$/,
  datetime: /^yyyy-MM?-dd?(( |'T')HH?:mm(:ss(\.S+)?(X+|x+)?)?)?$/,
  time: /^HH?:mm(:ss(\.S+)?)?$/,
};

/** dbt itself reads an empty cell as null, and `null` in any letter case. */
function keptNulls(contract: Contract, column: Column): string[] {
  return allowsNull(contract, column)
    ? nullsOf(contract, column).tokens.filter((token) => !/^(null)?$/i.test(token))
    : [];
}

/** Why a column of another type has to be loaded as text, if it has to. */
function reasonForText(contract: Contract, column: Column): string | undefined {
  const { type, formats = [] } = column;
  if (type === "string") return undefined;
  const [unread, tokens] = [
    formats.filter((each) => each !== PLAIN && !CAST_FORMATS[type]?.test(each)),
    keptNulls(contract, column),
  ];
  if (unread.length > 0) return `a warehouse would refuse or misread ${listed(unread)}`;
  if (tokens.length > 0) return `dbt does not read ${listed(tokens)} as null`;
  return kindOf(contract, column) === "huge" ? "its integers can pass 64 bits" : undefined;
}

/** dbt names a seed after its file. Undefined unless the dataset is one `.csv` file. */
function fileStem({ source }: Contract): string | undefined {
  const [path, another] = asList(source.path);
  return another === undefined && !/[*?[{]/.test(path!) ? /([^/\\]+)\.csv$/.exec(path!)?.[1] : undefined;
}

const seedName = (contract: Contract): string => fileStem(contract) ?? contract.dataset;

const SEED: DbtTable = {
  relation: (contract) => `ref(${jinjaString(seedName(contract))})`,
  columnName: (column) => column.header ?? fieldName(column),
  isRaw: (contract, column) => reasonForText(contract, column) !== undefined,
  keptNulls,
};

function sqlType(contract: Contract, column: Column, lose: Lose): string {
  const reason = reasonForText(contract, column);
  if (reason) lose(`the type ${column.type}: it is loaded as text, since ${reason}`);
  if (reason) return TEXT;
  const [kind, zoned] = [kindOf(contract, column), mayHaveZone(column)];
  const tokens = keptNulls(contract, column);
  if (tokens.length > 0) lose(`that ${listed(tokens)} is null: dbt loads it as text, and the tests pass over it`);
  if (kind === "number") lose("a number's digits past the 15th");
  if (kind === "time" && zoned) lose("a zone on a time");
  return kind === "datetime" && zoned ? "timestamptz" : SQL_TYPES[kind];
}

/** The one value of each term with which dbt reads a file. */
const READABLE = {
  encoding: "utf-8",
  invalid_bytes: "error",
  quote: '"',
  escape: null,
  trim: false,
  has_header: true,
  row_names: false,
  skip_rows: 0,
  skip_rows_after_header: 0,
  skip_footer_rows: 0,
  skip_columns: 0,
  comment_prefix: null,
} as const;

/** The seed's delimiter. It reports what else of the file dbt cannot read. */
function delimiterOf(contract: Contract, lose: Lose): string | undefined {
  const { source, profile } = contract;
  if (!fileStem(contract)) lose(`the path: a seed is one .csv file, so save the rows as ${contract.dataset}.csv`);
  const unread = (Object.keys(READABLE) as (keyof typeof READABLE)[]).filter((term) =>
    termValues(source, term).some((value) => value !== READABLE[term]),
  );
  const [delimiter, another] = termValues(source, "delimiter").map(String);
  const isUsable = another === undefined && [...delimiter!].length === 1 && delimiter !== " ";
  const terms = [...unread, ...(isUsable ? [] : ["delimiter"]), ...(source.irregular ?? [])];
  if (terms.length > 0)
    lose(
      `the file's ${listed(terms, terms.length)}: dbt reads only UTF-8 with one header row and double quotes, so convert it first`,
    );
  if (!profile.null_empty) lose("that an empty cell is not null");
  return isUsable ? escapeJinja(delimiter!) : undefined;
}

export const toDbtSeed: Exporter = (contract, context) => {
  const delimiter = delimiterOf(contract, context.lose);
  const types = new Map<Scalar, string>();
  const headers = new Set<string>();
  for (const column of contract.columns) {
    const lose: Lose = (message) => context.lose(message, labelOf(column));
    const header = SEED.columnName(column);
    if (header !== fieldName(column)) lose("its name: dbt names a column after its header");
    if (!header.trim() || header.includes('"') || headers.has(header))
      lose("its header, which is blank, repeated or has a quote in it: rename it for dbt");
    // In quotes, since YAML 1.1 reads a bare `no` as false.
    const key = Object.assign(new Scalar(header), { type: Scalar.QUOTE_DOUBLE });
    if (!headers.has(header)) types.set(key, sqlType(contract, column, lose));
    headers.add(header);
  }
  const seed = {
    name: escapeJinja(seedName(contract)),
    description: contract.description && escapeJinja(contract.description),
    config: {
      delimiter,
      quote_columns: true,
      column_types: types,
      meta: contract.owner && { owner: escapeJinja(contract.owner) },
    },
    ...testsAndColumns(contract, SEED, context),
  };
  return dbtYaml({ seeds: [seed] });
};
