import type { Declarations, Override } from "../contract/declarations.js";
import { layoutOf, type Contract } from "../contract/document.js";
import { draftContract, type Draft, type DraftInput } from "../contract/infer/draft.js";
import { DeclarationError } from "../contract/infer/overrides.js";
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
    const draft = draftContract({ ...input, declarations });
    return "lost" in draft ? undefined : draft;
  } catch (error) {
    if (error instanceof DeclarationError) return undefined;
    throw error;
  }
}

/** Drafts an old version under as much of today's config as applies to it. */
export function draftLeniently(input: DraftInput): Draft {
  const { overrides = [], primaryKey, uniqueKeys = [], foreignKeys = [], ...bare } = input.declarations;
  const whole = attempt(input, input.declarations);
  if (whole) return whole;
  const headers = new Set(input.files.flatMap(({ header }) => header ?? []));
  const additions: ((kept: Declarations) => Partial<Declarations>)[] = [
    ...overrides
      .filter(({ column }) => column === undefined || headers.has(normalHeader(column)))
      .map((override) => (kept: Declarations): Partial<Declarations> => ({
        overrides: [...(kept.overrides ?? []), override],
      })),
    (): Partial<Declarations> => ({ primaryKey }),
    ...uniqueKeys.map((key) => (kept: Declarations): Partial<Declarations> => ({
      uniqueKeys: [...(kept.uniqueKeys ?? []), key],
    })),
    ...foreignKeys.map((key) => (kept: Declarations): Partial<Declarations> => ({
      foreignKeys: [...(kept.foreignKeys ?? []), key],
    })),
  ];
  let kept: Declarations = bare;
  // With nothing declared about columns, nothing can be stranded or mistaken.
  let draft = attempt(input, kept)!;
  for (const add of additions) {
    const more = { ...kept, ...add(kept) };
    const better = attempt(input, more);
    if (better) [kept, draft] = [more, better];
  }
  return draft;
}
