// Checks how a file is written against the `source` block of a contract.
import { hasHeader, layoutOf, type Contract } from "../contract/document.js";
import {
  describeTerm,
  fitsEncoding,
  fixedOptions,
  recordedOf,
  SOURCE_TERMS,
  termIn,
  termValues,
} from "../contract/source.js";
import { FileError } from "../findings/errors.js";
import { listed } from "../findings/words.js";
import type { FileStats, ReadOptions, ReadRequest, TableHead } from "../input/format.js";
import { readTop } from "../input/formats.js";
import type { Input } from "../input/input.js";
import { locateColumns } from "../stats/headers.js";

export type Limits = Pick<ReadOptions, "maxRecordBytes" | "maxColumns">;

const HINT = "Save the file as the contract describes it, or change the contract with `flat generate`.";

function differs(file: string, line: number, differences: string[]): FileError {
  const message = `${file} is not laid out as the contract says: ${listed(differences)}.`;
  return new FileError({ code: "malformed_csv", file, line, message, hint: HINT });
}

function dialectDifferences(contract: Contract, { source }: TableHead): string[] {
  return SOURCE_TERMS.filter(([, term]) => term !== "encoding").flatMap(([, term]) => {
    const [recorded, found] = [termValues(contract.source, term), termIn(source, term)];
    return recorded.includes(found) ? [] : [`${term} is ${describeTerm([found])}, not ${describeTerm(recorded)}`];
  });
}

/** How many of the contract's columns the file has. */
function columnsFound(contract: Contract, head: TableHead): number {
  if (!hasHeader(contract)) return head.width === contract.columns.length ? head.width : 0;
  return locateColumns(layoutOf(contract), head, false).filter((place) => place >= 0).length;
}

/**
 * The request that reads a file as the contract describes it. When another dialect finds more of the contract's
 * columns, that is the one error to report, rather than the loss of every column.
 */
export function readingAsRecorded(contract: Contract, input: Input, limits: Limits): ReadRequest {
  const [options, recorded] = [{ ...fixedOptions(contract), ...limits }, recordedOf(contract)];
  const onHead = async (head: TableHead): Promise<void> => {
    let differences = dialectDifferences(contract, head);
    const found = columnsFound(contract, head);
    if (differences.length === 0 && found < contract.columns.length) {
      const { encoding, invalidBytes, skipColumns, skipFooterRows, skipRowsAfterHeader } = options;
      const undetectable = { encoding, invalidBytes, skipColumns, skipFooterRows, skipRowsAfterHeader, ...limits };
      const compare = (other: TableHead): void => {
        if (columnsFound(contract, other) > found) differences = dialectDifferences(contract, other);
      };
      await readTop(input, { options: undetectable, recorded, onHead: compare }, 0).catch(() => undefined);
    }
    if (differences.length > 0) throw differs(input.name, head.line, differences);
  };
  return { options, recorded, quoteWasDetected: recorded.quote !== undefined, onHead };
}

/** The encoding is known only after the last byte. */
export function encodingProblem(
  contract: Contract,
  { file, line, source }: Pick<FileStats, "file" | "line" | "source">,
): FileError | undefined {
  const { encoding } = source;
  const recorded = termValues(contract.source, "encoding");
  if (fitsEncoding(encoding, recorded)) return undefined;
  const found = describeTerm([encoding === "ascii" ? "utf-8" : encoding]);
  return differs(file, line, [`encoding is ${found}, not ${describeTerm(recorded)}`]);
}
