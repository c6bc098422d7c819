import { isUndecided, labelOf } from "../../../contract/document.js";
import { mismatchedClasses } from "../../../contract/fit.js";
import { PLAIN } from "../../../values/types.js";
import type { Proposal, Table } from "../table.js";

/** Offers to declare each term that the stored contract has wider than the data needs, so that it stays narrow. */
export async function offerTighterTerms(table: Table): Promise<void> {
  const ruled = table.ruledColumns();
  const proposals = table.contract.columns.flatMap((column): Proposal[] => {
    const narrowing = table.draft!.narrowings[column.index]!;
    const offer = (option: string, value: Proposal["value"], why: string): Proposal[] =>
      option in (column.overrides ?? {}) || ruled.has(labelOf(column))
        ? []
        : [{ ...table.target(column), option, value, sure: false, why }];
    const { type, formats, nullable, optional } = narrowing;
    const hasFewerFormats = !type && "formats" in narrowing && !isUndecided({ type: column.type, formats });
    return [
      ...(type ? offer("type", type, `The contract has ${column.type}, and every value is narrower.`) : []),
      ...(hasFewerFormats ? offer("formats", formats ?? [PLAIN], "The contract has formats that no value uses.") : []),
      ...(nullable === false ? offer("nullable", false, "The contract allows nulls, and no cell is one.") : []),
      ...(optional === false ? offer("optional", false, "The contract lets a file lack it, and none does.") : []),
    ];
  });
  const draft = proposals.length > 0 ? await table.read(table.with(proposals)) : undefined;
  const fits = draft?.contract.columns.every(
    (each) => mismatchedClasses(each, draft.cells[each.index]!.classes).length === 0,
  );
  if (!fits) return;
  table.suggest(...proposals);
  table.draft = draft;
}
