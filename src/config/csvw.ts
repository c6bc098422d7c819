import { relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Declarations, ForeignKey, Override } from "../contract/declarations.js";
import { same } from "../contract/text.js";
import { isStrict } from "../contract/tolerances.js";
import { asList } from "../contract/document.js";
import { tableDeclarations } from "../convert/from-csvw.js";
import type { Loss } from "../convert/imported.js";
import { createLoader } from "../csvw/loader.js";
import { loadMetadata } from "../csvw/metadata/read.js";
import type { CsvwGroup, CsvwTable } from "../csvw/model.js";
import { FileError, UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { listed } from "../findings/words.js";
import { chosenReading } from "./backslashes.js";

interface LoadedTable {
  group: CsvwGroup;
  table: CsvwTable;
  warnings: Finding[];
}

const hasPath = (root: string, { path }: Declarations, url: string): boolean =>
  asList(path).some((each) => pathToFileURL(resolve(root, chosenReading(root, each))).href === url);

async function loadTable(root: string, dataset: Declarations): Promise<LoadedTable> {
  const file = relative(root, resolve(root, chosenReading(root, dataset.csvw!)));
  const findings: Finding[] = [];
  const optionError = (problem: string, hint?: string): UsageError =>
    new UsageError(`datasets.${dataset.name}.csvw: ${problem}`, hint);
  const tell = (finding: Finding): void => void findings.push(finding);
  const options = { loader: createLoader({ cwd: root }), tell, lenient: true };
  const group = await loadMetadata(pathToFileURL(resolve(root, file)).href, options).catch((error: unknown) => {
    throw error instanceof FileError ? optionError(error.message, error.hint) : error;
  });
  const error = findings.find(({ level }) => level === "error");
  if (error) throw optionError(error.message, error.hint);
  const table =
    group.tables.length === 1 ? group.tables[0] : group.tables.find(({ url }) => hasPath(root, dataset, url));
  const noTable = `${file} describes several tables, and none has the dataset's path as its url.`;
  if (!table) throw optionError(noTable, "Correct the path, or the table's url.");
  return { group, table, warnings: findings.map((finding) => ({ ...finding, dataset: dataset.name })) };
}

/** Merges the overrides of each column field by field. The config's fields win over the metadata's. */
function mergedOverrides(own: readonly Override[], described: readonly Override[]): Override[] {
  const rest = new Set(described);
  const describing = (override: Override): Override | undefined =>
    override.column === undefined
      ? described[override.columnIndex!]
      : described.find(({ column, set }) => (column ?? set.name) === override.column);
  const strictParts: Override[] = [];
  const merged = own.map((override) => {
    const fromMetadata = describing(override);
    if (!fromMetadata) return override;
    rest.delete(fromMetadata);
    const { name, nullable, description, type } = fromMetadata.set;
    // The metadata's formats and constraints apply only while the column keeps the metadata's type.
    const kept = (override.set.type ?? type) === type ? { ...fromMetadata.set } : { name, nullable, description };
    // A tolerance covers what its own override sets, and nothing that only the metadata does.
    const tolerant = own.filter((each) => !isStrict(each) && describing(each) === fromMetadata);
    for (const field of tolerant.flatMap(({ set }) => Object.keys(set))) delete kept[field as keyof typeof kept];
    if (isStrict(override)) return { ...override, set: { ...kept, ...override.set } };
    strictParts.push({ column: override.column, columnIndex: override.columnIndex, set: kept });
    return override;
  });
  return [...merged, ...strictParts, ...rest];
}

function noticesOf(losses: readonly Loss[], { name: dataset, csvw: file }: Declarations): Finding[] {
  const about = { code: "csvw_unsupported", dataset, locations: [{ file: file! }] } satisfies Partial<Finding>;
  const hint = "`flat csvw validate` enforces it.";
  const annotated = [...new Set(losses.filter(({ rule }) => !rule).map(({ column }) => column!))];
  const notices = losses
    .filter(({ rule }) => rule)
    .map(({ column, message }): Finding => ({
      ...about,
      level: "warning",
      column,
      message: `${column ?? file}: ${message}`,
      hint,
    }));
  if (annotated.length === 0) return notices;
  const message = `The URL templates and virtual columns of ${file} are not in the contract (${listed(annotated, 3)})`;
  return [...notices, { ...about, level: "info", message }];
}

/** Adds what the CSVW metadata declares to each dataset with the `csvw` option. The dataset's own options win. */
export async function withCsvw(root: string, datasets: readonly Declarations[]): Promise<Declarations[]> {
  const described = new Map<Declarations, LoadedTable>();
  for (const dataset of datasets)
    if (dataset.csvw !== undefined) described.set(dataset, await loadTable(root, dataset));
  const datasetOf = ({ url }: CsvwTable): string | undefined =>
    datasets.find((each) => described.get(each)?.table.url === url || hasPath(root, each, url))?.name;
  return Promise.all(
    datasets.map(async (dataset) => {
      const found = described.get(dataset);
      if (!found) return dataset;
      const { name, path } = dataset;
      const { declarations, losses } = await tableDeclarations(found.group, found.table, { name, path }, datasetOf);
      const ownKeys = dataset.foreignKeys ?? [];
      const isOwn = ({ columns, references }: ForeignKey): boolean =>
        ownKeys.some((key) => same([key.columns, key.references], [columns, references]));
      const foreignKeys = [...ownKeys, ...(declarations.foreignKeys ?? []).filter((key) => !isOwn(key))];
      return {
        ...declarations,
        ...dataset,
        ...(foreignKeys.length > 0 && { foreignKeys }),
        overrides: mergedOverrides(dataset.overrides ?? [], declarations.overrides ?? []),
        notices: [...found.warnings, ...noticesOf(losses, dataset)],
      };
    }),
  );
}
