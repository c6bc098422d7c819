import type { Declarations, Override } from "../../contract/declarations.js";
import { impliedType } from "../../contract/declared-values.js";
import { labelOf, layoutOf, type Contract } from "../../contract/document.js";
import { draftContract, type Draft, type DraftInput } from "../../contract/infer/draft.js";
import { DeclarationError, targetOf } from "../../contract/infer/overrides.js";
import { checkedColumns } from "../../rules/checks/typed.js";
import { declaredRules } from "../../rules/declared.js";
import { normalHeader } from "../../stats/headers.js";

/** Replaces each override's column index by today's header, since an old file may have its columns in another order. */
export function byHeader(declarations: Declarations, today: Contract | undefined): Declarations {
  const headers = today && layoutOf(today).header;
  const overrides = declarations.overrides?.map(({ columnIndex, ...override }): Override => {
    const column = headers?.[columnIndex ?? -1];
    return column && headers!.indexOf(column) === columnIndex ? { ...override, column } : { ...override, columnIndex };
  });
  return { ...declarations, overrides };
}

function tryDraft(input: DraftInput, declarations: Declarations): Draft | undefined {
  try {
    const draft = draftContract({ ...input, declarations, rules: declaredRules(declarations) });
    return "lost" in draft ? undefined : draft;
  } catch (error) {
    if (error instanceof DeclarationError) return undefined;
    throw error;
  }
}

/** A declaration by its path: a whole option, or one entry of a list. */
type Entry = readonly [option: keyof Declarations, at?: number];

function withEntry(kept: Declarations, all: Declarations, [option, at]: Entry): Declarations {
  const listOf = (declarations: Declarations): unknown[] => (declarations[option] as unknown[] | undefined) ?? [];
  return { ...kept, [option]: at === undefined ? all[option] : [...listOf(kept), listOf(all)[at]] };
}

/** Drafts an old version under as much of today's config as applies to it. */
export function draftLeniently(input: DraftInput): Draft {
  const all = input.declarations;
  const whole = tryDraft(input, all);
  if (whole) return whole;
  const headers = new Set(input.files.flatMap(({ header }) => header?.map(normalHeader) ?? []));
  const entries = [
    ...(all.overrides ?? []).flatMap(({ column }, at): Entry[] =>
      column === undefined || headers.has(normalHeader(column)) ? [["overrides", at]] : [],
    ),
    ...declaredRules(all).columnLists.map(({ path: [option, at] }) => [option, at] as Entry),
  ];
  // With nothing declared about columns, drafting cannot fail.
  const cleared = Object.fromEntries(entries.map(([option]) => [option, undefined]));
  let kept: Declarations = { ...all, overrides: [], expectColumns: undefined, ...cleared };
  let draft = tryDraft(input, kept)!;
  for (const entry of entries) {
    const more = withEntry(kept, all, entry);
    const better = tryDraft(input, more);
    if (better) [kept, draft] = [more, better];
  }
  return draft;
}

/** A range cannot be drafted on a column that has only had text. With its type declared, that text is a violation. */
function withRangeTypes(declarations: Declarations, contract: Contract): Declarations | undefined {
  const headers = layoutOf(contract).header ?? contract.columns.map(() => null);
  const wasDropped = (override: Override): boolean => {
    const column = contract.columns[targetOf(override, headers)];
    return !!column && (["minimum", "maximum"] as const).some((end) => end in override.set && !(end in column));
  };
  if (!declarations.overrides?.some(wasDropped)) return undefined;
  const overrides = declarations.overrides.map((override) =>
    wasDropped(override) ? { ...override, set: { ...override.set, type: impliedType(override.set) } } : override,
  );
  return { ...declarations, overrides };
}

/** One bad day leaves a column a string, and a check could not work on it again. So it gets the type that it has today. */
function withCheckTypes(declarations: Declarations, contract: Contract, today: Contract): Declarations | undefined {
  const named = checkedColumns(declarations.checks);
  const more = contract.columns.flatMap((column): Override[] => {
    const { type = "string" } = today.columns.find((each) => labelOf(each) === labelOf(column)) ?? {};
    const hasWidened = column.type === "string" && type !== "string" && !column.provisional && !column.overrides?.type;
    if (!hasWidened || !named.includes(labelOf(column))) return [];
    return [{ columnIndex: column.index, set: { type: type === "integer" ? "number" : type } }];
  });
  return more.length > 0 ? { ...declarations, overrides: [...(declarations.overrides ?? []), ...more] } : undefined;
}

/**
 * The contract that an old version is checked against: its draft, with every one of today's rules whose columns it has.
 * It tolerates only the irregular rows that `tolerant` does.
 */
export function contractToCheck(input: DraftInput, draft: Contract, tolerant: Contract): Contract {
  const all = input.declarations;
  const ranged = withRangeTypes(all, draft);
  const typed = withCheckTypes(ranged ?? all, draft, tolerant) ?? ranged;
  const contract = typed ? draftLeniently({ ...input, declarations: typed }).contract : draft;
  // A draft has no key on dates that still fit both dd/MM and MM/dd, but a repeat is a repeat in either.
  const labels = new Set(contract.columns.map(labelOf));
  const lists = declaredRules(all).columnLists;
  const keys = lists
    .filter(({ names }) => names.every((name) => labels.has(name)))
    .reduce((kept, { path: [option, at] }) => withEntry(kept, all, [option, at] as Entry), {
      ...all,
      ...Object.fromEntries(lists.map(({ path: [option] }) => [option, undefined])),
    });
  const source = { ...contract.source, irregular: tolerant.source.irregular };
  return { ...contract, ...declaredRules(keys).fields, source };
}
