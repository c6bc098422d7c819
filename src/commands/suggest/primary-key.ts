// Chooses a primary key that can be declared without asking. A wrong key fails good data later, so doubt means none.
import { asList, isUndecided, locate, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Draft } from "../../contract/infer/draft.js";
import type { ReadOptions } from "../../input/format.js";
import { inputRows } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import { KeySet } from "../../rules/keys/key-set.js";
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

/**
 * The dataset's primary key, if one is sure. `draft` was made from `inputs`, read with `options`. The files are read
 * again only while some candidate is left.
 */
export async function surePrimaryKey(
  { contract, files }: Draft,
  inputs: readonly Input[],
  options: ReadOptions,
): Promise<string[] | undefined> {
  // The next file of a glob may be a new snapshot of the same rows, and one file cannot show that.
  if (files.length === 1 && asList(contract.source.path).some((path) => path.includes("*"))) return undefined;
  const candidates = candidatesOf(contract);
  let left = candidates;
  try {
    for (const file of files) {
      if (left.length === 0) return undefined;
      const [input, places] = [inputs.find(({ name }) => name === file.file)!, locate(contract, file)];
      for await (const batch of inputRows(input, { options })) {
        left = left.filter((each) =>
          batch.every(({ cells }) => survives(each, cells[places[each.column.index]!], contract.profile.rows_profiled)),
        );
        if (left.length === 0) return undefined;
      }
    }
    return left[0] && [left[0].column.name!];
  } finally {
    for (const { seen } of candidates) seen.close();
  }
}
