import { FileError } from "../findings/errors.js";
import { reportOf, type DatasetSummary, type Finding, type Level, type Report } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import { discover } from "./discover.js";
import { Keys } from "./keys.js";
import type { Loader } from "./model.js";
import { AnnotatedTable, type Processing } from "./process.js";

export interface CsvwValidation {
  /** Absolute URLs. */
  input: string;
  metadata?: string;
  loader: Loader;
  failOn?: Level;
  maxExamples?: number;
}

function asFinding(error: unknown, dataset?: string): Finding {
  if (error instanceof FileError) return findingOf(error, dataset);
  throw error;
}

/** A table that cannot be read is one finding, and the others are still checked. */
async function validateTables(processing: Processing): Promise<DatasetSummary[]> {
  const { group, loader, tell } = processing;
  const keys = new Keys(group);
  const opened: AnnotatedTable[] = [];
  const readTables = new Map<number, string>();
  const datasets: DatasetSummary[] = [];
  try {
    for (const [at, table] of group.tables.entries()) {
      const name = loader.nameOf(table.url);
      const own = (finding: Finding): void => tell({ ...finding, dataset: name });
      let open: AnnotatedTable | undefined;
      try {
        opened.push((open = await AnnotatedTable.open(table, { ...processing, tell: own }, true)));
        const rowHandlers = keys.rowHandlers(at, open);
        for await (const rows of open.batches()) for (const handle of rowHandlers) rows.forEach(handle);
        readTables.set(at, name);
      } catch (error) {
        own(asFinding(error));
      }
      datasets.push({ name, path: name, contract: group.url && loader.nameOf(group.url), rows: open?.rowCount });
    }
    keys.checkReferences(readTables);
  } finally {
    keys.close();
  }
  for (const { violations } of opened) violations.findings("error").forEach((finding) => tell(finding));
  return datasets;
}

export async function validateCsvw({ input, metadata, loader, failOn, maxExamples }: CsvwValidation): Promise<Report> {
  const findings: Finding[] = [];
  const tell = (finding: Finding): void => void findings.push(finding);
  let datasets: DatasetSummary[] = [];
  try {
    const group = await discover({ input, metadata, loader, tell });
    datasets = await validateTables({ group, loader, tell, maxExamples });
  } catch (error) {
    tell(asFinding(error));
  }
  return reportOf(findings, datasets, { failOn, maxExamples });
}
