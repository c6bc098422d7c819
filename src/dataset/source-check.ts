import { hasHeader, layoutOf, type Contract } from "../contract/document.js";
import { describeTerm, fitsEncoding, SOURCE_TERMS, recordedOf, termValues } from "../contract/source.js";
import { FileError } from "../findings/errors.js";
import { listed } from "../findings/words.js";
import { DIALECT_TERMS } from "../input/csv/dialect.js";
import type { FileStats } from "../stats/counts.js";
import { openTable } from "../input/csv/table.js";
import type { OpenTable } from "../input/csv/syntax.js";
import type { Dialect, OpenRequest, ReadOptions, Input } from "../input/format.js";
import { locateColumns } from "../stats/headers.js";

export type Limits = Pick<ReadOptions, "maxRecordBytes" | "maxColumns">;

const HINT = "Save the file as the contract describes it, or change the contract with `flat generate`.";

function differs(file: string, line: number, differences: string[]): FileError {
  const message = `${file} is not laid out as the contract says: ${listed(differences)}.`;
  return new FileError({ code: "malformed_csv", file, line, message, hint: HINT });
}

function dialectDifferences(contract: Contract, dialect: Dialect): string[] {
  return Object.entries(DIALECT_TERMS).flatMap(([option, term]) => {
    const [recorded, found] = [termValues(contract.source, term), dialect[option as keyof Dialect]];
    return recorded.includes(found) ? [] : [`${term} is ${describeTerm([found])}, not ${describeTerm(recorded)}`];
  });
}

/** How many of the contract's columns the table shows. */
function resemblance(contract: Contract, table: OpenTable): number {
  if (!hasHeader(contract)) return table.width === contract.columns.length ? table.width : 0;
  return locateColumns(layoutOf(contract), table, false).filter((place) => place >= 0).length;
}

/**
 * Opens a file in the contract's dialect. When another dialect shows the contract's columns better, that is the
 * one fault to report, rather than the loss of every column.
 */
export async function openUnder(
  contract: Contract,
  source: Input,
  limits: Limits,
  onBytes?: OpenRequest["onBytes"],
): Promise<OpenTable> {
  const fixed = SOURCE_TERMS.filter(([, term]) => term !== "encoding" || contract.profile.configured?.includes(term))
    .map(([option, term]) => [option, termValues(contract.source, term)] as const)
    .filter(([, values]) => values.length === 1);
  const options: ReadOptions = {
    ...Object.fromEntries(fixed.map(([option, values]) => [option, values[0]])),
    ...limits,
    mode: contract.mode,
  };
  const recorded = recordedOf(contract);
  const table = await openTable(source, { options, recorded, onBytes });
  let differences = dialectDifferences(contract, table.dialect);
  if (differences.length === 0 && resemblance(contract, table) < contract.columns.length) {
    const { encoding, skipColumns, skipFooterRows, skipRowsAfterHeader } = options;
    const free = { encoding, skipColumns, skipFooterRows, skipRowsAfterHeader, ...limits };
    const detected = await openTable(source, { options: free, recorded }).catch(() => undefined);
    await detected?.close();
    if (detected && resemblance(contract, detected) > resemblance(contract, table))
      differences = dialectDifferences(contract, detected.dialect);
  }
  if (differences.length === 0) return table;
  await table.close();
  throw differs(source.name, table.line, differences);
}

/** The encoding is known only after the last byte. */
export function encodingProblem(contract: Contract, { file, line, encoding }: FileStats): FileError | undefined {
  const recorded = termValues(contract.source, "encoding");
  if (fitsEncoding(encoding, recorded)) return undefined;
  return differs(file, line, [
    `encoding is ${describeTerm([encoding === "ascii" ? "utf-8" : encoding])}, not ${describeTerm(recorded)}`,
  ]);
}
