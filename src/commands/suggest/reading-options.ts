import type { SettlingOptions } from "../../findings/errors.js";
import type { Proposal, Table } from "./table.js";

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
    const asked = Object.entries(Object.assign({}, ...sets) as SettlingOptions).filter(
      ([option, value]) => !(option in table.declarations) && options[option] !== value,
    );
    if (asked.length === 0 || round === MOST_ROUNDS) break;
    options = { ...options, ...Object.fromEntries(asked) };
  }
  table.suggest(...proposalsFor(options));
}
