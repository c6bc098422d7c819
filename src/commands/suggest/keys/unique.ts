import { isUndecided, type Column, type Contract } from "../../../contract/document.js";
import { KeySet, keyText } from "../../../rules/keys/key-set.js";
import type { Watcher } from "../table.js";

/** Whether a column's values are lists or maps, whose JSON text is neither a key nor a category. */
export function isNested({ native = "" }: Column): boolean {
  return native.includes("<") || native === "json" || native === "any";
}

/** Whether a column's type and nulls let it be part of a key. */
export function canBeKey(column: Column, { issues }: Contract): boolean {
  const { type, optional, index, provisional, provenance, overrides } = column;
  const hidesNulls = issues.some(({ code, column_index }) => code === "possible_null_token" && column_index === index);
  const alwaysHasValue =
    provenance.null_count === 0 && !overrides?.nullable && !optional && !provisional && !hidesNulls;
  return alwaysHasValue && type !== "number" && type !== "boolean" && !isUndecided(column) && !isNested(column);
}

/** Watches until the values of some columns repeat or lack. */
export class Unique implements Watcher {
  readonly seen: KeySet = new KeySet();

  constructor(readonly columns: readonly Column[]) {}

  see(values: readonly (string | undefined)[]): boolean {
    const { columns } = this;
    const parts = columns.length === 1 ? undefined : columns.map(({ index }) => values[index]);
    const key = parts
      ? parts.includes(undefined)
        ? undefined
        : keyText(parts as string[])
      : values[columns[0]!.index];
    return key !== undefined && !this.seen.add(key, 0, 0, 0);
  }
}
