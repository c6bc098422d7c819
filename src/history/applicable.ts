import type { Declarations, Override } from "../contract/declarations.js";
import { layoutOf, type Contract } from "../contract/document.js";
import { draftContract, type Draft, type DraftInput } from "../contract/infer/draft.js";
import { DeclarationError } from "../contract/infer/overrides.js";
import { declaredRules } from "../rules/declared.js";
import { normalHeader } from "../stats/headers.js";

/** Today's index says nothing of an old file, but the header that it stands for today does. */
export function byHeader(declarations: Declarations, today: Contract | undefined): Declarations {
  const headers = today && layoutOf(today).header;
  const overrides = declarations.overrides?.map(({ columnIndex, ...override }): Override => {
    const column = headers?.[columnIndex ?? -1];
    return column && headers!.indexOf(column) === columnIndex ? { ...override, column } : { ...override, columnIndex };
  });
  return { ...declarations, overrides };
}

function attempt(input: DraftInput, declarations: Declarations): Draft | undefined {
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
  const whole = attempt(input, all);
  if (whole) return whole;
  const headers = new Set(input.files.flatMap(({ header }) => header ?? []));
  const entries = [
    ...(all.overrides ?? []).flatMap(({ column }, at): Entry[] =>
      column === undefined || headers.has(normalHeader(column)) ? [["overrides", at]] : [],
    ),
    ...declaredRules(all).columnLists.map(({ path: [option, at] }) => [option, at] as Entry),
  ];
  // With nothing declared about columns, nothing can be stranded or mistaken.
  let kept: Declarations = {
    ...all,
    overrides: [],
    ...Object.fromEntries(entries.map(([option]) => [option, undefined])),
  };
  let draft = attempt(input, kept)!;
  for (const entry of entries) {
    const more = withEntry(kept, all, entry);
    const better = attempt(input, more);
    if (better) [kept, draft] = [more, better];
  }
  return draft;
}
