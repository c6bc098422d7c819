// Chooses a primary key that can be declared without asking. A wrong key fails good data later, so doubt means none.
import type { Declarations } from "../../contract/declarations.js";
import { asList, isUndecided, locate, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Draft } from "../../contract/infer/draft.js";
import { scanFile } from "../../dataset/scan-file.js";
import { FileError } from "../../findings/errors.js";
import type { Input } from "../../input/input.js";
import { KeySet } from "../../rules/keys/key-set.js";
import type { RowVisitor } from "../../stats/visitor.js";
import type { Layout } from "../../stats/headers.js";
import { isTemporal } from "../../values/types.js";
import { nameKind } from "./key-names.js";

/** The reasons to take a column, the best first. The weaker the reason, the more rows must rule out luck. */
const FEWEST_ROWS = {
  ownIdentifier: 2,
  leadingIdentifier: 5,
  leadingReference: 20,
  leadingTime: 20,
  laterIdentifier: 20,
  leadingText: 30,
  earlyReference: 100,
};
type Reason = keyof typeof FEWEST_ROWS;
const REASONS = Object.keys(FEWEST_ROWS);

/** A name such as `country_code` further right than this describes the row, and does not identify it. */
const EARLY_COLUMNS = 3;
/** Each candidate keeps all its values in memory. */
const MOST_CANDIDATES = 4;
const MOST_WORDS_IN_A_LABEL = 5;
const AMOUNT = /^[-+(<>~]?\p{Sc}?\s?(0|[1-9][\d,. ]*|0?[.,]\d+)\s?(\p{Sc}|[%)]|\p{L}{1,3})?$/u;

interface Candidate {
  column: Column;
  reason: Reason;
  read: (text: string) => string | undefined;
  seen: KeySet;
  /** How many of its values read as an amount or as a sentence. */
  unlikeLabels: number;
}

function reasonFor({ name, type, index }: Column, dataset: string): Reason | undefined {
  const kind = nameKind(name!, dataset);
  if (kind === "own") return "ownIdentifier";
  if (kind === "identifier") return index === 0 ? "leadingIdentifier" : "laterIdentifier";
  if (kind === "qualified" && index < EARLY_COLUMNS) return index === 0 ? "leadingReference" : "earlyReference";
  if (index > 0 || kind === "attribute") return undefined;
  if (kind === "time" || isTemporal(type)) return "leadingTime";
  return type === "string" ? "leadingText" : undefined;
}

function canBeKey(column: Column, { issues }: Contract): boolean {
  const { name, type, nullable, optional, index } = column;
  const hidesNulls = issues.some(({ code, column_index }) => code === "possible_null_token" && column_index === index);
  const alwaysHasValue = !nullable && !optional && !hidesNulls;
  return name !== null && alwaysHasValue && type !== "number" && type !== "boolean" && !isUndecided(column);
}

/** The columns that would be a sure key if no value repeats, the best first. */
function candidatesOf(contract: Contract): Candidate[] {
  const candidates = contract.columns.flatMap((column): Candidate[] => {
    const reason = canBeKey(column, contract) ? reasonFor(column, contract.dataset) : undefined;
    if (!reason || contract.profile.rows_profiled < FEWEST_ROWS[reason]) return [];
    return [{ column, reason, read: cellReader(column), seen: new KeySet(), unlikeLabels: 0 }];
  });
  return candidates.sort((a, b) => REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason)).slice(0, MOST_CANDIDATES);
}

/** Takes in one more value, and says whether the column can still be the key of a dataset of `rows` rows. */
function survives(candidate: Candidate, text: string | undefined, rows: number): boolean {
  const value = text === undefined ? undefined : candidate.read(text);
  if (value === undefined || candidate.seen.add(value, 0, 0, 0)) return false;
  if (candidate.reason !== "leadingText") return true;
  if (AMOUNT.test(value) || value.split(/\s+/).length > MOST_WORDS_IN_A_LABEL) candidate.unlikeLabels++;
  return candidate.unlikeLabels <= rows / 4;
}

/** Ends a scan early, from inside its visitor. */
class NoCandidateLeft extends Error {}

/**
 * The dataset's primary key, if one is sure. `draft` was made from `inputs` under `declarations`. The files are read
 * again only while some candidate is left.
 */
export async function surePrimaryKey(
  { contract, files }: Draft,
  inputs: readonly Input[],
  declarations: Declarations,
): Promise<string[] | undefined> {
  // The next file of a glob may be a new snapshot of the same rows, and one file cannot show that.
  if (files.length === 1 && asList(contract.source.path).some((path) => path.includes("*"))) return undefined;
  const candidates = candidatesOf(contract);
  if (candidates.length === 0) return undefined;
  const left = new Set(candidates);
  const visitor = (_file: string, head: Layout): RowVisitor => {
    const places = locate(contract, head);
    const visit: RowVisitor = (cells) => {
      for (const each of left)
        if (!survives(each, cells[places[each.column.index]!], contract.profile.rows_profiled)) left.delete(each);
      if (left.size === 0) throw new NoCandidateLeft();
    };
    visit.columns = [...left].map(({ column }) => places[column.index]!);
    return visit;
  };
  try {
    for (const input of inputs)
      await scanFile({ declarations, previous: contract, examples: 1 }, input, { checker: { visitor } });
    return [[...left][0]!.column.name!];
  } catch (error) {
    if (error instanceof NoCandidateLeft || error instanceof FileError) return undefined;
    throw error;
  } finally {
    for (const { seen } of candidates) seen.close();
  }
}
