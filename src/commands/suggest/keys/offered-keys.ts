// Keys that hold today, and may do so by chance: composite ones, and single columns with too few rows to be sure.
import { labelOf, uniqueKeysOf, type Column } from "../../../contract/document.js";
import { plural } from "../../../findings/words.js";
import { hasWord } from "../names.js";
import type { Table, Watcher } from "../table.js";
import { nameKind } from "./key-names.js";
import { keyCandidates, readsAsAmountOrSentence, uniqueIn } from "./primary-key.js";
import { canBeKey, Unique } from "./unique.js";

/** The parts of a composite key are sought among the first few columns that could be one. */
const MOST_PARTS = 5;
const LEADING_COLUMNS = 3;
const MOST_POSITIONS = 1000;
const POSITION_WORD = /^(seq|sequence|slot|line|position|index|step|no|nr|number|version|round|order|stint)$/;
const MEASURE_WORD =
  /^(n|num|count|total|sum|qty|quantity|amount|price|cost|value|score|rate|rating|size|weight|height|length|kg|cases|deaths|population|votes|points)$/;

/** Watches a column that no name marks as part of a key, for signs that it holds measures or free text. */
class Labels implements Watcher {
  readonly columns: Column[];
  private readonly distinct = new Set<string | undefined>();
  private unlikeLabels = 0;

  constructor(
    private readonly column: Column,
    private readonly rows: number,
  ) {
    this.columns = [column];
  }

  see(values: readonly (string | undefined)[]): boolean {
    const value = values[this.column.index];
    if (this.column.type === "integer") return this.distinct.add(value).size <= Math.min(MOST_POSITIONS, this.rows / 2);
    if (readsAsAmountOrSentence(value ?? "")) this.unlikeLabels++;
    return this.unlikeLabels <= this.rows / 4;
  }
}

function possibleParts({ contract, name: dataset }: Table): { column: Column; needsLabels: boolean }[] {
  const parts = contract.columns.flatMap((column) => {
    const { name, type, index } = column;
    const kind = nameKind(name ?? "", dataset);
    if (name === null || kind === "attribute" || !canBeKey(column, contract)) return [];
    if (kind !== "other" || (type !== "integer" && type !== "string")) return [{ column, needsLabels: false }];
    const isPosition = index < LEADING_COLUMNS || hasWord(name, POSITION_WORD);
    return hasWord(name, MEASURE_WORD) || (type === "integer" && !isPosition) ? [] : [{ column, needsLabels: true }];
  });
  return parts.slice(0, MOST_PARTS);
}

/** Each column, each pair, each triple of the first four, and then those four. */
function combinations(columns: readonly Column[]): Column[][] {
  const pairs = columns.flatMap((last, at) => columns.slice(0, at).map((first) => [first, last]));
  const four = columns.slice(0, 4);
  const triples = four.length === 4 ? [3, 2, 1, 0].map((left) => four.toSpliced(left, 1)) : [];
  return [...columns.map((column) => [column]), ...pairs, ...triples, ...(four.length > 2 ? [four] : [])];
}

async function compositeKey(table: Table): Promise<Column[] | undefined> {
  const parts = possibleParts(table);
  if (parts.length < 2) return undefined;
  const labels = parts.flatMap(({ column, needsLabels }) => (needsLabels ? new Labels(column, table.rowCount) : []));
  const keys = combinations(parts.map(({ column }) => column)).map((columns) => new Unique(columns));
  try {
    const left = new Set(await table.watch<Watcher>([...labels, ...keys]));
    const unique = keys.filter((key) => left.has(key));
    // A column that is unique by itself makes any pair unique, which then says nothing.
    const unfit = [
      ...labels.filter((each) => !left.has(each)),
      ...unique.filter(({ columns }) => columns.length === 1),
    ];
    const key = unique.find(({ columns }) => !unfit.some((each) => columns.includes(each.columns[0]!)));
    return key && [...key.columns];
  } finally {
    for (const { seen } of keys) seen.close();
  }
}

/** A key needs a name, which a file with no header does not give. */
async function offerUnnamedKey(table: Table): Promise<void> {
  const [first] = table.contract.columns;
  if (first?.name !== null || !canBeKey(first, table.contract)) return;
  const key = new Unique([first]);
  const [isUnique] = await table.watch([key]).finally(() => key.seen.close());
  const name = "column_0";
  if (!isUnique || table.contract.columns.some((column) => column.name === name)) return;
  table.suggest(
    { ...table.target(first), option: "name", value: name, sure: false, why: "A column needs a name to be a key." },
    { option: "primaryKey", value: [name], sure: false, why: uniqueIn(table.rowCount) },
  );
}

export async function offerKeys(table: Table): Promise<void> {
  const { rowCount, contract } = table;
  if (rowCount < 2) return;
  const declared = [...uniqueKeysOf(contract), table.declarations.primaryKey ?? []];
  const isDeclared = (names: readonly string[]): boolean =>
    declared.some((key) => key.length > 0 && key.every((name) => names.includes(name)));
  const candidates = keyCandidates(table).filter(({ column }) => !isDeclared([labelOf(column)]));
  const unique = await table.watch(candidates).finally(() => candidates.forEach(({ seen }) => seen.close()));
  for (const { column, reason } of unique) {
    const proposal = { sure: false, why: uniqueIn(rowCount) };
    // Another table's identifier is unique here only while no two rows share one.
    const mayBeReference = reason === "leadingReference" || reason === "earlyReference";
    if (mayBeReference && (table.declarations.primaryKey || column.index > 0)) continue;
    if (table.declarations.primaryKey) table.suggest({ option: "uniqueKeys", value: [[column.name!]], ...proposal });
    else table.suggest({ option: "primaryKey", value: [column.name!], ...proposal });
  }
  if (!table.declarations.primaryKey) await offerUnnamedKey(table);
  const names = table.declarations.primaryKey ? undefined : (await compositeKey(table))?.map(labelOf);
  const why = `Together they are unique in all ${plural(rowCount, "row")}.`;
  if (names && !isDeclared(names)) table.suggest({ option: "primaryKey", value: names, sure: false, why });
}
