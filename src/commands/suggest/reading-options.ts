import type { Draft } from "../../contract/infer/draft.js";
import type { SettlingOptions } from "../../findings/errors.js";
import type { Proposal, Table } from "./table.js";
import { isNullToken } from "./types/null-tokens.js";

/** One option can uncover the need for another, as a row of totals does once the notes below it are skipped. */
const MOST_ROUNDS = 5;

const REASONS: Record<string, string> = {
  skipRows: "The lines above the header are not data.",
  skipRowsAfterHeader: "The rows just below the header are not data.",
  skipFooterRows: "The last rows are notes or totals, not data.",
  invalidBytes: "Some bytes are not valid in the file's encoding.",
  quote: "Quotation marks are ordinary text here.",
  escape: "The file cannot be read with the usual escape.",
};

function proposalsFor(options: SettlingOptions): Proposal[] {
  return Object.entries(options).map(([option, value]) => {
    return { option, value, sure: true, why: REASONS[option] ?? "The files need it to be read as a table." };
  });
}

/** Whether the first row only looks like a second header, since it has words for "missing" where values belong. */
function startsWithMissingValues({ cells }: Draft): boolean {
  const examples = cells.map(({ classes }) => classes.flatMap(({ locations }) => locations));
  const firstLine = examples.flat().reduce((least, { line = Infinity }) => Math.min(least, line), Infinity);
  const texts = cells.flatMap(({ classes }, at) => {
    const hasValues = at > 0 && classes.some(({ cellClass }) => cellClass.readings.length > 0 && !cellClass.token);
    return hasValues ? examples[at]!.filter(({ line }) => line === firstLine).map(({ value = "" }) => value) : [];
  });
  // A line of dashes is a rule under the header, and `(s)` is a unit.
  return texts.every(isNullToken) && texts.some((text) => /\p{L}.*\p{L}/u.test(text));
}

/** Reads a table for the first time, and suggests the options that its errors and issues ask for. */
export async function suggestReadingOptions(table: Table): Promise<void> {
  let options: SettlingOptions = {};
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    const declarations = table.with(proposalsFor(options));
    const { files, errors } = await table.scan(declarations);
    table.draft = errors.length > 0 ? undefined : table.drafted(declarations, files);
    const sets = [...errors, ...(table.draft?.contract.issues.map(({ details }) => details) ?? [])].map(
      ({ set }) => set,
    );
    const settling = Object.assign({}, ...sets) as SettlingOptions;
    if (settling.skipRowsAfterHeader === 1 && table.draft && startsWithMissingValues(table.draft))
      delete settling.skipRowsAfterHeader;
    const asked = Object.entries(settling).filter(
      ([option, value]) => !(option in table.declarations) && options[option] !== value,
    );
    if (asked.length === 0 || round === MOST_ROUNDS) break;
    options = { ...options, ...Object.fromEntries(asked) };
  }
  table.suggest(...proposalsFor(options));
}
