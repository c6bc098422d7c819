import { labelOf, type Contract } from "../contract/document.js";
import { issuesByColumn, partnersOf } from "../contract/evidence.js";
import type { Draft } from "../contract/infer/draft.js";
import { unusedIrregularities, type Narrowing } from "../contract/infer/narrow.js";
import type { Finding } from "../findings/finding.js";
import { listed, shellWord } from "../findings/words.js";
import { isNumeric, PLAIN } from "../values/types.js";
import { IRREGULAR } from "./dataset.js";

function describe(narrowing: Narrowing): string[] {
  const { type, formats = [PLAIN], nullable, optional } = narrowing;
  return [
    type ?? ("formats" in narrowing && `written ${formats.join(" or ")} only`),
    nullable === false && "not nullable",
    optional === false && "not optional",
  ].filter((words) => typeof words === "string");
}

/** A note for each column whose terms are wider than today's data needs, and one for the irregular rows. */
export function couldTighten(previous: Contract, { contract, narrowings, files }: Draft): Finding[] {
  const { dataset } = contract;
  const hint = `To tighten the contract, run \`flat generate ${shellWord(dataset)} --tighten\`.`;
  const [partners, recorded] = [partnersOf(previous, contract), issuesByColumn(previous)];
  const notes = contract.columns.flatMap((column): Finding[] => {
    const narrowing = narrowings[column.index]!;
    const words = describe(narrowing);
    if (words.length === 0) return [];
    const label = labelOf(column);
    const lostZeros =
      isNumeric(narrowing.type ?? column.type) &&
      recorded.get(partners[column.index]!)?.some(({ code }) => code === "leading_zeros");
    const message = lostZeros
      ? `${label}: its codes lost their leading zeros, and it stays a string`
      : `${label} could be ${listed(words)}`;
    const detail = lostZeros ? "A spreadsheet does this to codes when it saves them." : undefined;
    return [{ code: "could_tighten", level: "info", dataset, column: label, message, detail, hint }];
  });
  const unused = unusedIrregularities(contract.source, files).map((kind) => IRREGULAR[kind]);
  if (unused.length === 0) return notes;
  const message = `The contract allows ${listed(unused)}, and the data has none`;
  return [...notes, { code: "could_tighten", level: "info", dataset, message, hint }];
}
