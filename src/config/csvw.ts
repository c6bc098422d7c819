import { relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Declarations, Override } from "../contract/declarations.js";
import { asList } from "../contract/document.js";
import { tableDeclarations } from "../convert/from-csvw.js";
import type { Loss } from "../convert/imported.js";
import { createLoader } from "../csvw/loader.js";
import { loadMetadata } from "../csvw/metadata/read.js";
import type { CsvwGroup, CsvwTable } from "../csvw/model.js";
import { FileError, UsageError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { listed } from "../findings/words.js";

interface Described {
  group: CsvwGroup;
  table: CsvwTable;
  warnings: Finding[];
}

const holds = (root: string, { path }: Declarations, url: string): boolean =>
  asList(path).some((each) => pathToFileURL(resolve(root, each)).href === url);

async function describe(root: string, dataset: Declarations): Promise<Described> {
  const file = relative(root, resolve(root, dataset.csvw!));
  const told: Finding[] = [];
  const refuse = (problem: string, hint?: string): UsageError =>
    new UsageError(`datasets.${dataset.name}.csvw: ${problem}`, hint);
  const options = {
    loader: createLoader({ cwd: root }),
    tell: (finding: Finding): void => void told.push(finding),
    lenient: true,
  };
  const group = await loadMetadata(pathToFileURL(resolve(root, file)).href, options).catch((error: unknown) => {
    throw error instanceof FileError ? refuse(error.message, error.hint) : error;
  });
  const error = told.find(({ level }) => level === "error");
  if (error) throw refuse(error.message, error.hint);
  const table = group.tables.length === 1 ? group.tables[0] : group.tables.find(({ url }) => holds(root, dataset, url));
  if (!table)
    throw refuse(
      `${file} describes several tables, and none has the dataset's path as its url.`,
      "Correct the path, or the table's url.",
    );
  return { group, table, warnings: told.map((finding) => ({ ...finding, dataset: dataset.name })) };
}

/** The config's own override of a column is laid over the metadata's, field by field. */
function mergedOverrides(own: readonly Override[], described: readonly Override[]): Override[] {
  const rest = new Set(described);
  const merged = own.map((override) => {
    const under =
      override.column === undefined
        ? described[override.columnIndex!]
        : described.find(({ column, set }) => (column ?? set.name) === override.column);
    if (!under) return override;
    rest.delete(under);
    const { name, nullable, description, type } = under.set;
    // Formats and facets belong to the metadata's type.
    const kept = (override.set.type ?? type) === type ? under.set : { name, nullable, description };
    return { ...override, set: { ...kept, ...override.set } };
  });
  return [...merged, ...rest];
}

function noticesOf(losses: readonly Loss[], { name: dataset, csvw: file }: Declarations): Finding[] {
  const about = { code: "csvw_unsupported", dataset, locations: [{ file: file! }] } satisfies Partial<Finding>;
  const hint = "`flat csvw validate` enforces it.";
  const annotated = [...new Set(losses.filter(({ rule }) => !rule).map(({ column }) => column!))];
  return [
    ...losses
      .filter(({ rule }) => rule)
      .map(({ column, message }): Finding => ({
        ...about,
        level: "warning",
        column,
        message: `${column ?? file}: ${message}`,
        hint,
      })),
    ...(annotated.length > 0
      ? [
          {
            ...about,
            level: "info" as const,
            message: `The URL templates and virtual columns of ${file} are not in the contract (${listed(annotated, 3)})`,
          },
        ]
      : []),
  ];
}

/** Gives each dataset that has the `csvw` option what its metadata declares. Its own options win, then the metadata, then `defaults`. */
export async function withCsvw(root: string, datasets: readonly Declarations[]): Promise<Declarations[]> {
  const described = new Map<Declarations, Described>();
  for (const dataset of datasets) if (dataset.csvw !== undefined) described.set(dataset, await describe(root, dataset));
  const datasetOf = ({ url }: CsvwTable): string | undefined =>
    datasets.find((each) => described.get(each)?.table.url === url || holds(root, each, url))?.name;
  return Promise.all(
    datasets.map(async (dataset) => {
      const found = described.get(dataset);
      if (!found) return dataset;
      const { declarations, losses } = await tableDeclarations(
        found.group,
        found.table,
        { name: dataset.name, path: dataset.path },
        datasetOf,
      );
      const foreignKeys = [...(dataset.foreignKeys ?? []), ...(declarations.foreignKeys ?? [])];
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
