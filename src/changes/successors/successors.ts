// Says where the values of a renamed or removed column went. A rename is guessed from names, and the guess may be wrong.
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { partnersOf } from "../../contract/evidence.js";
import type { Finding } from "../../findings/finding.js";
import { listed, quoted } from "../../findings/words.js";
import type { Digest } from "../../rules/guards/digest.js";
import { isTemporal } from "../../values/types.js";
import { haveChangedOrder, likenessInRows, likenessOfSets, type Likeness } from "./likeness.js";
import { matchedRows, sampleOf, type Pair, type Sample } from "./samples.js";

/** One version of a dataset: its contract, and the digest of one of its files. */
export interface SampledVersion {
  contract: Contract;
  digest: Digest;
}

/** Comparing every two columns is quadratic. Past this many pairs, only the guesses are tested. */
const MOST_PAIRS = 10_000;

const headerOf = (column: Column): string | null => column.header ?? column.name;

class Successors {
  /** For each later column, the earlier one that its name continues, or -1. */
  readonly partners: number[];
  private readonly before: Sample;
  private readonly after: Sample;
  private readonly rows: Pair[];
  private readonly known = new Map<string, Likeness | undefined>();

  constructor(
    private readonly from: SampledVersion,
    private readonly to: SampledVersion,
  ) {
    this.partners = partnersOf(from.contract, to.contract);
    this.before = sampleOf(from.contract, from.digest);
    this.after = sampleOf(to.contract, to.digest);
    this.rows = matchedRows(this.before, this.after, to.contract, this.partners);
  }

  /** A sentence on the values of an earlier column, if they show anything. */
  evidenceFor(old: number): string | undefined {
    const guess = this.partners.indexOf(old);
    // A rename in the config is no guess.
    if (guess >= 0 && !this.hasNewHeader(guess)) return undefined;
    const guessed = this.likeness(old, guess);
    const heirs = guessed?.distance === 0 ? [] : this.heirsOf(old, guess);
    if (heirs.length > 0) {
      const { isExact, measure } = this.likeness(old, heirs[0]!)!;
      const names = listed(heirs.map((now) => quoted(labelOf(this.to.contract.columns[now]!))));
      const where = `${isExact ? "are" : "seem to be"} now in ${names} (${measure})`;
      if (guess < 0) return `Its values ${where}`;
      return `The values refute this rename: those of ${quoted(labelOf(this.from.contract.columns[old]!))} ${where}`;
    }
    if (guessed?.isMatch)
      return `The values ${guessed.isExact ? "confirm" : "support"} this rename (${guessed.measure})`;
    // A time of the last update differs in every row, and is still the same column.
    const isUnlike = guessed && guessed.distance > 0.5 && !isTemporal(this.from.contract.columns[old]!.type);
    return isUnlike ? `The values do not confirm this rename (${guessed.measure})` : undefined;
  }

  private hasNewHeader(now: number): boolean {
    const before = this.from.contract.columns[this.partners[now]!];
    return !before || headerOf(before) !== headerOf(this.to.contract.columns[now]!);
  }

  private likeness(old: number, now: number): Likeness | undefined {
    if (old < 0 || now < 0) return undefined;
    const [key, before, after] = [`${old} ${now}`, this.before[old]!, this.after[now]!];
    if (!this.known.has(key))
      this.known.set(
        key,
        this.rows.length > 0 ? likenessInRows(before, after, this.rows) : likenessOfSets(before, after),
      );
    return this.known.get(key);
  }

  private distance(old: number, now: number): number {
    return this.likeness(old, now)?.distance ?? 1;
  }

  /** The later columns, other than `guess`, that clearly have the values of `old`. Several only if they are as near. */
  private heirsOf(old: number, guess: number): number[] {
    const columns = [...this.partners.keys()];
    if (columns.filter((now) => this.hasNewHeader(now)).length * this.before.length > MOST_PAIRS) return [];
    const matches = columns.filter((now) => now !== guess && this.likeness(old, now)?.isMatch);
    const exchanged = matches.filter((now) => this.haveExchanged([old, guess], [this.partners[now]!, now]));
    const isClear = (now: number): boolean => {
      const distance = this.distance(old, now);
      const guesses: Pair[] = [
        [old, guess],
        [this.partners[now]!, now],
      ];
      if (guesses.some((pair) => this.distance(...pair) <= 2 * distance)) return false;
      if (this.likeness(old, now)!.isExact) return true;
      // Related measures are close too, so closeness counts only for a new header that nothing else accounts for.
      const isFree = this.hasNewHeader(now) && !guesses.some((pair) => this.likeness(...pair)?.isMatch);
      return isFree && this.before.every((_, other) => this.distance(other, now) >= distance);
    };
    const heirs = [...new Set([...exchanged, ...matches.filter(isClear)])];
    const nearest = Math.min(...heirs.map((now) => this.distance(old, now)));
    return heirs.filter((now) => this.distance(old, now) === nearest);
  }

  /** After prices have risen, an old high may be nearest to the new low. Which of two is the larger still tells. */
  private haveExchanged([oldA, nowA]: Pair, [oldB, nowB]: Pair): boolean {
    if (!this.likeness(oldB, nowA)?.isMatch) return false;
    const { before, after, rows } = this;
    return haveChangedOrder([before[oldA]!, before[oldB]!], [after[nowA]!, after[nowB]!], rows);
  }
}

/**
 * Adds what the values show to the `detail` of each rename and removal among `changes`, which lead from one version to
 * the other. Nothing else in them changes.
 */
export function addValueEvidence(changes: readonly Finding[], from: SampledVersion, to: SampledVersion): void {
  const successors = new Successors(from, to);
  const [before, after] = [from, to].map(({ contract }) => contract.columns.map(labelOf));
  for (const change of changes) {
    let old = -1;
    if (change.code === "column_removed") old = before!.indexOf(change.column!);
    if (change.code === "column_renamed") old = successors.partners[after!.indexOf(change.column!)] ?? -1;
    const evidence = old < 0 ? undefined : successors.evidenceFor(old);
    if (evidence) change.detail = change.detail ? `${change.detail}. ${evidence}` : evidence;
  }
}
