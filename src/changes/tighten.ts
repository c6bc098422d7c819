import { labelOf, type Column, type Contract } from "../contract/document.js";
import { issuesByColumn, partnersOf } from "../contract/evidence.js";
import type { Draft } from "../contract/infer/draft.js";
import { evolveColumn } from "../contract/infer/evolve.js";
import type { Inferred } from "../contract/infer/infer.js";
import type { Finding } from "../findings/finding.js";
import { listed, shellWord } from "../findings/words.js";
import { holds, isNumeric, PLAIN } from "../values/types.js";

function narrowings(column: Column, today: Inferred): string[] {
  const declared = column.overrides ?? {};
  const [formats, needed] = [column.formats ?? [PLAIN], today.formats ?? [PLAIN]];
  const isSubset = needed.length < formats.length && needed.every((pattern) => formats.includes(pattern));
  const fewer = today.type === column.type && !declared.formats && isSubset;
  return [
    today.type !== column.type && holds(column.type, today.type) && today.type,
    fewer && `written ${needed.join(" or ")} only`,
    column.nullable && !today.nullable && declared.nullable === undefined && "not nullable",
    column.optional && !today.optional && declared.optional === undefined && "not optional",
  ].filter((words) => typeof words === "string");
}

/** The columns whose terms are wider than today's data needs. */
export function couldTighten(previous: Contract, { contract, cells }: Draft): Finding[] {
  const [partners, recorded] = [partnersOf(previous, contract), issuesByColumn(previous)];
  return contract.columns.flatMap((column): Finding[] => {
    const own = cells[column.index]!;
    const atNarrowest =
      !column.nullable && !column.optional && !column.formats && /^(boolean|date|time)$/.test(column.type);
    if (own.classes.length === 0 || atNarrowest) return [];
    const { terms } = evolveColumn(own, { afresh: false, set: column.overrides ?? {}, previous: undefined });
    const words = narrowings(column, terms);
    if (words.length === 0) return [];
    const label = labelOf(column);
    const lostZeros =
      isNumeric(terms.type) && recorded.get(partners[column.index]!)?.some(({ code }) => code === "leading_zeros");
    const message = lostZeros
      ? `${label}: its codes lost their leading zeros, and it stays a string`
      : `${label} could be ${listed(words)}`;
    const detail = lostZeros ? "A spreadsheet does this to codes when it saves them." : undefined;
    const hint = `To tighten it, run \`flat generate ${shellWord(contract.dataset)} --reset --column ${shellWord(label)}\`.`;
    return [{ code: "could_tighten", level: "info", dataset: contract.dataset, column: label, message, detail, hint }];
  });
}
