import type { Override } from "../../contract/declarations.js";
import { isUndecided, type Column, type Contract } from "../../contract/document.js";
import { compareText } from "../../findings/words.js";
import type { Profile } from "../../dataset/profile.js";
import { KeySet, keyText } from "../../rules/keys/key-set.js";

/** Options of a dataset that one file supports. */
export interface Suggestions {
  nullTokens?: string[];
  primaryKey?: string[];
  uniqueKeys?: string[][];
  overrides?: Override[];
}

const LARGEST_ENUM = 10;
const LONGEST_MEMBER = 40;
/** Pairs are tried among the first few columns, where the parts of a composite key usually are. */
const PAIRED_COLUMNS = 5;
const MOST_KEYS = 40;

/** Watches the values of each row, and drops a candidate key or enum as soon as one rules it out. */
export class Suggester {
  private keys: { members: number[]; seen: KeySet }[];
  private readonly enums: Map<number, Set<string>>;

  constructor(
    private readonly profile: Profile,
    private readonly contract: Contract,
  ) {
    const clean = contract.columns.filter(({ index }) => !profile.columns[index]!.possible_null_tokens);
    const keyable = (column: Column): boolean =>
      !column.nullable && !isUndecided(column) && column.type !== "boolean" && column.type !== "number";
    const singles = clean.filter(keyable).map(({ index }) => index);
    const first = singles.slice(0, PAIRED_COLUMNS);
    const pairs = first.flatMap((a) => first.filter((b) => b > a).map((b) => [a, b]));
    const candidates = [...singles.slice(0, MOST_KEYS).map((index) => [index]), ...pairs];
    this.keys = candidates.map((members) => ({ members, seen: new KeySet() }));
    this.enums = new Map(clean.filter(({ type }) => type === "string").map(({ index }) => [index, new Set()]));
  }

  add(values: readonly (string | undefined)[]): void {
    for (const key of this.keys) {
      if (!key.seen.add(keyText(key.members.map((at) => values[at] ?? "")), 0, 0, 0)) continue;
      key.seen.close();
      this.keys = this.keys.filter((other) => other !== key);
    }
    for (const [at, members] of this.enums) {
      const value = values[at];
      if (value !== undefined && (value.length > LONGEST_MEMBER || members.add(value).size > LARGEST_ENUM))
        this.enums.delete(at);
    }
  }

  finish(): Suggestions {
    const { columns } = this.contract;
    for (const { seen } of this.keys) seen.close();
    const nameOf = (at: number): string => columns[at]!.name ?? `column_${at}`;
    const isId = (members: number[]): number => Number(/(^|[^a-z])(id|key|code|sku)$/i.test(nameOf(members[0]!)));
    const unique = this.profile.rows < 2 ? [] : this.keys.map(({ members }) => members);
    const singles = unique.filter((members) => members.length === 1).sort((a, b) => isId(b) - isId(a));
    const [primary, ...others] = singles.length > 0 ? singles : unique.slice(0, 1);

    const sets = new Map<number, Override["set"]>();
    // A key needs a name, which a file with no header does not give.
    for (const at of [primary ?? [], ...others].flat())
      if (columns[at]!.name === null) sets.set(at, { name: nameOf(at) });
    for (const [at, members] of this.enums) {
      const { rows_observed, null_count } = columns[at]!.provenance;
      // An enum is suggested only when its values occur twice each on average.
      if (members.size > 1 && rows_observed - null_count >= 2 * members.size)
        sets.set(at, { ...sets.get(at), enum: [...members].sort(compareText) });
    }
    const overrides = [...sets].map(([at, set]): Override => {
      const { name, header } = columns[at]!;
      return name === null || header !== undefined ? { columnIndex: at, set } : { column: name, set };
    });
    const tokens = this.profile.columns.flatMap((column) => column.possible_null_tokens ?? []);
    return {
      nullTokens: tokens.length > 0 ? [...new Set([...this.profile.null_tokens, ...tokens])] : undefined,
      primaryKey: primary?.map(nameOf),
      uniqueKeys: others.length > 0 ? others.map((members) => members.map(nameOf)) : undefined,
      overrides: overrides.length > 0 ? overrides : undefined,
    };
  }
}
