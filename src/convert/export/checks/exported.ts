// Goes through a contract's checks for one target, and lists those that are lost.
import type { Check } from "../../../contract/declarations.js";
import { labelOf, type Column, type Contract } from "../../../contract/document.js";
import { checkTitle, typedChecks, type TypedCheck } from "../../../rules/checks/typed.js";
import type { Lose } from "../target.js";
import { lose, Lost } from "./term.js";

export function columnLabelled({ columns }: Contract, label: string): Column {
  return columns.find((column) => labelOf(column) === label)!;
}

/** What `write` gives for each check, or undefined where it throws `Lost`. */
export function exportChecks<Written>(
  contract: Contract,
  report: Lose,
  write: (check: TypedCheck, at: number) => Written,
): (Written | undefined)[] {
  const typed = new Map<Check, TypedCheck>(typedChecks(contract).map((each) => [each.check, each]));
  return (contract.checks ?? []).map((check, at) => {
    try {
      return write(typed.get(check) ?? lose("it does not fit the types of its columns"), at);
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
      return void report(`the check ${checkTitle(check)}: ${error.message}`);
    }
  });
}
