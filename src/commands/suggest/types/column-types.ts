// Suggests the null tokens and formats that give a column its true type. It guesses from the example cells in the
// stats, and then drafts under the guesses. A cell that proves one wrong joins the examples for the next round.
import type { Declarations } from "../../../contract/declarations.js";
import { labelOf, type Column } from "../../../contract/document.js";
import { mismatchedClasses } from "../../../contract/fit.js";
import type { Draft } from "../../../contract/infer/draft.js";
import { infer } from "../../../contract/infer/infer.js";
import { summarizeColumn } from "../../../contract/infer/summary.js";
import { declaredNulls } from "../../../dataset/scan-file.js";
import { DEFAULT_EXAMPLES, sumTallies } from "../../../findings/tally.js";
import type { FileStats } from "../../../input/format.js";
import type { ClassTally } from "../../../stats/counts.js";
import type { MergedColumn } from "../../../stats/merge.js";
import { nullsAt } from "../../../stats/nulls.js";
import { classify } from "../../../values/cell-class.js";
import type { Proposal, Table } from "../table.js";
import { guessFormats, type FormatGuess } from "./formats.js";
import { hasCellClass, isNullToken, nullTokenProposals, type ColumnTokens } from "./null-tokens.js";

/** After this many rounds, a column whose guess still fails is left as it is. */
const MOST_ROUNDS = 4;
/** What an override can say of a column without depending on its values. */
const LABELS = ["name", "description", "optional"];

interface Guess extends ColumnTokens {
  format?: FormatGuess;
}

function samplesOf(classes: readonly ClassTally[]): string[] {
  return [...new Set(classes.flatMap(({ locations }) => locations.flatMap(({ value }) => value ?? [])))];
}

function isTypedWithoutTokens(cells: MergedColumn, values: readonly string[]): boolean {
  if (values.length === 0 || values.some((text) => classify(text).readings.length === 0)) return false;
  const classes = cells.classes.filter(({ cellClass }) => cellClass.readings.length > 0 && !cellClass.token);
  return infer(summarizeColumn({ ...cells, classes })).type !== "string";
}

/** Among typed cells, the empty string is not null yet, and a `NaN` that is a number is a value. */
function nullTokenTest({ draft }: Table, { index }: Column): (text: string) => boolean {
  if (draft!.files.every(({ source }) => source.format === undefined)) return isNullToken;
  const typed = draft!.cells[index]!.classes.filter(({ cellClass }) => cellClass.readings.some((each) => each.typed));
  const values = samplesOf(typed);
  return (text) => text === "" || (isNullToken(text) && !values.includes(text));
}

function guess(table: Table, known: Guess, sure: boolean): Guess {
  const { column, samples, isPinned } = known;
  const none = { column, samples, isPinned, needed: [] };
  // An empty list says that the dataset has no null tokens.
  const hasNoTokens = table.declarations.nullTokens?.length === 0;
  // In a column whose file declares its type, NaN is a number.
  const needed =
    hasNoTokens || (column.native && column.type !== "string") ? [] : samples.filter(nullTokenTest(table, column));
  if (isPinned) return none;
  const values = samples.filter((text) => !needed.includes(text));
  const format = guessFormats(column.name ?? "", values);
  if (format?.nameAgrees === sure) return { ...none, needed, format };
  const isTyped = sure && needed.length > 0 && isTypedWithoutTokens(table.draft!.cells[column.index]!, values);
  return isTyped ? { ...none, needed } : none;
}

/** The stats that a scan under `declarations` would give, if their only news is null tokens that have a cell class. */
function recounted({ draft, previous }: Table, declarations: Declarations): FileStats[] {
  return draft!.files.map((file) => {
    const nulls = declaredNulls({ declarations, previous }, file, draft!.files[0]);
    const columns = file.columns.map((counts, at) => {
      const isNull = ({ cellClass }: ClassTally): boolean => nullsAt(nulls, at).tokens.includes(cellClass.token!);
      const total = sumTallies([counts.nulls, ...counts.classes.filter(isNull)], DEFAULT_EXAMPLES);
      return { ...counts, nulls: total, classes: counts.classes.filter((tally) => !isNull(tally)) };
    });
    return { ...file, columns };
  });
}

/** The cells that show a guess to be wrong. Undefined when it is right. */
function refuting({ contract, cells }: Draft, { column: { index }, needed, format }: Guess): string[] | undefined {
  if (!format && needed.length === 0) return undefined;
  const [column, { classes }] = [contract.columns[index]!, cells[index]!];
  if (column.type === "string") return samplesOf(classes);
  const unfit = mismatchedClasses(column, classes);
  return unfit.length > 0 ? samplesOf(unfit) : undefined;
}

function formatProposal(table: Table, { column, format }: Guess, sure: boolean): Proposal[] {
  return format ? [{ ...table.target(column), option: "formats", value: format.formats, sure, why: format.why }] : [];
}

/** With `sure` off, it offers the formats that the values suggest and the name does not. */
export async function suggestColumnTypes(table: Table, sure: boolean): Promise<void> {
  const ruled = table.ruledColumns();
  const isPinned = (column: Column): boolean =>
    ruled.has(labelOf(column)) || Object.keys(column.overrides ?? {}).some((field) => !LABELS.includes(field));
  let guesses = table.contract.columns.map((column) => {
    const samples = samplesOf(table.draft!.cells[column.index]!.classes);
    return guess(table, { column, samples, needed: [], isPinned: isPinned(column) }, sure);
  });
  for (let round = 1; ; round++) {
    const proposals = [
      ...nullTokenProposals(table, guesses, sure),
      ...guesses.flatMap((each) => formatProposal(table, each, sure)),
    ];
    if (proposals.length === 0) return;
    const declarations = table.with(proposals);
    const needsScan = guesses.some(({ format, needed }) => format || !needed.every(hasCellClass));
    const draft = needsScan
      ? await table.read(declarations)
      : table.drafted(declarations, recounted(table, declarations));
    if (!draft) return;
    const refuted = guesses.map((each) => refuting(draft, each));
    if (refuted.every((cells) => !cells)) {
      table.suggest(...proposals);
      table.draft = draft;
      return;
    }
    guesses = guesses.map((each, at) => {
      if (!refuted[at]) return each;
      const samples = [...new Set([...each.samples, ...refuted[at]])];
      return guess(table, { ...each, samples, isPinned: round >= MOST_ROUNDS }, sure);
    });
  }
}
