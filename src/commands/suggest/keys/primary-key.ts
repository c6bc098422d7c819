// Chooses a primary key that can be declared without asking. A wrong key fails good data later, so doubt means none.
import { asList, type Column } from "../../../contract/document.js";
import { plural } from "../../../findings/words.js";
import { isTemporal } from "../../../values/types.js";
import type { Table } from "../table.js";
import { nameKind } from "./key-names.js";
import { canBeKey, Unique } from "./unique.js";

/** The reasons to take a column, the best first. The weaker the reason, the more rows must rule out luck. */
const FEWEST_ROWS = {
  ownIdentifier: 1,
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
/** Each candidate keeps all its values. */
const MOST_CANDIDATES = 4;
const MOST_WORDS_IN_A_LABEL = 5;
const AMOUNT = /^[-+(<>~]?\p{Sc}?\s?(0|[1-9][\d,. ]*|0?[.,]\d+)\s?(\p{Sc}|[%)]|\p{L}{1,3})?$/u;

export function reasonFor({ name, type, index }: Column, dataset: string): Reason | undefined {
  if (name === null) return undefined;
  const kind = nameKind(name, dataset);
  if (kind === "own") return "ownIdentifier";
  if (kind === "identifier") return index === 0 ? "leadingIdentifier" : "laterIdentifier";
  if (kind === "qualified" && index < EARLY_COLUMNS) return index === 0 ? "leadingReference" : "earlyReference";
  if (index > 0 || kind === "attribute") return undefined;
  if (kind === "time" || isTemporal(type)) return "leadingTime";
  return type === "string" ? "leadingText" : undefined;
}

export function readsAsAmountOrSentence(value: string): boolean {
  return AMOUNT.test(value) || value.split(/\s+/).length > MOST_WORDS_IN_A_LABEL;
}

/** Watches a column for as long as it can be the key of a dataset of `rows` rows. */
export class KeyCandidate extends Unique {
  private unlikeLabels = 0;

  constructor(
    readonly column: Column,
    readonly reason: Reason,
    private readonly rows: number,
  ) {
    super([column]);
  }

  get hasEnoughRows(): boolean {
    return this.rows >= FEWEST_ROWS[this.reason];
  }

  override see(values: readonly (string | undefined)[]): boolean {
    if (!super.see(values)) return false;
    if (this.reason === "leadingText" && readsAsAmountOrSentence(values[this.column.index]!)) this.unlikeLabels++;
    return this.unlikeLabels <= this.rows / 4;
  }
}

/** The columns that would be a key if no value repeats, the best first. */
export function keyCandidates({ contract, name, rowCount }: Table): KeyCandidate[] {
  const reasons = contract.columns.flatMap((column) => {
    const reason = reasonFor(column, name);
    if (!reason || !canBeKey(column, contract)) return [];
    // In `user_roles`, `role_id` reads as the table's own too, and a bare `id` is the better key.
    return [{ column, reason, rank: 2 * REASONS.indexOf(reason) + Number(nameKind(column.name!, "") !== "own") }];
  });
  const best = reasons.sort((a, b) => a.rank - b.rank).slice(0, MOST_CANDIDATES);
  return best.map(({ column, reason }) => new KeyCandidate(column, reason, rowCount));
}

/** Whether a table lacks a primary key, and its files are enough to be sure of one. */
export function mayGetKey({ declarations, draft }: Table): boolean {
  const paths = [...asList(declarations.path), declarations.member ?? ""];
  // The next file of a glob may be a new snapshot of the same rows, and one file cannot show that.
  const mayRepeat = draft!.files.length === 1 && paths.some((path) => path.includes("*"));
  return !declarations.primaryKey && !mayRepeat;
}

/** The candidates that need no asking. */
export function sureKeyCandidates(table: Table): KeyCandidate[] {
  return mayGetKey(table) ? keyCandidates(table).filter(({ hasEnoughRows }) => hasEnoughRows) : [];
}

export function uniqueIn(rows: number): string {
  return rows === 1 ? "It is named as the table's identifier." : `It is unique in all ${plural(rows, "row")}.`;
}
