import { plainValue } from "../../contract/declared-values.js";
import { labelOf, type Column, type Contract } from "../../contract/document.js";
import { parseCheck } from "../../rules/checks/language/parse.js";
import { columnsOf } from "../../rules/checks/language/tree.js";
import { checkTitle } from "../../rules/checks/typed.js";
import { LATE_HOURS } from "../../values/named-formats.js";
import { declared, fieldName } from "./columns.js";
import type { ExportContext } from "./target.js";

/** Whether a time column's formats, range or enum go past 23:59:59. */
export function hasLateHours({ type, formats = [], minimum, maximum, enum: members = [] }: Column): boolean {
  if (type !== "time") return false;
  const values = [minimum, maximum, ...members].flatMap((given) => plainValue(type, given ?? "") ?? []);
  return formats.includes(LATE_HOURS.id) || values.some((value) => value >= "24");
}

/** For a target whose times end at midnight: the contract with such columns as strings. */
export function withoutLateHours(contract: Contract, lose?: ExportContext["lose"]): Contract {
  if (!contract.columns.some(hasLateHours)) return contract;
  const columns = contract.columns.map((column): Column => {
    if (!hasLateHours(column)) return column;
    const rules = declared(column, "minimum", "maximum", "enum");
    const without = rules.length > 0 ? ` with no ${rules.join(" or ")}` : "";
    lose?.(`it is a string${without}, since its hours go past 23`, fieldName(column));
    return { ...column, type: "string", formats: undefined, minimum: undefined, maximum: undefined, enum: undefined };
  });
  const late = contract.columns.filter(hasLateHours).map(labelOf);
  const checks = contract.checks?.filter((check) => {
    const label = columnsOf(parseCheck(check.assert).tree!).find((name) => late.includes(name));
    if (label !== undefined) lose?.(`the check ${checkTitle(check)}: ${label} is a string there, not a time`);
    return label === undefined;
  });
  return { ...contract, columns, checks };
}
